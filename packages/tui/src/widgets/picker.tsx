import type { ReactElement } from "react";
import type { Dialog } from "./dialog.js";
import { Bar } from "./drawing.js";
import { type Hint, isCharacter, type Key, MOVE_HINT } from "./keys.js";
import { List, ListView } from "./list.js";
import { type Line, type Size, span, textOf } from "./text.js";

const LONGEST_FILTER = 60;

export interface Choice {
  readonly line: Line;
  pick(): void;
}

/** Offers a list to choose from. Typing narrows it. */
export class Picker implements Dialog {
  readonly hints: readonly Hint[] = [
    MOVE_HINT,
    { key: "enter", label: "Choose" },
    { key: "Type", label: "to narrow the list", isLegend: true },
  ];
  protected readonly list = new List();
  protected filter = "";
  protected shown: readonly Choice[];

  constructor(
    readonly title: string,
    protected readonly choices: readonly Choice[],
    selected = 0,
  ) {
    this.shown = choices;
    this.list.index = Math.max(0, selected);
  }

  press(key: Key): boolean {
    if (key === "enter") {
      const choice = this.shown[this.list.index];
      choice?.pick();
      return choice !== undefined;
    }
    if (key === "backspace") this.narrow(this.filter.slice(0, -1));
    else if (key === "ctrl+u") this.narrow("");
    else if (isCharacter(key)) this.paste(key);
    else this.list.press(key, this.shown.length);
    return false;
  }

  paste(text: string): void {
    this.narrow((this.filter + text).slice(0, LONGEST_FILTER));
  }

  view({ rows }: Size): ReactElement {
    const { shown, filter, list } = this;
    const hasFooter = filter !== "" || shown.length > rows;
    const place = shown.length === 0 ? "Nothing" : `${list.index + 1} of ${shown.length}`;
    return (
      <>
        {this.choicesView(Math.min(shown.length, hasFooter ? rows - 1 : rows))}
        {hasFooter && <Bar left={[span(`  ${place}${filter && ` with "${filter}"`}`, "dim")]} />}
      </>
    );
  }

  protected choicesView(rows: number): ReactElement {
    const { shown, list } = this;
    return (
      <ListView
        list={list}
        count={shown.length}
        height={rows}
        opens="at once"
        row={(at) => shown[at]!.line}
      />
    );
  }

  /** The choices that have every word of the filter, with those first that have it as one phrase. */
  protected matching(filter: string): readonly Choice[] {
    const words = filter.toLowerCase().split(" ");
    const has = ({ line }: Choice, part: string): boolean => textOf(line).toLowerCase().includes(part);
    const rank = (choice: Choice): number => Number(!has(choice, words.join(" ")));
    return this.choices
      .filter((choice) => words.every((word) => has(choice, word)))
      .sort((one, other) => rank(one) - rank(other));
  }

  protected narrow(filter: string): void {
    this.filter = filter;
    this.shown = this.matching(filter);
    this.list.index = 0;
  }
}
