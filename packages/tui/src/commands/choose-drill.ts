import { createInterface } from "node:readline";
import { type Drill, type DrillFile, readOutline } from "@mvi71/rack/drills";
import { print } from "./output.js";
import { bestScores } from "./passed-drills.js";

type Entry = Pick<Drill, "name" | "title"> & { readonly level: string | undefined };

export function listDrills(files: readonly DrillFile[]): Entry[] {
  return files.map((file) => {
    const { title, level } = readOutline(file);
    return { name: file.name, title, level };
  });
}

export function drillTable(entries: readonly Entry[]): string[] {
  const width = Math.max(...entries.map(({ name }) => name.length));
  return entries.map(({ name, title, level = "" }) => `${name.padEnd(width)}  ${level.padEnd(6)}  ${title}`);
}

/** Asks until the answer is a drill. Undefined if the user leaves. */
export async function chooseDrill(files: readonly DrillFile[]): Promise<DrillFile | undefined> {
  const best = bestScores();
  // A passed drill's level matters no more, so its score takes that column, and the rows stay within 80.
  const entries = listDrills(files).map((entry) => ({
    ...entry,
    level: best.has(entry.name) ? `ok ${best.get(entry.name)}` : entry.level,
  }));
  const rows = drillTable(entries).map((row, index) => `${String(index + 1).padStart(2)} ${row}`);
  const passed = files.filter(({ name }) => best.has(name)).length;
  print(
    ...rows,
    "",
    ...(passed > 0
      ? [`You have passed ${passed} of ${files.length}. Each shows "ok" and your best score.`]
      : []),
  );
  const prompt = "Type a number or a name. Enter starts the lesson, and Q quits: ";
  const reader = createInterface({ input: process.stdin, output: process.stdout, prompt });
  try {
    reader.prompt();
    for await (const line of reader) {
      const answer = line.trim().toLowerCase() || "1";
      if (answer === "q") return undefined;
      const chosen = files.find(({ name }, index) => answer === name || answer === String(index + 1));
      if (chosen) return chosen;
      print(`That is not on the list. The numbers run from 1 to ${files.length}.`);
      reader.prompt();
    }
    print("");
    return undefined;
  } finally {
    reader.close();
  }
}
