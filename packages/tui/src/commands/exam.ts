import { InputError } from "@mvi71/rack";
import { checkName, DRILLS_IN_AN_EXAM, resultFileName, resultLine, Sitting } from "@mvi71/rack/drills";
import { prepareForInk } from "./ink-settings.js";
import { Exit, print, printJson } from "./output.js";

/** Sits the drills that are left of an exam, and gives the answers once there are none. */
export async function sitExam(
  code: string,
  name: string | undefined,
  json: boolean | undefined,
): Promise<number> {
  if (name === undefined) throw new InputError('An exam needs your name. Add it, as in --trainee "Ann Lee".');
  const candidate = { code, trainee: checkName("--trainee", name) };
  if (!process.stdin.isTTY || !process.stdout.isTTY)
    throw new InputError("An exam is sat on the screen. Run the command in a terminal, with no pipe.");
  const sitting = new Sitting(candidate, resultFileName(candidate));
  prepareForInk();
  const [{ openScreen }, { DrillScreen }, { debriefText }] = await Promise.all([
    import("../screen/open-screen.js"),
    import("../drills/drill-screen.js"),
    import("../drills/save-debrief.js"),
  ]);
  for (let turn = sitting.next(); turn; turn = sitting.next()) {
    const screen = new DrillScreen(turn.attempt, turn.number < DRILLS_IN_AN_EXAM, turn);
    await openScreen(screen.options);
    turn.save();
    if (screen.sequel !== "next") break;
  }
  const { file, done } = sitting;
  const drills = sitting.debriefs();
  if (json) printJson({ ...candidate, file, done, drills });
  else if (drills.length === 0)
    print(
      `${done} of ${DRILLS_IN_AN_EXAM} drills are done, and kept in ${file}. Run the same command here to go on.`,
    );
  else {
    for (const [index, debrief] of drills.entries())
      print(`=== ${index + 1}. ${debrief.title}`, ...debriefText(debrief), "");
    print(
      ...drills.map((debrief, index) => `${index + 1}. ${debrief.name}: ${resultLine(debrief)}`),
      "",
      `The exam is over, and its answers are above. Hand ${file} to your instructor.`,
    );
  }
  return Exit.fine;
}
