import { counted } from "@mvi71/module";
import type { Attempt, Deed, Outcome } from "./attempt.js";
import { type Clue, findClue } from "./clue.js";
import { type Departure, describeDepartures } from "./field/departures.js";

const FULL_SCORE = 100;
export const COSTS = {
  hints: 10,
  needlessRepairs: 15,
  needlessVisits: 3,
  failedTests: 5,
  wrongAnswers: 2,
} as const;
type Counts = Readonly<Record<keyof typeof COSTS, number>>;

const COUNTED: Readonly<Record<keyof Counts, string>> = {
  hints: "hint",
  needlessRepairs: "needless repair",
  needlessVisits: "needless visit",
  failedTests: "failed test",
  wrongAnswers: "wrong answer",
};

/** What `--json` prints. */
export interface Debrief extends Counts {
  readonly name: string;
  readonly title: string;
  readonly seed: number;
  readonly outcome: Outcome;
  readonly score: number;
  readonly seconds: number;
  readonly repairs: number;
  /** The debug screens that were brought up. */
  readonly screens: readonly string[];
  readonly log: readonly Deed[];
  /** Settings that the plant was left with, and that the drawing does not show. */
  readonly departures?: readonly Departure[];
  /** These two give the answer away, so an unfinished drill has neither. */
  readonly cause?: string | undefined;
  readonly clue?: Omit<Clue, "missing"> | undefined;
}

function countOf(deeds: readonly Deed[], kind: Deed["kind"], onlyNeedless = false): number {
  return deeds.filter((deed) => deed.kind === kind && (deed.needless || !onlyNeedless)).length;
}

function countsOf(deeds: readonly Deed[]): Counts {
  return {
    hints: countOf(deeds, "hint"),
    needlessRepairs: countOf(deeds, "repair", true),
    needlessVisits: countOf(deeds, "visit", true),
    failedTests: countOf(deeds, "failed test"),
    wrongAnswers: countOf(deeds, "wrong answer"),
  };
}

export function scoreOf({ deeds, outcome }: Attempt): number {
  const lost = deductions(countsOf(deeds)).reduce((sum, { points }) => sum + points, 0);
  return outcome === "passed" ? Math.max(0, FULL_SCORE - lost) : 0;
}

export function debriefOf(attempt: Attempt): Debrief {
  const { drill, deeds, outcome, seconds, isOver, departures, screens } = attempt;
  const { name, title, seed, cause } = drill;
  const debrief = {
    name,
    title,
    seed,
    outcome,
    score: scoreOf(attempt),
    seconds,
    ...countsOf(deeds),
    repairs: countOf(deeds, "repair"),
    screens: [...screens.names],
    log: deeds,
    ...(departures.length > 0 && { departures }),
  };
  if (!isOver || !drill.clue) return debrief;
  const { keys, leds, screen } = findClue(drill);
  return { ...debrief, cause, clue: { keys, leds, screen } };
}

function deductions(counts: Counts): { text: string; points: number }[] {
  return (Object.keys(COSTS) as (keyof Counts)[])
    .filter((key) => counts[key] > 0)
    .map((key) => ({ text: counted(counts[key], COUNTED[key]), points: counts[key] * COSTS[key] }));
}

export function minutesAndSeconds(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

interface Section {
  readonly title: string;
  readonly paragraphs: readonly string[];
  /** Lines of the debug port, which must not be wrapped. */
  readonly screen?: Clue["screen"];
}

export function resultLine({ outcome, score, seconds, hints, repairs }: Debrief): string {
  const result = {
    passed: `Passed, with ${score} of ${FULL_SCORE}`,
    "gave up": "Gave up",
    unfinished: "Left unfinished",
  };
  return `${result[outcome]}. Time ${minutesAndSeconds(seconds)}, ${counted(hints, "hint")}, ${counted(repairs, "field repair")}.`;
}

/** The same on the screen and in a saved file. */
export function debriefSections(debrief: Debrief): Section[] {
  const { outcome, cause, clue, log, departures, screens } = debrief;
  const lost =
    outcome === "passed" ? deductions(debrief).map(({ text, points }) => `-${points} for ${text}`) : [];
  const entry = ({ atSeconds, text, needless }: Deed): string =>
    `${minutesAndSeconds(atSeconds).padStart(5)}  ${text}${needless ? " (needless)" : ""}`;
  return [
    {
      title: "Result",
      paragraphs: [resultLine(debrief), ...(lost.length > 0 ? [`${lost.join(", ")}.`] : [])],
    },
    departures !== undefined && { title: "The drawing", paragraphs: describeDepartures(departures) },
    cause !== undefined && { title: "Cause", paragraphs: [cause] },
    clue !== undefined && {
      title: "Where it showed",
      paragraphs: [`LEDs: ${clue.leds}.${clue.keys && ` Keys from the main menu: ${clue.keys}`}`],
      screen: clue.screen,
    },
    clue !== undefined && { title: "Debug screens used", paragraphs: [screens.join(", ") || "None"] },
    log.length > 0 && { title: "What was done", paragraphs: log.map(entry) },
  ].filter((section) => section !== false);
}
