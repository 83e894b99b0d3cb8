import { basename } from "node:path";
import { InputError, printable, writeNewFiles } from "@mvi71/rack";
import { type Debrief, debriefSections } from "@mvi71/rack/drills";
import { freeName } from "../session/new-file.js";
import { textOf, wrap } from "../widgets/index.js";

const COLUMNS = 80;

/** A name that no file in the current folder has. */
export function suggestFileName({ name, seed }: Debrief): string {
  return freeName(`${basename(name).replace(/(\.drill)?\.ya?ml$/i, "")}-seed${seed}`, ".txt");
}

/** As text, or as JSON if the name ends in .json. It never overwrites. */
export function saveDebrief(debrief: Debrief, file: string, savedAt = new Date()): void {
  if (file === "") throw new InputError("Type a name for the file.");
  const date = savedAt.toISOString().replace(/\.\d+Z$/, "Z");
  const text = /\.json$/i.test(file) ? JSON.stringify({ ...debrief, date }, null, 2) : asText(debrief, date);
  writeNewFiles([{ path: file, content: `${text}\n` }]);
}

export function debriefText(debrief: Debrief): string[] {
  return debriefSections(debrief).flatMap(({ title, paragraphs, screen = [] }) => [
    "",
    title.toUpperCase(),
    ...paragraphs.flatMap((paragraph) => wrap(paragraph, COLUMNS).map(textOf)),
    ...screen.map(({ text, isClue }) => `${isClue ? ">" : "|"} ${text}`.trimEnd()),
  ]);
}

function asText(debrief: Debrief, date: string): string {
  return printable(
    [
      debrief.title,
      `Drill ${debrief.name}, seed ${debrief.seed}, saved ${date}`,
      ...debriefText(debrief),
    ].join("\n"),
  );
}
