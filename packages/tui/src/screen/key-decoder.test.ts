import { expect, test } from "vitest";
import { KeyDecoder } from "./key-decoder.js";

function keysOf(...reads: string[]) {
  const decoder = new KeyDecoder();
  return [...reads.flatMap((read) => decoder.push(read)), ...decoder.flush()];
}

// From the terminfo entries of each terminal: khome, kend, kf1, kf5, kcbt and kcuu1.
test.each([
  ["xterm, Windows Terminal and macOS Terminal", "\x1bOH\x1bOF\x1bOP\x1b[15~\x1b[Z\x1bOA"],
  ["the same outside keypad mode", "\x1b[H\x1b[F\x1bOP\x1b[15~\x1b[Z\x1b[A"],
  ["tmux", "\x1b[1~\x1b[4~\x1bOP\x1b[15~\x1b[Z\x1bOA"],
  ["PuTTY", "\x1b[1~\x1b[4~\x1b[11~\x1b[15~\x1b[Z\x1b[A"],
  ["the Linux console", "\x1b[1~\x1b[4~\x1b[[A\x1b[[E\x1b[Z\x1b[A"],
])("the special keys of %s are understood", (_, bytes) => {
  expect(keysOf(bytes)).toEqual(["home", "end", "f1", "f5", "shift+tab", "up"]);
});

test("several keys in one read are all kept, in order", () => {
  expect(keysOf("Dh\t\x1b[B12\r\n\x7f\b\x10é")).toEqual([
    ..."Dh",
    "tab",
    "down",
    ..."12",
    "enter",
    "backspace",
    "backspace",
    "ctrl+p",
    "é",
  ]);
});

test("Esc and a letter in one read are two keys, and not Alt", () => {
  expect(keysOf("\x1bY\x1b\x1b")).toEqual(["escape", "Y", "escape", "escape"]);
});

test("a key that is split between reads is still one key", () => {
  expect(keysOf("\x1b", "[", "6", "~")).toEqual(["pagedown"]);
});

test("an unknown sequence types nothing", () => {
  expect(keysOf("a\x1b[?62;4c\x00b")).toEqual(["a", "b"]);
});

test("a paste is one piece of text, whatever it holds and wherever the reads split it", () => {
  const text = "XIC\r\x03\x1b[A";
  const bytes = `a\x1b[200~${text}\x1b[201~b\x1b[200~\x1b[201~`;
  for (let cut = 0; cut <= bytes.length; cut++)
    expect(keysOf(bytes.slice(0, cut), bytes.slice(cut))).toEqual([
      "a",
      { kind: "paste", text },
      "b",
      { kind: "paste", text: "" },
    ]);
});

test("a paste whose end never comes is still text", () => {
  expect(keysOf("\x1b[200~x")).toEqual([{ kind: "paste", text: "x" }]);
});

// xterm's SGR reports count from 1. A release ends in m, 2 is the right button, and 4 adds Shift.
test("the left button and the wheel are reported, and the other buttons type nothing", () => {
  expect(
    keysOf("\x1b[<0;300;", "5M\x1b[<0;300;5m\x1b[<2;1;1M\x1b[<4;1;1M\x1b[<64;1;2M\x1b[<65;1;2M"),
  ).toEqual([
    { kind: "click", x: 299, y: 4 },
    { kind: "wheel-up", x: 0, y: 1 },
    { kind: "wheel-down", x: 0, y: 1 },
  ]);
});
