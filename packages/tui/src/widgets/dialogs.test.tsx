import { stripVTControlCharacters } from "node:util";
import { InputError } from "@mvi71/rack";
import { Box } from "ink";
import { render } from "ink-testing-library";
import { useState } from "react";
import { expect, onTestFinished, test, vi } from "vitest";
import {
  DisplayContext,
  Drawing,
  Label,
  List,
  ListView,
  Page,
  Panel,
  Picker,
  Prompt,
  ScrollingText,
} from "./index.js";

const ROOM = { columns: 40, rows: 4 };
const pressAll = (widget, keys) => keys.map((key) => widget.press(key)).at(-1);

function Window({ children }) {
  const [root, setRoot] = useState(null);
  return (
    <Box ref={setRoot} flexDirection="column" width={ROOM.columns} height={ROOM.rows}>
      {root && <DisplayContext value={{ root, size: ROOM, hasColour: true }}>{children}</DisplayContext>}
    </Box>
  );
}

/** What Ink draws of a component in a small window. */
function rowsOf(element) {
  const ink = render(<Window>{element}</Window>);
  onTestFinished(ink.unmount);
  return stripVTControlCharacters(ink.lastFrame())
    .trimEnd()
    .split("\n")
    .map((row) => row.trim());
}

test("a panel has its title in its border, and a drawing gets the room that Ink leaves it", () => {
  const panel = (
    <Panel title="Tank" note="live" footNote="end" isBoxed>
      <Box flexGrow={1}>
        <Label line={["left "]} />
        <Drawing draw={({ columns, rows }) => [[`${columns} by ${rows}`], ["x".repeat(99)], ["cut off"]]} />
      </Box>
    </Panel>
  );
  expect(rowsOf(panel)).toEqual([
    `╭─ Tank ${"─".repeat(24)} live ─╮`,
    `│${"left 33 by 2".padEnd(38)}│`,
    `│     ${"x".repeat(32)}…│`,
    `╰${"─".repeat(32)} end ─╯`,
  ]);
});

test("Tab and Shift+Tab go through the names that match, those that begin so first", () => {
  const submit = vi.fn();
  const prompt = new Prompt({ title: "", names: () => ["LOW_PUMP", "PUMP_1", "FAN", "PUMP_2"], submit });
  pressAll(prompt, [..."XIC pu"]);
  expect(rowsOf(prompt.view(ROOM))[1]).toBe("Tab  PUMP_1  PUMP_2  and 1 more");
  pressAll(prompt, ["tab", "enter", "tab", "tab", "enter", "shift+tab", "enter"]);
  expect(submit.mock.calls.flat()).toEqual(["XIC PUMP_1", "XIC LOW_PUMP", "XIC PUMP_2"]);
});

test("a paste that is too long is left out whole, and the prompt says so", () => {
  const prompt = new Prompt({ title: "", submit() {} });
  prompt.paste("x".repeat(1001));
  expect(rowsOf(prompt.view(ROOM)).join(" ")).toMatch(/^> █ ! That would be over 1000/);
});

test("the first character typed replaces a prompt's suggestion, and an arrow key keeps it", () => {
  const submit = vi.fn();
  pressAll(new Prompt({ title: "", initial: "19200", submit }), [..."96", "enter"]);
  pressAll(new Prompt({ title: "", initial: "19200", submit }), ["left", "backspace", "5", "enter"]);
  expect(submit.mock.calls).toEqual([["96"], ["19250"]]);
});

test("a refused answer stays in the prompt, with the reason under it", () => {
  const prompt = new Prompt({
    title: "",
    submit() {
      throw new InputError("Too big.");
    },
  });
  expect(pressAll(prompt, ["9", "enter"])).toBe(false);
  expect(rowsOf(prompt.view(ROOM))).toEqual(["> 9█", "! Too big."]);
});

test("typing narrows a picker, and Enter on an empty one picks nothing", () => {
  const picked = [];
  const choices = ["N7 integer", "F8 float", "N10 integer"].map((name) => ({
    line: [name],
    pick: () => picked.push(name),
  }));
  expect(pressAll(new Picker("", choices), [..."INT", "down", "enter"])).toBe(true);
  expect(pressAll(new Picker("", choices), [..."zz", "enter"])).toBe(false);
  expect(picked).toEqual(["N10 integer"]);
});

test("a list of a million rows draws only those in view, and marks the cursor without colour", () => {
  const list = new List();
  const draw = vi.fn((index) => [String(index)]);
  pressAll({ press: (key) => list.press(key, 1e6) }, ["end", "up"]);
  expect(rowsOf(<ListView list={list} count={1e6} row={draw} />)).toEqual([
    "999995",
    "999996",
    "999997",
    "> 999998",
  ]);
  expect(draw).toHaveBeenCalledTimes(4);
});

test("scrolling text says how much is out of view", () => {
  const page = new ScrollingText();
  const lines = [..."abcdef"].map((letter) => [letter]);
  expect(rowsOf(<Page scroll={page} lines={() => lines} />)).toEqual(["a", "b", "c", "↓ 3 more"]);
  page.press("end");
  expect(rowsOf(<Page scroll={page} lines={() => lines} />)).toEqual(["d", "e", "f", "↑ 3 more"]);
});

test("a prompt shows the whole of a long text, or marks the end that it leaves out", () => {
  const [a, b, c] = [..."abc"].map((letter) => letter.repeat(36));
  const prompt = new Prompt({ title: "", initial: `${a}${b}${c}d`, isForEditing: true, submit() {} });
  expect(rowsOf(prompt.view(ROOM))).toEqual([`> ${a}`, b, c, "d█"]);
  expect(rowsOf(prompt.view({ ...ROOM, rows: 2 }))).toEqual([`… ${c}`, "d█"]);
  prompt.press("home");
  expect(rowsOf(prompt.view({ ...ROOM, rows: 2 }))).toEqual([`> ${a}`, `${b}…`]);
});
