export { Attempt } from "./attempt.js";
export { BUILT_IN_DRILLS } from "./built-in/index.js";
export { spellKeys } from "./clue.js";
export { COSTS, type Debrief, debriefOf, debriefSections, minutesAndSeconds, resultLine } from "./debrief.js";
export {
  describeLines,
  deviceName,
  type DevicePlace,
  type DeviceSettings,
  deviceSettingsSchema,
  findDevice,
  portName,
  SETTING_NAMES,
  settingsOf,
} from "./field/devices.js";
export { boardDrawing, cableDrawing } from "./field/drawings.js";
export { describeLaptopChange, type Laptop, LAPTOP_CHOICES, type LaptopChange } from "./field/laptop.js";
export { describeRepair, faultsMendedBy, type Repair, REPAIR_KINDS, REPAIRS } from "./field/repairs.js";
export type { Drill } from "./format/drill.js";
export type { Verdict } from "./judge.js";
export { Lesson } from "./lesson.js";
export { type DrillFile, readDrill, readOutline } from "./read-drill.js";
export { verifyDrill } from "./verify.js";
export { describeQuirks } from "./field/models.js";
export { resultFileName } from "./exam/exam-file.js";
export { type ClassMarks, type DrillMark, markClass, type TraineeMarks } from "./exam/marking.js";
export { isMarksCsv, marksCsv } from "./exam/marks-table.js";
export { checkName, DRILLS_IN_AN_EXAM, drillsOfExam } from "./exam/paper.js";
export { type ExamTurn, Sitting } from "./exam/sitting.js";
export { isPlantFile, makeDrill } from "./generate/make-drill.js";
