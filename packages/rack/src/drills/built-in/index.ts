import type { DrillFile } from "../read-drill.js";
import afterTheStorm from "./after-the-storm.drill.yaml?raw";
import afterTheVisit from "./after-the-visit.drill.yaml?raw";
import allZeros from "./all-zeros.drill.yaml?raw";
import borrowedModule from "./borrowed-module.drill.yaml?raw";
import changeIgnored from "./change-ignored.drill.yaml?raw";
import driveNotReady from "./drive-not-ready.drill.yaml?raw";
import faultLog from "./fault-log.drill.yaml?raw";
import firstLook from "./first-look.drill.yaml?raw";
import firstVisit from "./first-visit.drill.yaml?raw";
import flashingLight from "./flashing-light.drill.yaml?raw";
import frozenLevel from "./frozen-level.drill.yaml?raw";
import junctionBox from "./junction-box.drill.yaml?raw";
import missingFlow from "./missing-flow.drill.yaml?raw";
import modemAway from "./modem-away.drill.yaml?raw";
import neverStarts from "./never-starts.drill.yaml?raw";
import newComputer from "./new-computer.drill.yaml?raw";
import newDrive from "./new-drive.drill.yaml?raw";
import newMeter from "./new-meter.drill.yaml?raw";
import newTransmitter from "./new-transmitter.drill.yaml?raw";
import ovenCleaned from "./oven-cleaned.drill.yaml?raw";
import oven from "./oven.plant.yaml?raw";
import pumpStutter from "./pump-stutter.drill.yaml?raw";
import quietPort from "./quiet-port.drill.yaml?raw";
import redLight from "./red-light.drill.yaml?raw";
import scadaBusy from "./scada-busy.drill.yaml?raw";
import scadaMoved from "./scada-moved.drill.yaml?raw";
import slowUpdates from "./slow-updates.drill.yaml?raw";
import spareModule from "./spare-module.drill.yaml?raw";
import tank from "./tank.plant.yaml?raw";
import wildFlow from "./wild-flow.drill.yaml?raw";
import wrongLevel from "./wrong-level.drill.yaml?raw";

/** In the order to play them. A name tells the symptom, and never the cause. */
const DRILLS = {
  "first-look": firstLook,
  "first-visit": firstVisit,
  "after-the-visit": afterTheVisit,
  "all-zeros": allZeros,
  "new-transmitter": newTransmitter,
  "fault-log": faultLog,
  "change-ignored": changeIgnored,
  "red-light": redLight,
  "junction-box": junctionBox,
  "flashing-light": flashingLight,
  "new-computer": newComputer,
  "slow-updates": slowUpdates,
  "pump-stutter": pumpStutter,
  "frozen-level": frozenLevel,
  "quiet-port": quietPort,
  "borrowed-module": borrowedModule,
  "scada-moved": scadaMoved,
  "modem-away": modemAway,
  "wrong-level": wrongLevel,
  "wild-flow": wildFlow,
  "missing-flow": missingFlow,
  "drive-not-ready": driveNotReady,
  "never-starts": neverStarts,
  "scada-busy": scadaBusy,
  "new-meter": newMeter,
  "new-drive": newDrive,
  "after-the-storm": afterTheStorm,
  "oven-cleaned": ovenCleaned,
  "spare-module": spareModule,
};

const PLANTS: Readonly<Record<string, string>> = { "tank.plant.yaml": tank, "oven.plant.yaml": oven };

export const BUILT_IN_DRILLS: readonly DrillFile[] = Object.entries(DRILLS).map(([name, text]) => ({
  name,
  file: `${name}.drill.yaml`,
  read: (file) => PLANTS[file] ?? text,
}));
