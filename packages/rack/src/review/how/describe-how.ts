import { capitalized } from "../../inspect/finding.js";
import { describeSteps } from "../steps/index.js";
import type { How } from "./how.js";

const IMPOSSIBLE =
  "It is proved that no scan ends with that value, whatever the inputs, the slaves and the cards do, and whatever an HMI puts in the settings. The proof is of the simulator, which has not been compared with hardware.";

/** An answer as a heading and the paragraphs under it. `asked` is the question as it was typed. */
export function describeHow(asked: string, how: How): [heading: string, ...paragraphs: string[]] {
  if (how.result === "undecided") return [`${asked} is undecided.`, how.reason];
  if (how.result === "impossible") return [`${asked} is impossible.`, IMPOSSIBLE, ...how.assumptions];
  return [
    `${asked} is reached from power-up by these steps:`,
    ...describeSteps(how).map((phrase, at) => `${at + 1}. ${capitalized(phrase)}.`),
    ...(how.settings.length > 0
      ? [
          `No way was found with the settings as they were saved, so the steps change ${how.settings.join(", ")}.`,
        ]
      : []),
  ];
}
