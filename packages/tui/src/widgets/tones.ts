import { Chalk, type ChalkInstance } from "chalk";
import type { Span, Tone } from "./text.js";

interface Style {
  /** Only the terminal's own palette is used, so that the screen suits light and dark backgrounds alike. */
  readonly colour?: "cyan" | "green" | "yellow" | "red";
  readonly effect?: "dim" | "bold" | "inverse";
}

export const STYLES: Readonly<Record<Tone, Style>> = {
  plain: {},
  dim: { effect: "dim" },
  strong: { effect: "bold" },
  accent: { colour: "cyan" },
  trace: { colour: "green" },
  good: { colour: "green", effect: "bold" },
  warning: { colour: "yellow" },
  bad: { colour: "red", effect: "bold" },
  selected: { effect: "inverse" },
  accentBadge: { colour: "cyan", effect: "inverse" },
  goodBadge: { colour: "green", effect: "inverse" },
  warningBadge: { colour: "yellow", effect: "inverse" },
  badBadge: { colour: "red", effect: "inverse" },
};

const chalk = new Chalk({ level: 1 });

/** The text of a row, with the terminal's codes for its tones. */
export function styled(spans: readonly Span[], hasColour: boolean): string {
  const styleOf = ({ colour, effect }: Style): ChalkInstance => {
    const coloured = colour && hasColour ? chalk[colour] : chalk;
    return effect ? coloured[effect] : coloured;
  };
  return spans.map(({ text, tone }) => styleOf(STYLES[tone])(text)).join("");
}
