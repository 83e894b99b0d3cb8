import { InputError } from "../../base/input-error.js";
import { deriveSeed } from "../../base/random.js";
import type { RackLoader } from "../../files/rack-file/rack-loader.js";
import { BUILT_IN_DRILLS } from "../built-in/index.js";
import type { Drill } from "../format/drill.js";
import { type DrillFile, readDrill } from "../read-drill.js";

const LONGEST_TEXT = 60;

/**
 * An exam takes two easy drills, two medium ones and a hard one. Results are replayed from their code, so these
 * lists belong to version 1 of the result file, and a new drill must not be added to them.
 */
const SECTIONS = [
  {
    count: 2,
    names:
      "after-the-visit all-zeros new-transmitter fault-log change-ignored red-light junction-box flashing-light new-computer",
  },
  {
    count: 2,
    names:
      "slow-updates pump-stutter frozen-level quiet-port borrowed-module scada-moved modem-away wrong-level wild-flow missing-flow",
  },
  {
    count: 1,
    names:
      "drive-not-ready never-starts scada-busy new-meter new-drive after-the-storm oven-cleaned spare-module",
  },
];

export const DRILLS_IN_AN_EXAM = SECTIONS.reduce((sum, { count }) => sum + count, 0);

/** Who sits which exam. */
export interface Candidate {
  readonly code: string;
  readonly trainee: string;
}

/** Letter case and spacing make no other code or name. */
export function plainForm(text: string): string {
  return text.normalize("NFC").trim().replace(/\s+/g, " ").toLowerCase();
}

export function checkName(what: string, text: string): string {
  if (/[\p{L}\p{N}]/u.test(text) && !/\p{C}/u.test(text) && text.length <= LONGEST_TEXT) return text.trim();
  throw new InputError(
    `${what} needs a letter or a digit, and at most ${LONGEST_TEXT} ordinary characters. Type it again.`,
  );
}

function seedOf(...texts: readonly string[]): number {
  return [...texts.map(plainForm).join("\n")].reduce(
    (seed, letter) => deriveSeed(seed, letter.codePointAt(0)!),
    0,
  );
}

/** The drills that a code chooses, in the order in which they are sat. */
export function drillsOfExam(code: string): DrillFile[] {
  return SECTIONS.flatMap(({ count, names }) =>
    names
      .split(" ")
      .sort((one, other) => seedOf(code, one) - seedOf(code, other))
      .slice(0, count),
  ).map((name) => BUILT_IN_DRILLS.find((file) => file.name === name)!);
}

/** One drill of an exam, with this trainee's addresses and values, and with no hints. */
export function examDrill({ code, trainee }: Candidate, index: number, loader: RackLoader): Drill {
  const file = drillsOfExam(code)[index]!;
  return { ...readDrill(file, seedOf(code, trainee, file.name), loader), hints: [] };
}
