import { type Hint, type Key, keyName } from "./keys.js";
import { clickable, type Line, span, widthOf } from "./text.js";

/** As many whole hints as fit on one line. A click on one presses its key. */
export function keyHints(hints: readonly Hint[], columns: number, press: (key: Key) => void): Line {
  let line: Line = [];
  for (const { key, label, isLegend } of hints) {
    const hint = [span(keyName(key), "accent"), ` ${label}`];
    const longer = [...line, " ", ...(isLegend ? hint : clickable(hint, () => press(key))), " "];
    if (widthOf(longer) > columns) break;
    line = longer;
  }
  return line;
}
