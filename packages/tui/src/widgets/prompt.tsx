import { inputErrorOf } from "@mvi71/rack";
import type { ReactElement } from "react";
import { Completion } from "./completion.js";
import type { Dialog } from "./dialog.js";
import { Lines } from "./drawing.js";
import { type Hint, isCharacter, type Key } from "./keys.js";
import { clamp, type Line, paragraph, type Size, slice, span, widthOf } from "./text.js";

const LONGEST_TEXT = 1000;

export interface PromptOptions {
  readonly title: string;
  readonly help?: string | undefined;
  /** A suggestion, which the first character typed replaces. */
  readonly initial?: string | undefined;
  /** `initial` is to be changed, so typing keeps it. */
  readonly isForEditing?: boolean;
  /** A text that is refused is no start for the next, so the box is emptied. */
  readonly clearsWhenRefused?: boolean;
  /** The names that Tab completes the last word to. */
  readonly names?: () => readonly string[];
  /** An `InputError` is shown under the text, which stays to be corrected. */
  submit(text: string): void;
}

/** A long text, such as a rung, goes on in further rows. If they do not all fit, `…` marks those left out. */
function foldAround(text: Line, caret: number, { columns, rows }: Size): Line[] {
  const count = Math.ceil(widthOf(text) / columns);
  const first = Math.max(0, Math.floor(caret / columns) - rows + 1);
  const end = Math.min(count, first + rows);
  return Array.from({ length: end - first }, (_, at) => [
    span(at > 0 ? "   " : first > 0 ? " … " : " > ", "accent"),
    ...slice(text, (first + at) * columns, columns),
    span(end < count && first + at === end - 1 ? "…" : "", "accent"),
  ]);
}

/** Asks for one line of text. */
export class Prompt implements Dialog {
  readonly title: string;
  readonly takesTab: boolean;
  readonly hints: readonly Hint[];
  private completion: Completion | undefined;
  private characters: string[];
  private caret: number;
  private isUntouched: boolean;
  private error: string | undefined;

  constructor(private readonly options: PromptOptions) {
    this.title = options.title;
    this.takesTab = options.names !== undefined;
    this.hints = [
      { key: "enter", label: "Accept" },
      ...(this.takesTab ? [{ key: "tab", label: "Complete" }] : []),
    ];
    this.isUntouched = !options.isForEditing;
    this.characters = [...(options.initial ?? "")];
    this.caret = this.characters.length;
  }

  press(key: Key): boolean {
    if (key === "enter") return this.submit();
    if (key === "tab" || key === "shift+tab") this.complete(key === "tab" ? 1 : -1);
    else if (isCharacter(key)) this.paste(key);
    else this.edit(key);
    return false;
  }

  paste(text: string): void {
    if (this.isUntouched) this.edit("ctrl+u");
    const added = [...text];
    if (this.characters.length + added.length > LONGEST_TEXT) {
      this.error = `That would be over ${LONGEST_TEXT} characters, so it was left out.`;
      return;
    }
    this.characters.splice(this.caret, 0, ...added);
    this.caret += added.length;
    this.completion = undefined;
  }

  private edit(key: Key): void {
    [this.isUntouched, this.completion] = [false, undefined];
    const { characters } = this;
    if (key === "ctrl+u") [this.characters, this.caret] = [[], 0];
    else if (key === "backspace" && this.caret > 0) characters.splice(--this.caret, 1);
    else if (key === "delete") characters.splice(this.caret, 1);
    else if (key === "home") this.caret = 0;
    else if (key === "end") this.caret = characters.length;
    else if (key === "left" || key === "right")
      this.caret = clamp(this.caret + (key === "left" ? -1 : 1), 0, characters.length);
  }

  /** The completion of what stands before the caret. */
  private completing(): Completion {
    return (this.completion ??= new Completion(
      this.characters.slice(0, this.caret).join(""),
      this.options.names!(),
    ));
  }

  private complete(direction: number): void {
    const text = this.completing().step(direction);
    if (text === undefined) return;
    this.characters.splice(0, this.caret, ...text);
    [this.caret, this.isUntouched, this.error] = [[...text].length, false, undefined];
  }

  view({ columns, rows }: Size): ReactElement {
    const { characters, caret } = this;
    const before = span(characters.slice(0, caret).join(""), this.isUntouched ? "selected" : "strong");
    const under = caret < characters.length ? span(characters[caret]!, "selected") : span("█");
    const text = [before, under, span(characters.slice(caret + 1).join(""), "strong")];
    const note = this.error === undefined ? this.options.help : `! ${this.error}`;
    const notes = note ? paragraph(note, columns, this.error === undefined ? "dim" : "bad") : [];
    // The row of names is always there, so that the text does not jump as they come and go.
    if (this.takesTab) notes.push(this.isUntouched || caret === 0 ? [] : this.completing().line(columns));
    const lines = foldAround(text, widthOf([before]), {
      columns: columns - 4,
      rows: Math.max(1, rows - notes.length),
    });
    return <Lines lines={[...lines, ...notes].slice(0, rows)} />;
  }

  private submit(): boolean {
    this.error = inputErrorOf(() => this.options.submit(this.characters.join("").trim()))?.message;
    if (this.options.clearsWhenRefused) this.edit("ctrl+u");
    return this.error === undefined;
  }
}
