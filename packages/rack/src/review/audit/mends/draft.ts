import { does, type Instruction, type RungElement, rungText, STATUS } from "@mvi71/plc-sim";
import { meets, spanOf, type WordBits } from "../../../analysis/ladder/bits.js";
import { studyOf } from "../../../analysis/study/study.js";
import { instructionAt, type InstructionPlace } from "../../../analysis/ladder/operations.js";
import { InputError } from "../../../base/input-error.js";
import { unique } from "../../../base/unique.js";
import { editEntry } from "../../../files/rack-file/plan-edits.js";
import type { RackPlan } from "../../../hardware/rack/rack-plan.js";
import {
  editsAfter,
  editsOf,
  type ProgramEdits,
  type RungChange,
  withEdits,
} from "../../../operate/edit-program.js";
import type { Allocator, NewRung } from "../../supervision/index.js";
import type { Mend } from "../audit-report.js";

const DEFAULT_MAIN_FILE = 2;

/** An edit that has yet to be tried. Rungs are given by their indexes in the program. */
export interface Draft {
  /** What it does, in whole sentences. */
  readonly summary: string;
  /** New text for some instructions. An empty text takes one out. */
  readonly rewrites?: readonly (InstructionPlace & { readonly text: string })[];
  readonly after?: readonly { readonly rung: number; readonly text: string }[];
  /** Rungs for the start and the end of the main program file. */
  readonly first?: readonly NewRung[];
  readonly last?: readonly NewRung[];
  readonly data?: Readonly<Record<string, number>>;
  /** The program's existing bits that the new rungs write. It is undefined if the draft changes anything else that exists. */
  readonly sets?: readonly WordBits[];
}

/** All that sets a mended plan apart from the user's. It is plain data. */
export interface PlanChanges extends ProgramEdits {
  readonly data: Mend["data"];
}

export function withChanges(plan: RackPlan, { data, ...edits }: PlanChanges): RackPlan {
  const assignments = Object.entries(data).map(([point, value]) => ({
    point,
    value: value as number | number[],
    place: {},
  }));
  return withEdits({ ...plan, data: [...plan.data, ...assignments] }, edits);
}

/** False only if no bit that a draft writes can reach a rung with a transfer, a control block or a module's buffer. */
export function canChangeHandshake(plan: RackPlan, { sets, data }: Draft): boolean {
  if (!sets || data) return true;
  const { graph } = studyOf(plan);
  const reached = graph.influenceOf(sets.map(spanOf));
  const transfers = graph.operations.filter(({ instruction }) => does(instruction, "transfer"));
  const rungs = transfers.flatMap(({ rung }) => [rung, ...graph.governorsOf(rung)]);
  return [...transfers.flatMap(({ writes }) => writes), ...rungs.flatMap((rung) => graph.readsIn(rung))].some(
    (touch) => meets(reached, touch),
  );
}

/** Turns drafts into the edits of the export. Two drafts may share rungs, as when both need the link's. */
export function changesOf(
  plan: RackPlan,
  free: Allocator,
  drafts: readonly Draft[],
): { changes: PlanChanges; mend: Mend } {
  const { program } = plan;
  const main = program.rungsOf(program.createDataTable()[STATUS.MAIN_PROGRAMS]! || DEFAULT_MAIN_FILE);
  if (main.length === 0) throw new InputError("The main program has no rungs to add to.");
  const rewrites = drafts.flatMap((draft) => draft.rewrites ?? []);
  const rungChanges: RungChange[] = [
    ...unique(drafts.flatMap(({ first = [] }) => first)).map(
      ({ text, comment }) => ({ kind: "before", rung: main[0]!, text, comment }) as const,
    ),
    ...unique(drafts.flatMap(({ after = [] }) => after)).map(
      ({ rung, text }) => ({ kind: "after", rung: program.rungs[rung]!, text }) as const,
    ),
    ...unique(drafts.flatMap(({ last = [] }) => last)).map(
      ({ text, comment }) => ({ kind: "after", rung: main.at(-1)!, text, comment }) as const,
    ),
    ...[...new Set(rewrites.map(({ rung }) => rung))].map((index) => {
      const texts = new Map(
        rewrites.flatMap((one) =>
          one.rung === index ? [[instructionAt(program, one), one.text] as const] : [],
        ),
      );
      const rung = program.rungs[index]!;
      const text = rungText({ ...rung, elements: rewritten(rung.elements, texts) }).replace(
        /^SOR | EOR$/g,
        "",
      );
      return { kind: "replace", rung, text } as const;
    }),
  ];
  const before = editsOf(plan);
  const rungEdits = rungChanges.reduce(
    (edits, change) =>
      editsAfter({ ...plan, programSource: { ...plan.programSource, rungEdits: edits } }, change, "the mend"),
    before.rungEdits,
  );
  const added = rungEdits.filter((edit) => !before.rungEdits.includes(edit));
  const isNamed = (address: string): boolean =>
    added.some(({ text }) => new RegExp(`\\b${address.replace(/:.*/, "")}:`).test(text));
  const files = Object.fromEntries(Object.entries(free.files).filter(([name]) => isNamed(name)));
  const own = [
    ...Object.entries(free.data).filter(([address]) => isNamed(address)),
    ...drafts.flatMap(({ data = {} }) => Object.entries(data)),
  ];
  // A key that the rack file has already may hold a longer list, which has to stay.
  const data = Object.fromEntries(
    own.map(([point, value]) => [
      plan.data.some((one) => one.point === point) ? `${point},L1` : point,
      value,
    ]),
  );
  const dataFiles = [
    ...before.dataFiles,
    ...Object.entries(files).map(([name, length]) => ({ file: "the mend", name, length })),
  ];
  return { changes: { rungEdits, dataFiles, data }, mend: { edits: added.map(editEntry), files, data } };
}

function rewritten(elements: readonly RungElement[], texts: ReadonlyMap<Instruction, string>): RungElement[] {
  return elements.flatMap((element): RungElement | RungElement[] => {
    if (element.kind === "branch")
      return { ...element, legs: element.legs.map((leg) => rewritten(leg, texts)) };
    const text = texts.get(element);
    return text === undefined ? element : text === "" ? [] : { ...element, mnemonic: text, operands: [] };
  });
}
