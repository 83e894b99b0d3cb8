import { dataFunction } from "@mvi71/module";
import type { OutsideRequest } from "../../operate/outside-request.js";
import type { StepEntry } from "../../scenario/script.js";
import { waitOf } from "./step-times.js";

/** Scenario steps that run from power-up, and what it takes to put them in the plant's own words. */
export interface Steps {
  readonly steps: readonly StepEntry[];
  /** By point: the symbol by which the ladder knows it, or else its address. */
  readonly names: Readonly<Record<string, string>>;
  /** By address, the last value that they set. */
  readonly inputs: Readonly<Record<string, number>>;
  /** The points among them that only an HMI could set. */
  readonly settings: readonly string[];
}

const LONGEST_CYCLE = 8;
const LEAST_REPEATS = 3;
const BIT_POINT = /\/\w+$|\.(coil|discrete):/;
const SLAVE_FAULTS: Readonly<Record<string, string>> = {
  silent: "stop answering",
  exception: "answer with exception",
  "bad-crc": "answer with bad checksums",
};

/** One phrase for each step, such as "turn AUTO on". Steps that repeat are told once. */
export function describeSteps({
  steps,
  names,
  settings,
}: Pick<Steps, "steps" | "names" | "settings">): string[] {
  const phrases = steps.flatMap((step): string[] => {
    if ("wait" in step) return [`wait ${describeTime(waitOf(step))}`];
    if ("set" in step)
      return Object.entries(step.set as object).map(([point, value]) =>
        describeSetting(point, value, names[point], settings.includes(point)),
      );
    if ("request" in step) return [describeWrite(step.request as OutsideRequest)];
    if ("mode" in step) return [`turn the key to ${step.mode === "run" ? "Run" : "Program"}`];
    if ("power" in step) return [`turn the power ${step.power}`];
    return [describeFault(step)];
  });
  const told: string[] = [];
  for (let at = 0; at < phrases.length;) {
    const countOf = (length: number): number => {
      let end = at + length;
      while (end < phrases.length && phrases[end] === phrases[end - length]) end++;
      return Math.floor((end - at) / length);
    };
    const length = Array.from({ length: LONGEST_CYCLE }, (_, less) => less + 1).find(
      (one) => countOf(one) >= LEAST_REPEATS,
    );
    told.push(
      length
        ? `do this ${countOf(length)} times (${phrases.slice(at, at + length).join(", ")})`
        : phrases[at]!,
    );
    at += length ? length * countOf(length) : 1;
  }
  return told;
}

function describeTime(ms: number): string {
  if (ms < 1000) return `${Number(ms.toFixed(1))} ms`;
  const [hours, minutes, seconds] = [
    Math.floor(ms / 3_600_000),
    Math.floor(ms / 60_000) % 60,
    Number(((ms % 60_000) / 1000).toFixed(3)),
  ];
  return [hours && `${hours} h`, minutes && `${minutes} min`, seconds && `${seconds} s`]
    .filter(Boolean)
    .join(" ");
}

function describeSetting(
  point: string,
  value: number | { float: number },
  name = point,
  isSetting: boolean,
): string {
  const own = name === point ? point : `${name} (${point})`;
  const action = BIT_POINT.test(point)
    ? `turn ${own} ${value ? "on" : "off"}`
    : `set ${own} to ${typeof value === "object" ? value.float : value}`;
  return isSetting ? `${action} from an HMI` : action;
}

function describeWrite({ port, function: code, address, values = [] }: OutsideRequest): string {
  const noun = dataFunction(code)?.bits ? "coil" : "register";
  const what =
    values.length > 1 ? `${values.length} ${noun}s from ${address}` : `${values[0]} to ${noun} ${address}`;
  return `let a master on port ${port} write ${what}`;
}

function describeFault({ fault, clear, module, slot, rack, port, slave, code }: StepEntry): string {
  const kind = String(fault ?? clear);
  if (
    fault &&
    !/^(backplane|btr|btw|checksum|rack|cable)$/.test(kind) &&
    (slave === undefined || !SLAVE_FAULTS[kind])
  )
    return `start the ${kind} fault`;
  if (slave !== undefined)
    return `let slave ${slave} on port ${port} ${fault ? [SLAVE_FAULTS[kind], code].filter(Boolean).join(" ") : "answer again"}`;
  if (kind === "rack") return fault ? `lose rack ${rack}` : "bring the rack back";
  if (kind === "cable") return fault ? `cut the cable of port ${port}` : "mend the cable";
  const what = { btr: "BTRs", btw: "BTWs", checksum: "checksums" }[kind] ?? "transfers";
  return `${fault ? "fail" : "restore"} the ${what}${slot ? ` of the card in slot ${slot}` : module ? ` of module ${module}` : ""}`;
}
