import { printable } from "@mvi71/rack";
import stringWidth from "string-width";
import wrapAnsi from "wrap-ansi";

/** What a piece of text means. Nothing may depend on a tone alone, since colour can be off. */
export type Tone =
  | "plain"
  | "dim"
  | "strong"
  | "accent"
  | "trace"
  | "good"
  | "warning"
  | "bad"
  | "selected"
  | "accentBadge"
  | "goodBadge"
  | "warningBadge"
  | "badBadge";

export interface Span {
  readonly text: string;
  readonly tone: Tone;
  readonly onClick?: (() => void) | undefined;
}

/** One row of the screen. Any text may go in: control characters are spelt out when it is drawn. */
export type Line = readonly (Span | string)[];

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

/** Printable ASCII, arrows, box drawing and shapes, which are all one column wide. */
const NARROW = /^[ -~·×…\u2190-\u2193\u2500-\u25cf]*$/;
const graphemes = new Intl.Segmenter();
const MOST_WRAPPED = 1000;
const wrapped = new Map<string, readonly Line[]>();

export function span(text: string, tone: Tone = "plain"): Span {
  return { text, tone };
}

function safeSpan(part: Span | string): Span {
  const given = typeof part === "string" ? span(part) : part;
  return NARROW.test(given.text) ? given : { ...given, text: printable(given.text).replaceAll("\n", " ") };
}

/** A part that has a click of its own keeps it. */
export function clickable(line: Line, onClick: () => void): Line {
  return line.map(safeSpan).map((part) => (part.onClick ? part : { ...part, onClick }));
}

function columnsOf(text: string): number {
  return NARROW.test(text) ? text.length : stringWidth(text);
}

export function widthOf(line: Line): number {
  return line.reduce((sum, part) => sum + columnsOf(safeSpan(part).text), 0);
}

export function textOf(line: Line): string {
  return line.map((part) => safeSpan(part).text).join("");
}

/** The columns from `start` up to `end`. Half of a wide character becomes a space. */
function sliceText(text: string, start: number, end: number): string {
  if (NARROW.test(text)) return text.slice(Math.max(0, start), end);
  let [kept, column] = ["", 0];
  for (const { segment } of graphemes.segment(text)) {
    const next = column + stringWidth(segment);
    if (column >= start && next <= end) kept += segment;
    else kept += " ".repeat(Math.max(0, Math.min(next, end) - Math.max(column, start)));
    column = next;
  }
  return kept;
}

/** Some columns of a line, made safe for the terminal, with neighbours that are alike joined. */
export function slice(line: Line, start: number, columns: number): Span[] {
  const kept: Span[] = [];
  let column = -start;
  for (const part of line) {
    if (column >= columns) break;
    const whole = safeSpan(part);
    const text = sliceText(whole.text, -column, columns - column);
    column += columnsOf(whole.text);
    if (text === "") continue;
    const last = kept.at(-1);
    const joins = last?.tone === whole.tone && last.onClick === whole.onClick;
    kept.push({ ...whole, text: joins ? kept.pop()!.text + text : text });
  }
  return kept;
}

/** Marks the cut, so that half a number is never taken for the whole. */
export function clip(line: Line, columns: number): Span[] {
  if (columns < 1 || widthOf(line) <= columns) return slice(line, 0, columns);
  return [...slice(line, 0, columns - 1), span("…", "dim")];
}

/** Exactly this wide. */
export function fit(line: Line, columns: number, filler = span(" ")): Span[] {
  const kept = clip(line, columns);
  return [...kept, span(filler.text.repeat(Math.max(0, columns - widthOf(kept))), filler.tone)];
}

/** One part at each end. The left one gives way. */
export function spread(left: Line, right: Line, columns: number, filler?: Span): Line {
  return [...fit(left, Math.max(0, columns - widthOf(right)), filler), ...right];
}

export function inTone(line: Line, tone: Tone): Line {
  return [span(textOf(line), tone)];
}

/** Wrapping is slow, and most texts are the same from frame to frame, so the latest results are kept. */
export function wrap(text: string, columns: number, tone: Tone = "plain"): Line[] {
  const key = `${columns} ${tone} ${text}`;
  if (!wrapped.has(key)) {
    if (wrapped.size === MOST_WRAPPED) wrapped.clear();
    wrapped.set(key, wrapAfresh(text, columns, tone));
  }
  return [...wrapped.get(key)!];
}

function wrapAfresh(text: string, columns: number, tone: Tone): Line[] {
  return printable(text)
    .split("\n")
    .flatMap((paragraph) => {
      if (columnsOf(paragraph) <= columns) return [[span(paragraph, tone)]];
      const [indent] = /^ {0,8}/.exec(paragraph)!;
      return wrapAnsi(paragraph, Math.max(1, columns - indent.length), { hard: true })
        .split("\n")
        .map((row) => [span(indent + row, tone)]);
    });
}

export function indented(lines: readonly Line[]): Line[] {
  return lines.map((line) => [" ", ...line]);
}

/** Text wrapped to a pane's width, with a margin on each side. */
export function paragraph(text: string, columns: number, tone?: Tone): Line[] {
  return indented(wrap(text, columns - 2, tone));
}

export function rule(columns: number): Line {
  return [span("─".repeat(columns), "dim")];
}

/** The label stands before the first line, and the others line up behind it. */
export function labelled(label: Line, lines: readonly Line[]): Line[] {
  const blank = " ".repeat(widthOf(label));
  return lines.map((line, row) => (row === 0 ? [...label, ...line] : [blank, ...line]));
}

/** A heading drawn as a rule, with an optional note at its right end. */
export function heading(title: string, columns: number, note = ""): Line {
  const left = [span("── ", "dim"), span(title, "strong"), " "];
  return spread(left, note ? [span(` ${note} ──`, "dim")] : [], columns, span("─", "dim"));
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}
