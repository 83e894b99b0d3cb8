import type { FaultOptions } from "../../packages/rack/src/library/types.js";
import { perform } from "../../packages/rack/src/operate/perform.js";
import type { Dice } from "./dice.js";
import { editOnline } from "./edits.js";
import { someFault } from "./faults.js";
import { changesBetween, dataTableOf } from "./state.js";
import type { Disturbance, Span } from "./subject.js";
import { tags } from "./words.js";

const CONTROL_REGISTER = 7800;
const ESC = "\x1b";

const startFault: Disturbance = ({ user, subject }, dice) => {
  const { kind, delayMs, forMs, ...others } = someFault(subject, dice);
  const options = { ...others, ...(delayMs && { delay: delayMs }), ...(forMs && { for: forMs }) };
  user.fault(kind, options as FaultOptions);
  return `fault ${kind} ${JSON.stringify(options)}`;
};

const clearFaults: Disturbance = ({ user }) => {
  user.clear("all");
  return "clear all";
};

const turnKey: Disturbance = ({ user }, dice) => {
  const mode = dice.pick(["program", "test", "run", "run"] as const);
  user.mode(mode);
  if (dice.oneIn(3)) return `mode ${mode}`;
  user.runFor(dice.pauseMs());
  user.mode("run");
  return `mode ${mode}, then run`;
};

const cutPower: Disturbance = ({ user }, dice) => {
  user.power("off");
  user.runFor(dice.pick([0, dice.pauseMs()]));
  user.power("on");
  return "power cycle";
};

const sendControlBlock: Disturbance = (run, dice) => run.subject.sendControlBlock(run, dice);

function partOf(span: Span, dice: Dice): Span {
  const count = dice.between(1, Math.min(100, span.count));
  return { start: span.start + dice.between(0, span.count - count), count };
}

const writeFromOutside: Disturbance = ({ user, subject: { port2 } }, dice) => {
  const { start, count } = partOf(port2.scratch, dice);
  const values = tags(start, count, 1);
  const reply = user.request({ port: 2, slave: port2.slave, function: 16, address: start, values });
  return `write ${count} at ${start}: ${JSON.stringify(reply)}`;
};

const writeFromHmi: Disturbance = ({ rack, subject: { hmi } }, dice) => {
  const { start, count } = partOf(hmi, dice);
  const values = tags(hmi.address + start, count, dice.between(1, 29));
  const wanted = dataTableOf(rack);
  wanted.get(`N${hmi.file}`)!.set(values, start);
  perform(rack, { kind: "hmi-write", client: "storm", writes: [{ file: hmi.file, word: start, values }] });
  const wrong = changesBetween(wanted, dataTableOf(rack));
  if (wrong) throw new Error(`After an HMI's write, ${wrong}.`);
  return `HMI writes ${count} at N${hmi.file}:${start}`;
};

const controlFromOutside: Disturbance = ({ user, subject: { port2 } }, dice) => {
  const code = dice.between(9997, 9999);
  user.request({ port: 2, slave: port2.slave, function: 6, address: CONTROL_REGISTER, values: [code] });
  return `register ${CONTROL_REGISTER} = ${code}`;
};

const typeAtDebugPort: Disturbance = ({ user }, dice) => {
  const keys = dice.pick([
    "?",
    "MABM",
    "MAB",
    "MDSM",
    "MDH",
    "MLSM",
    "MWY",
    "MYY",
    "M12",
    `M${ESC}Y`,
    "REBOOT\r",
  ]);
  user.keys(keys);
  return `keys ${JSON.stringify(keys)}`;
};

function times(count: number, disturbance: Disturbance): Disturbance[] {
  return Array<Disturbance>(count).fill(disturbance);
}

/** Weighted so that the module spends most of a storm running, where there is most to break. */
export const DISTURBANCES: readonly Disturbance[] = [
  ...times(12, startFault),
  ...times(6, clearFaults),
  ...times(10, sendControlBlock),
  ...times(5, writeFromOutside),
  ...times(2, turnKey),
  ...times(3, writeFromHmi),
  editOnline,
  cutPower,
  controlFromOutside,
  typeAtDebugPort,
];
