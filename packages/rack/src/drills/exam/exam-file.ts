import * as z from "zod";
import { InputError } from "../../base/input-error.js";
import { readText } from "../../files/read-text.js";
import { keys, wholeNumber } from "../../files/schema-parts.js";
import { traineeActionSchema } from "../trainee-action.js";
import { type Candidate, DRILLS_IN_AN_EXAM, plainForm } from "./paper.js";

const FORMAT = "mvi71 exam result";
/** No trainee runs a rack for this long, and a replay of a damaged time must end. */
const LONGEST_MS = 30 * 24 * 3_600_000;

const seconds = wholeNumber(0, 1e9);
const instant = keys({ timeMs: z.number().min(0).max(LONGEST_MS), events: z.number().int().min(0) });

const recordSchema = keys({
  name: z.string(),
  outcome: z.enum(["passed", "gave up", "unfinished"]),
  score: z.number(),
  seconds,
  /** Where the rack had got to when this was written. */
  reached: instant,
  actions: z.array(keys({ at: instant, seconds, action: traineeActionSchema })),
});

const resultSchema = keys({
  format: z.literal(FORMAT),
  version: z.literal(1),
  code: z.string(),
  trainee: z.string(),
  drills: z.array(recordSchema).max(DRILLS_IN_AN_EXAM),
});

/** One drill of an exam, as far as the trainee has got with it. */
export type DrillRecord = z.output<typeof recordSchema>;
export type ExamResult = z.output<typeof resultSchema>;

export function emptyResult({ code, trainee }: Candidate): ExamResult {
  return { format: FORMAT, version: 1, code, trainee, drills: [] };
}

export function resultFileName({ code, trainee }: Candidate): string {
  const safe = (text: string): string => plainForm(text).replace(/[^\p{L}\p{M}\p{N}]+/gu, "-");
  return `exam-${safe(code)}-${safe(trainee)}.json`;
}

export function readExamResult(file: string): ExamResult {
  const refuse = (cause: string): never => {
    throw new InputError([{ file, message: cause }]);
  };
  const text = readText(file);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    refuse(
      "This file is damaged or cut short, as it is not JSON. Copy it again from the trainee's computer.",
    );
  }
  const head = z.object({ format: z.literal(FORMAT), version: z.number() }).safeParse(value).data;
  if (!head) refuse('This is not the result of an exam. "mvi71 drill --exam" writes those.');
  if (head!.version > 1) refuse("A newer mvi71-sim wrote this result. Install that release to read it.");
  const { data, error } = resultSchema.safeParse(value);
  const place = error?.issues[0]!.path.join(".") || "its top level";
  return data ?? refuse(`This result is damaged at ${place}. Copy it again from the trainee's computer.`);
}
