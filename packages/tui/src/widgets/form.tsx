import { inputErrorOf } from "@mvi71/rack";
import type { ReactElement } from "react";
import type { Dialog } from "./dialog.js";
import { Lines } from "./drawing.js";
import { isCharacter, type Key, MOVE_HINT } from "./keys.js";
import { List, ListView } from "./list.js";
import { clamp, type Line, paragraph, type Size, type Span, span } from "./text.js";

const LONGEST_TEXT = 40;
const STEPS: Readonly<Record<Key, number>> = { up: -1, "shift+tab": -1, down: 1, tab: 1, enter: 1 };

export interface Field<Values> {
  readonly key: keyof Values;
  readonly label: string;
  readonly help: string;
  /** Without them, it takes text. */
  readonly choices?: readonly string[];
}

interface FormOptions<Values> {
  readonly title: string;
  readonly fields: readonly Field<Values>[];
  readonly initial: Values;
  /** What the values would do. An `InputError` says what is still missing or wrong. */
  preview(values: Values): Span[];
  /** An `InputError` is shown under the fields, which stay to be corrected. */
  submit(values: Values): void;
}

/** Asks for several values, and shows what they come to as they are typed. */
export class Form<Values extends Record<keyof Values, string>> implements Dialog {
  readonly title: string;
  readonly takesTab = true;
  private readonly list = new List();
  private values: Values;
  /** The first character typed in a field replaces what it held. */
  private isUntouched = true;
  private notes: Span[] = [];

  constructor(private readonly options: FormOptions<Values>) {
    ({ title: this.title, initial: this.values } = options);
    this.preview();
  }

  get hints(): Dialog["hints"] {
    return [
      MOVE_HINT,
      ...(this.field.choices ? [{ key: "←→", label: "Choose", isLegend: true }] : []),
      { key: "enter", label: this.isOnLast ? "Accept" : "Next" },
    ];
  }

  private get field(): Field<Values> {
    return this.options.fields[this.list.index]!;
  }

  private get isOnLast(): boolean {
    return this.list.index === this.options.fields.length - 1;
  }

  private get trimmed(): Values {
    return Object.fromEntries(
      Object.entries<string>(this.values).map(([key, text]) => [key, text.trim()]),
    ) as Values;
  }

  press(key: Key): boolean {
    const { list, field } = this;
    const { fields } = this.options;
    if (key === "enter" && this.isOnLast) return this.submit();
    const steps = Object.hasOwn(STEPS, key) ? STEPS[key] : undefined;
    if (steps) list.index = clamp(list.index + steps, 0, fields.length - 1);
    if (steps || list.press(key, fields.length)) {
      this.isUntouched = true;
      return false;
    }
    const old = this.values[field.key];
    const value = field.choices ? choose(field.choices, old, key) : this.type(old, key);
    if (value === old) return false;
    this.values = { ...this.values, [field.key]: value };
    this.preview();
    return false;
  }

  paste(text: string): void {
    if (!this.field.choices) for (const character of text) this.press(character);
  }

  view({ columns, rows }: Size): ReactElement {
    const { fields } = this.options;
    const width = Math.max(...fields.map(({ label }) => label.length)) + 2;
    const notes = [span(this.field.help, "dim"), ...this.notes].flatMap(({ text, tone }) =>
      paragraph(text, columns, tone),
    );
    const row = (index: number): Line => {
      const { key, label, choices } = fields[index]!;
      const value = this.values[key];
      const shown = index !== this.list.index ? value : choices ? `← ${value} →` : `${value}█`;
      return [label.padEnd(width), span(shown, "strong")];
    };
    const height = clamp(rows - notes.length, 1, fields.length);
    const onSelect = (): void => void (this.isUntouched = true);
    return (
      <>
        <ListView list={this.list} count={fields.length} row={row} height={height} onSelect={onSelect} />
        <Lines lines={notes.slice(0, rows - height)} />
      </>
    );
  }

  private type(old: string, key: Key): string {
    if (!isCharacter(key) && !["backspace", "delete", "ctrl+u"].includes(key)) return old;
    const kept = this.isUntouched ? "" : old;
    this.isUntouched = false;
    if (isCharacter(key)) return (kept + key).slice(0, LONGEST_TEXT);
    return key === "backspace" ? old.slice(0, -1) : "";
  }

  private preview(): void {
    const refusal = inputErrorOf(() => (this.notes = this.options.preview(this.trimmed)));
    if (refusal) this.notes = [span(refusal.message, "warning")];
  }

  private submit(): boolean {
    const refusal = inputErrorOf(() => this.options.submit(this.trimmed));
    if (refusal) this.notes = [span(`! ${refusal.message}`, "bad")];
    return !refusal;
  }
}

function choose(choices: readonly string[], old: string, key: Key): string {
  const steps = key === "left" ? -1 : key === "right" || key === " " ? 1 : 0;
  return choices.at((choices.indexOf(old) + steps) % choices.length)!;
}
