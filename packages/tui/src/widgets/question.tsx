import type { ReactElement } from "react";
import { Lines } from "./drawing.js";
import { type Key, MOVE_HINT } from "./keys.js";
import { type Choice, Picker } from "./picker.js";
import { paragraph, type Size, type Span, span } from "./text.js";

/** A few choices, under some paragraphs that explain them. Put the harmless one first. */
export class Question extends Picker {
  override readonly hints = [MOVE_HINT, { key: "enter", label: "Choose" }];

  constructor(
    title: string,
    private readonly paragraphs: readonly Span[],
    choices: readonly Choice[],
  ) {
    super(title, choices);
  }

  /** It may come up while the user is typing, and letters must not steer it. */
  override paste(): void {}

  override view({ columns, rows }: Size): ReactElement {
    const text = this.paragraphs.flatMap(({ text, tone }) => paragraph(text, columns, tone));
    const room = Math.max(0, rows - this.choices.length);
    const shown = text.length > room ? text.slice(0, room).fill([span(" …", "dim")], -1) : text;
    return (
      <>
        <Lines lines={shown} />
        {this.choicesView(Math.min(this.choices.length, rows))}
      </>
    );
  }

  override press(key: Key): boolean {
    return key !== "backspace" && key !== "ctrl+u" && super.press(key);
  }
}
