import { at, type RackPlan } from "@mvi71/rack";
import { describeHow, findHow, type How, readQuestion } from "@mvi71/rack/review/how";
import { wrap } from "./paragraphs.js";
import { sayProgress, withProgress } from "./progress.js";
import { type CommonFlags, effortOf, parseAssignment } from "./rack-flags.js";

export interface HowAnswers {
  readonly lines: readonly string[];
  /** By question, as it was typed. */
  readonly json: Readonly<Record<string, How>>;
}

/** Refuses a bad question at once, and gives what answers them all. */
export function readHow(
  plan: RackPlan,
  texts: readonly string[],
  flags: CommonFlags,
): () => Promise<HowAnswers> {
  const effort = effortOf(flags);
  const questions = texts.map((text) => {
    const { point, value, place } = parseAssignment("--how", text);
    at(place, () => readQuestion(plan, point, value));
    return { text, point, value };
  });
  return () =>
    withProgress("steps", async () => {
      const json: Record<string, How> = {};
      for (const { text, point, value } of questions)
        json[text] = await findHow(plan, point, value, {
          effort,
          onProgress: (doing) => sayProgress(`${text}: ${doing}`),
        });
      const lines = Object.entries(json).flatMap(([text, how], index) => {
        const [heading, ...paragraphs] = describeHow(text, how);
        return [...(index > 0 ? [""] : []), heading, ...paragraphs.flatMap(wrap)];
      });
      return { lines, json };
    });
}
