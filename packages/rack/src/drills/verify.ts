import { formatProblem } from "../base/input-error.js";
import { typeKeys } from "../operate/debug-terminal.js";
import { findClue, ledsNotShown, shows } from "./clue.js";
import { DrillPlant } from "./drill-plant.js";
import type { Drill, Task } from "./format/drill.js";
import { judge } from "./judge.js";

/** About as long as a trainee takes over a task, and time enough for a boot. */
const READING_MS = 3000;

/** What is unsound about a drill: it must fail untouched, show its clue, and pass after its fix. */
export function verifyDrill(drill: Drill): string[] {
  if (drill.lesson) return verifyLesson(drill, drill.lesson);
  const flaws: string[] = [];
  const plant = DrillPlant.broken(drill);
  if (judge(plant).passed)
    flaws.push('It passes untouched. Make "setup" break something that "checks" test.');
  const { missing, leds, screen } = findClue(drill);
  if (missing.length > 0)
    flaws.push(notShown("The clue", missing, [`LEDs: ${leds}`, ...screen.map(({ text }) => text)]));
  const failure = plant.play(drill.fix);
  if (failure) return [...flaws, `The fix failed. ${formatProblem(failure)}`];
  const { results, afterPowerCycle } = judge(plant);
  const when = afterPowerCycle ? "After the fix and a power cycle" : "After the fix";
  for (const { name, failure } of results)
    if (failure) flaws.push(`${when}, "${name}" fails. ${formatProblem(failure)}`);
  return flaws;
}

function verifyLesson(drill: Drill, tasks: readonly Task[]): string[] {
  const plant = DrillPlant.broken(drill);
  const { rack } = plant;
  const port = rack.module().device.debugPort;
  let [earlier, screen] = ["", ""];
  port.output$.subscribe((bytes) => (screen += String.fromCharCode(...bytes)));
  return tasks.flatMap(({ steps, keys = new Uint8Array(), screen: text, leds = {}, answer }, index) => {
    [earlier, screen] = [screen, ""];
    plant.play(steps);
    typeKeys(rack, keys);
    rack.runFor(READING_MS);
    // A question may be about what the task before left on the screen.
    const missing = [
      ...ledsNotShown(rack, leds),
      ...(text === undefined || shows(screen, text) ? [] : [text]),
      ...(text === undefined || answer === undefined || shows(earlier + screen, answer) ? [] : [answer]),
    ];
    return missing.length > 0 ? notShown(`Task ${index + 1}`, missing, screen.trim().split("\r\n")) : [];
  });
}

function notShown(what: string, missing: readonly string[], lines: readonly string[]): string {
  const list = missing.map((text) => JSON.stringify(text)).join(" and ");
  return [`${what} does not show ${list}. The rack shows:`, ...lines.map((line) => `| ${line}`)].join("\n");
}
