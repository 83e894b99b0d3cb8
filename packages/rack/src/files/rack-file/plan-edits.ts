import { describeRung, type ProgramSource } from "@mvi71/plc-sim";
import * as z from "zod";
import { ProblemList } from "../../base/input-error.js";
import { keys, wholeNumber } from "../schema-parts.js";
import type { Locator } from "../yaml-source.js";

export type RungEdit = NonNullable<ProgramSource["rungEdits"]>[number];

export const editSchema = keys({
  file: wholeNumber(2, 1999).describe("The ladder file"),
  rung: z
    .union([wholeNumber(0, 32767), z.literal("end")], 'The rung is its number in the export, or "end".')
    .describe("Its number in the export, or end to append"),
  replace: z.string().optional().describe("Rung text to put in its place"),
  insert: z.string().optional().describe("Rung text to put before it"),
  delete: z.literal(true, 'Write "delete: true", or remove this edit.').optional(),
  title: z.string().trim().optional().describe("The new rung's page title"),
  comment: z.string().trim().optional().describe("The new rung's description"),
})
  .refine(
    (edit) => [edit.replace, edit.insert, edit.delete].filter((given) => given !== undefined).length === 1,
    'An edit needs exactly one of "replace", "insert" and "delete".',
  )
  .refine(
    ({ rung, insert }) => rung !== "end" || insert !== undefined,
    '"rung: end" is only for "insert". Give the rung\'s number.',
  );

type EditEntry = z.output<typeof editSchema>;

/** Any number of rungs may go in before one, but it can be replaced or deleted only once. */
export function planEdits(entries: readonly EditEntry[], locate: Locator): RungEdit[] {
  const problems = new ProblemList();
  const taken = new Map<string, number | undefined>();
  const edits = entries.map((entry, index): RungEdit => {
    const { file: programFile, rung: number, replace, insert } = entry;
    const { file = "rack", line } = locate(["edits", index]);
    const change = insert !== undefined ? "insert" : replace !== undefined ? "replace" : "delete";
    if (change !== "insert" && number !== "end") {
      const rung = describeRung({ programFile, number });
      const first = taken.get(rung) === undefined ? "" : ` The first is on line ${taken.get(rung)}.`;
      if (taken.has(rung))
        problems.add({ file, line }, `This is a second edit of ${rung}.${first} Keep one of them.`);
      else taken.set(rung, line);
    }
    return {
      file,
      line,
      programFile,
      number,
      change,
      text: insert ?? replace ?? "",
      ...descriptionOf(entry),
    };
  });
  problems.throwIfAny();
  return edits;
}

/** Only the keys that are given, so that none is written out empty. */
function descriptionOf({
  title,
  comment,
}: Pick<RungEdit, "title" | "comment">): Pick<RungEdit, "title" | "comment"> {
  return { ...(title !== undefined && { title }), ...(comment !== undefined && { comment }) };
}

/** As a rack file spells it. */
export function editEntry(edit: RungEdit): EditEntry {
  const { programFile: file, number: rung, change = "replace", text } = edit;
  return {
    file,
    rung,
    ...(change === "delete" ? { delete: true } : { [change]: text }),
    ...descriptionOf(edit),
  };
}
