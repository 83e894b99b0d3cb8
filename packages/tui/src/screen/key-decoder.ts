/* eslint-disable no-control-regex -- a terminal sends its keys as control characters */
import type { Key, MouseEvent } from "../widgets/index.js";

/** What the user did at the terminal. A paste is text, and never keys. */
type Input = Key | MouseEvent | { readonly kind: "paste"; readonly text: string };

const [PASTE_START, PASTE_END] = ["\x1b[200~", "\x1b[201~"];
/** By the number that a terminal gives the button. Any other button, and any with Shift or Ctrl, is left alone. */
const BUTTONS: Readonly<Record<string, MouseEvent["kind"]>> = {
  0: "click",
  64: "wheel-up",
  65: "wheel-down",
};

const CONTROLS: Readonly<Record<string, Key>> = {
  "\r": "enter",
  "\n": "enter",
  "\t": "tab",
  "\b": "backspace",
  "\x7f": "backspace",
  "\x1b": "escape",
};

const BY_LETTER: Readonly<Record<string, Key>> = {
  ...{ A: "up", B: "down", C: "right", D: "left", H: "home", F: "end", Z: "shift+tab" },
  ...{ P: "f1", Q: "f2", R: "f3", S: "f4" },
};

/** PuTTY, tmux and rxvt send Home, End and F1 to F4 by number. */
const BY_NUMBER: Readonly<Record<number, Key>> = {
  ...{ 1: "home", 7: "home", 4: "end", 8: "end", 3: "delete", 5: "pageup", 6: "pagedown" },
  ...Object.fromEntries(
    [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24].map((code, at) => [code, `f${at + 1}`]),
  ),
};

/** A paste, a mouse report, the Linux console's F1 to F5, a CSI sequence, an SS3 sequence, or one character. */
const TOKEN =
  /\x1b\[200~([^]*?)(?:\x1b\[201~|$)|\x1b\[<(\d+;\d+;\d+)M|\x1b\[\[([A-E])|\x1b\[(\d*)[0-?]*[ -/]*([@-~])|\x1bO([A-DFHP-S])|\r\n|[^]/gu;
const UNFINISHED = /\x1b(?:O|\[\[|\[[0-?]{0,16})?$/;

/**
 * Turns what a terminal sends into input, however it is split into reads. Ink's `useInput` cannot serve: it takes
 * Esc and a letter for Alt, joins the keys of one read, and knows neither the F keys, the mouse nor a paste.
 */
export class KeyDecoder {
  private held = "";
  private isUnmarked = false;

  /** What the last read left unfinished. A lone Esc may be the start of a longer key. */
  get waitsFor(): "key" | "paste" | "unmarked paste" | undefined {
    if (this.isUnmarked) return "unmarked paste";
    return this.held === "" ? undefined : this.held.startsWith(PASTE_START) ? "paste" : "key";
  }

  /** Takes all that comes until the next `flush` as a paste, for a terminal that does not mark one. */
  beginPaste(): void {
    [this.held, this.isUnmarked] = [PASTE_START, true];
  }

  push(text: string): Input[] {
    const all = this.held + text;
    const openPaste = all.indexOf(PASTE_START, all.lastIndexOf(PASTE_END) + 1);
    this.held = openPaste >= 0 ? all.slice(openPaste) : (UNFINISHED.exec(all)?.[0] ?? "");
    return decode(all.slice(0, all.length - this.held.length));
  }

  /** Nothing more came, so what is held stands as it is. */
  flush(): Input[] {
    const inputs = decode(this.held);
    [this.held, this.isUnmarked] = ["", false];
    return inputs;
  }
}

function mouseEvents(report: string): MouseEvent[] {
  const [button, column, row] = report.split(";").map(Number);
  const kind = BUTTONS[button!];
  return kind ? [{ kind, x: column! - 1, y: row! - 1 }] : [];
}

function decode(text: string): Input[] {
  return [...text.matchAll(TOKEN)].flatMap(
    ([token, pasted, mouse, linux, number, final, letter]): Input | Input[] => {
      if (pasted !== undefined) return { kind: "paste", text: pasted };
      if (mouse) return mouseEvents(mouse);
      if (linux) return `f${linux.charCodeAt(0) - 64}`;
      if (final === "~") return BY_NUMBER[Number(number)] ?? [];
      if (final ?? letter) return BY_LETTER[(final ?? letter)!] ?? [];
      const code = token.charCodeAt(0);
      const control = CONTROLS[token.charAt(0)];
      if (control) return control;
      if (code >= 1 && code <= 26) return `ctrl+${String.fromCharCode(code + 96)}`;
      return /\p{Cc}/u.test(token) ? [] : token;
    },
  );
}
