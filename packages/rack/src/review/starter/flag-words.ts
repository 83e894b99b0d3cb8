import { constantOf, EXTRA_RUNGS_FILE, formatAddress, type Program, type Use } from "@mvi71/plc-sim";
import { wait } from "../../scenario/script.js";
import { recordFromPowerUp, type Subject } from "./pinned.js";
import type { Expected } from "./recorder.js";

function storesConstant({ instruction, operand, rung, isCertain }: Use): boolean {
  return (
    constantOf(instruction) !== undefined &&
    !operand.isFile &&
    isCertain &&
    rung.programFile !== EXTRA_RUNGS_FILE
  );
}

/** The words that rungs only ever give constants, as when an alarm is kept as a word for an HMI. */
function flagWords(program: Program): string[] {
  const writes = (uses: readonly Use[]): Use[] => uses.filter(({ access }) => access !== "read");
  const given = writes(program.uses).filter((use) => use.address.type === "N" && storesConstant(use));
  const words = [...new Set(given.map(({ address }) => formatAddress(address)))];
  return words.filter((word) => writes(program.usesOf(word)).every(storesConstant));
}

const knownFlags = new WeakMap<Subject, Map<number, Expected>>();

/** The flag words that a healthy rack leaves alone for so long after its start-up, with their values. */
export function steadyFlags(subject: Subject, ms: number): Expected {
  const known = knownFlags.get(subject) ?? new Map<number, Expected>();
  knownFlags.set(subject, known);
  if (!known.has(ms)) {
    const recorder = recordFromPowerUp(subject);
    recorder.attempt(undefined, wait(subject.steady.steadyMs));
    const flags = flagWords(subject.plan.program).map((point) => [point, recorder.rack.get(point)] as const);
    const moving = flags.length > 0 ? recorder.wavering(Object.fromEntries(flags), ms) : [];
    known.set(ms, Object.fromEntries(flags.filter(([point]) => !moving.includes(point))));
  }
  return known.get(ms)!;
}
