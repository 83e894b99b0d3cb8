export { formatDuration, parseDuration } from "./base/duration.js";
export { summarize } from "./inspect/summary.js";
export { startDiagnosis } from "./analysis/diagnosis/diagnose.js";
export { whyPointIsEmpty } from "./inspect/empty-point.js";
export { watchSettings } from "./scenario/doubts/lost-settings.js";
export { fileError, withFile } from "./files/file-errors.js";
export {
  refuseUnwritable,
  replaceFile,
  ResultFile,
  STOP_SIGNALS,
  writeNewFiles,
} from "./files/result-file.js";
export {
  at,
  formatProblem,
  InputError,
  inputErrorOf,
  type Problem,
  ProblemList,
} from "./base/input-error.js";
export { groupedBy } from "./base/grouped.js";
export { andMore, listOf } from "./base/lists.js";
export { printable } from "./base/printable.js";
export { nearest } from "./base/suggest.js";
export { formatValue, type Point } from "./hardware/rack/points/point.js";
export type { PointInput } from "./hardware/rack/points/point-value.js";
export { keepWith, perRack } from "./hardware/rack/per-rack.js";
export { Rack } from "./hardware/rack/rack.js";
export { hasLinks, type LinkFlags, withLinks } from "./files/rack-file/plan-links.js";
export { doubtOfSetting } from "./files/doubts.js";
export { RackLoader, withData, withWarnings } from "./files/rack-file/rack-loader.js";
export type { Assignment, RackPlan } from "./hardware/rack/rack-plan.js";
export { validate } from "./files/validate.js";
export { NOWHERE } from "./files/yaml-source.js";
export { describeSlot } from "./hardware/backplane/slot.js";
export { expandWildcards, hostPath } from "./files/typed-paths.js";
// `run` takes it from here, as the rest of operate/ would slow its start.
export { perform } from "./operate/perform.js";
