import { type Line, span, widthOf } from "./text.js";

/** Completes the last word of a text from some names, as a shell does. Each further Tab gives the next name. */
export class Completion {
  /** The names that begin with the word, and then those that have it inside. */
  readonly matches: readonly string[];
  private readonly stem: string;
  private readonly word: string;
  private chosen = -1;

  constructor(text: string, names: readonly string[]) {
    const start = text.search(/[^\s#]*$/);
    [this.stem, this.word] = [text.slice(0, start), text.slice(start).toLowerCase()];
    const placeIn = (name: string): number => name.toLowerCase().indexOf(this.word);
    this.matches = [
      ...names.filter((name) => placeIn(name) === 0),
      ...names.filter((name) => placeIn(name) > 0),
    ];
  }

  /** The text with the next name, or with the one before. Undefined if no name matches. */
  step(direction: number): string | undefined {
    const { length } = this.matches;
    if (length === 0) return undefined;
    this.chosen = (Math.max(this.chosen, direction < 0 ? 0 : -1) + direction + length) % length;
    return this.stem + this.matches[this.chosen];
  }

  /** The names that Tab would give, from the present one on. It is empty until a word has been begun. */
  line(columns: number): Line {
    if (this.matches.length === 0 || (this.word === "" && this.chosen < 0)) return [];
    let line: Line = [span(" Tab ", "accent")];
    for (let at = Math.max(0, this.chosen); at < this.matches.length; at++) {
      const more = span(` and ${this.matches.length - at} more`, "dim");
      const longer = [...line, " ", span(this.matches[at]!, at === this.chosen ? "selected" : "plain"), " "];
      if (widthOf([...longer, more]) > columns && line.length > 1) return [...line, more];
      line = longer;
    }
    return line;
  }
}
