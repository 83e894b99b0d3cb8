import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../../../../test/testing/cli.js";
import { openPane, rackWith } from "../../testing/open-rack.js";
import { Scrollback } from "./scrollback.js";

function openTerminal(size?) {
  const ui = openPane("Debug", rackWith(), {}, size);
  const enter = (keys) => [...keys].forEach((key) => (ui.type(key), ui.wait(500)));
  return { ...ui, enter };
}

test("the whole main menu fits in 80 by 24", () => {
  const { enter, text } = openTerminal();
  enter("?");
  expect(text()).toMatch(/MAIN MENU[^]*Esc=Exit Program/);
});

test("Esc goes to the module, which leaves for the DOS prompt", () => {
  const { enter, rack, text } = openTerminal();
  enter("\x1bY");
  expect(rack.get("module.state")).toBe("exited");
  expect(text()).toContain("C:\\>");
});

test("Page Up holds the view while more arrives, and a key returns to the end", () => {
  const { enter, press, rows, rack, wait, text } = openTerminal();
  enter("V??");
  press("home");
  const held = rows().slice(3, 20);
  expect(held.join()).toContain("VERSION");
  rack.module().device.debugPort.type(Uint8Array.of(63));
  wait(500);
  expect(rows().slice(3, 20)).toEqual(held);
  enter("B");
  expect(text()).not.toContain("more lines below");
});

test("a capture has the scrollback and what follows, up to its end", () => {
  const { enter, type, rows } = openTerminal();
  const path = join(folderWith(), "menu.txt");
  enter("V");
  type(`\x17${path}\r`);
  expect(rows()[1]).toContain("REC");
  enter("?\x17D");
  expect(readFileSync(path, "utf8")).toMatch(/VERSION[^]*\r\n {2}Esc=Exit Program\r\n$/);
});

test("a capture never replaces a file", () => {
  const { type, text } = openTerminal();
  const path = join(folderWith({ "notes.txt": "mine" }), "notes.txt");
  type(`\x17${path}\r`);
  expect(text()).toMatch(/never[\s│]+overwritten/);
  expect(readFileSync(path, "utf8")).toBe("mine");
});

test("a key that cannot be answered says why", () => {
  const { press, rack, text } = openTerminal();
  press("ctrl+p", "?");
  expect(text()).toContain("Time is paused");
  rack.setPower("cycle");
  press("?");
  expect(text()).toContain("The module is booting");
});

test("a paste reaches the module only if the user agrees, since W would reboot it", () => {
  const { paste, press, session, text } = openTerminal();
  const sent = [];
  session.debugKeys$.subscribe((key) => sent.push(key));
  paste("WY");
  press("enter");
  expect(sent).toEqual([]);
  paste("V\x1b\n");
  expect(text()).toContain("would take 2 characters as keys");
  press("down", "enter");
  expect(sent).toEqual(["V", "\r"]);
});

test("a line of 80 characters loses none of them in a narrower window", () => {
  const scrollback = new Scrollback();
  scrollback.write(`${"x".repeat(79)}y`);
  expect(scrollback.inView({ columns: 79, rows: 5 }).lines).toEqual(["x".repeat(79), "y"]);
});

test("the scrollback keeps the last 5,000 lines, and wraps at 80 columns", () => {
  const scrollback = new Scrollback();
  for (let line = 0; line < 6000; line++) scrollback.write(`${line}\r\n`);
  scrollback.write(`${"x".repeat(81)}y\b`);
  const lines = scrollback.text.split("\r\n");
  expect([lines.length, lines[0], ...lines.slice(-2)]).toEqual([5000, "1002", "x".repeat(80), "x"]);
});
