import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Rack, RackLoader } from "@mvi71/rack";
import { describe, expect, it, vi } from "vitest";
import { folderWith } from "../../../../../test/testing/cli.js";
import { Project } from "../../session/project.js";
import { openPane, rackWith } from "../../testing/open-rack.js";

function openProgram(text = "MOV 1 N7:0\nMOV 2 N7:1\nMOV 3 N7:2") {
  const folder = folderWith({ "a.txt": text });
  const load = () => new Rack(new RackLoader().load(join(folder, "a.txt")));
  let project!: Project;
  const ui = openPane(
    "Ladder",
    load(),
    {
      setUp: (session) => (project = new Project(session, load)),
      actions: () => project.actions(),
      quit: () => project.quit(),
    },
    { columns: 100, rows: 40 },
  );
  return { ...ui, folder };
}

describe("editing on the screen", () => {
  it("replaces, inserts and deletes rungs, marks them, and undoes each", () => {
    const { type, press, text, wait, rack } = openProgram();
    expect(text()).not.toMatch(/Edited|Inserted|deleted/);
    type("e\x15MOV 5 N7:0\raADD N7:0 1 N9:4\r");
    press("down", "x", "down", "enter", "home");
    wait(50);
    expect(text()).toMatch(
      /\* Edited[^]*Source +5[^]*\+ Inserted[^]*ADD[^]*- 1 rung deleted before this one[^]*Source +3/,
    );
    expect([rack.get("N9:4"), rack.get("N7:1")]).toEqual([6, 2]);
    press("ctrl+z", "ctrl+z", "ctrl+z", "home");
    wait(50);
    expect(text()).not.toMatch(/Edited|Inserted|deleted/);
    expect(rack.get("N7:0")).toBe(1);
    expect(rack.timeMs).toBe(4100);
  });

  it.each([
    ["XIC B3/0 OTX B3/1", "Did you mean OTE?"],
    ["XIC B3/0", "The rung has no output instruction."],
    ["CLR F7:0", "data file 7 is N7"],
  ])("shows what is wrong with %s under it, and changes nothing", (rung, message) => {
    const { type, text, rack } = openProgram();
    type(`a${rung}\r`);
    expect(text()).toContain(`> ${rung}█`);
    expect(text()).toContain(message);
    expect(rack.plan).toBe(rack.loadedPlan);
  });

  describe("of a rung whose preset was set in the data table", () => {
    function withPreset() {
      const ui = openProgram("XIC B3/0 TON T4:0 0.01 200 0\nCLR N7:0");
      ui.session.perform({ kind: "set", point: "T4:0.PRE", value: 300 });
      return ui;
    }

    it("offers that preset", () => {
      const { type, text } = withPreset();
      type("e");
      expect(text()).toContain("> XIC B3/0 TON T4:0 0.01 300 0█");
    });

    it.each([
      ["the export's preset", "e\x15XIO B3/0 TON T4:0 0.01 200 0\r", 200],
      ["a third", "e\x15XIC B3/0 TON T4:0 0.01 500 0\r", 500],
      ["a deletion", "x\x1b[B\r", 300],
    ])("takes %s, and undo brings that preset back, still unsaved", (_, keys, preset) => {
      const { type, press, text, rack } = withPreset();
      type(keys);
      expect(rack.get("T4:0.PRE")).toBe(preset);
      press("ctrl+z", "ctrl+c");
      expect(rack.get("T4:0.PRE")).toBe(300);
      expect(text()).toContain("There are unsaved edits");
    });
  });

  it("leaves the power off", () => {
    const { type, session, rack } = openProgram();
    session.perform({ kind: "power", power: "off" });
    type("aCLR N7:9\r");
    expect([rack.plan.program.rungs.length, rack.powered]).toEqual([4, false]);
  });

  it("has Problems follow a bad word, before and after the reboot that it needs", () => {
    const { session, text, wait } = openPane("Problems", rackWith(), {}, { columns: 200, rows: 40 });
    expect(text()).toContain("The check found nothing wrong.");
    expect(text()).not.toContain("reboot");
    session.perform({ kind: "set", point: "N11:6", value: 9 });
    expect(text()).toMatch(/until it reboots[^]*with your edits[^]*error: N11:6/);
    session.perform({ kind: "power", power: "cycle" });
    wait(4000);
    expect(text()).not.toContain("until it reboots");
  });
});

describe("deleting and pasting", () => {
  const textsOf = ({ plan: { program } }) =>
    program.rungs.map((rung) => program.rungText(rung).replace(/^SOR | EOR$/g, ""));
  const UNTOUCHED = ["MOV 1 N7:0", "MOV 2 N7:1", "MOV 3 N7:2"];

  it("asks before it deletes a rung, and neither letters nor Enter say yes", () => {
    const { type, text, rack } = openProgram();
    type("x");
    expect(text()).toMatch(/Delete file 2, rung 0\?.*\n.*MOV 1 N7:0/);
    type("delete yes\r");
    expect(textsOf(rack)).toEqual(UNTOUCHED);
  });

  it.each([
    ["a rung on each line", "XIC B3/0 OTE B3/1\r\n\r\nCLR N7:5\r\n"],
    ["RSLogix's own text", "SOR XIC B3/0\rOTE B3/1 EOR SOR CLR N7:5 EOR"],
  ])("offers to insert %s, as one edit", (_, pasted) => {
    const { paste, press, text, rack } = openProgram();
    paste(pasted);
    expect(text()).toContain("Insert the 2 rungs that you pasted?");
    expect(textsOf(rack)).toEqual(UNTOUCHED);
    press("end", "enter");
    expect(textsOf(rack)).toEqual(UNTOUCHED.toSpliced(1, 0, "XIC B3/0 OTE B3/1", "CLR N7:5"));
    paste("CLR N7:6\nCLR N7:7");
    press("down", "enter");
    expect(textsOf(rack).slice(1, 4)).toEqual(["CLR N7:6", "CLR N7:7", "XIC B3/0 OTE B3/1"]);
    press("ctrl+z", "ctrl+z");
    expect(textsOf(rack)).toEqual(UNTOUCHED);
  });

  it("inserts none of several rungs if one is wrong", () => {
    const { paste, press, text, rack } = openProgram();
    paste("CLR N7:5\nXIC B3/0 OTX B3/1");
    press("down", "enter");
    expect(text()).toMatch(/rung 1.*Did you mean OTE\?/);
    expect(textsOf(rack)).toEqual(UNTOUCHED);
  });

  it("knows rungs from a console that does not mark a paste, and sends it in pieces", async () => {
    const { type, text, session } = openProgram();
    type("xic B3/0 OTE B3/1\rXIC B3");
    type("/2 OTE B3/3\r");
    await vi.waitFor(() => expect(session.dialog).toBeDefined(), 20_000);
    expect(text()).toMatch(/Insert the 2 rungs that you pasted[^]*XIC B3\/2 OTE B3\/3/);
  });

  it("puts a paste into an open prompt as one line, and its line ends accept nothing", () => {
    const { type, paste, text, rack } = openProgram();
    type("a");
    paste("XIC B3/0\r\nOTE B3/1\r\n");
    expect(text()).toContain("> XIC B3/0 OTE B3/1█");
    expect(textsOf(rack)).toEqual(UNTOUCHED);
  });
});

describe("unsaved edits", () => {
  it("are asked about on quitting, unless there are none or Ctrl+C comes twice", () => {
    const untouched = openProgram();
    untouched.session.perform({ kind: "set", point: "I:000/0", value: 1 });
    untouched.press("ctrl+c");
    expect(untouched.session.lifetime.closed).toBe(true);

    const { press, text, session } = openProgram();
    press("x", "down", "enter", "ctrl+c");
    expect(text()).toContain("There are unsaved edits");
    press("enter", "ctrl+c");
    expect(session.lifetime.closed).toBe(false);
    press("ctrl+c");
    expect(session.lifetime.closed).toBe(true);
  });

  it("can be saved on the way out, but not over a file or against an export that has changed", () => {
    const { press, type, text, session, folder } = openProgram();
    writeFileSync(join(folder, "taken.yaml"), "# mine");
    press("x", "down", "enter", "ctrl+c", "down", "enter");
    type(`${join(folder, "taken.yaml")}\r`);
    expect(readFileSync(join(folder, "taken.yaml"), "utf8")).toBe("# mine");
    const original = readFileSync(join(folder, "a.txt"));
    writeFileSync(join(folder, "a.txt"), "CLR N7:0\nCLR N7:1\nCLR N7:2");
    type(`\x15${join(folder, "new.yaml")}\r`);
    expect(text()).toContain("has changed since it was loaded");
    writeFileSync(join(folder, "a.txt"), original);
    press("enter");
    expect(readFileSync(join(folder, "new.yaml"), "utf8")).toContain(
      "program: a.txt\nedits:\n  - { file: 2, rung: 0, delete: true }",
    );
    expect(session.lifetime.closed).toBe(true);
  });

  it("hold back a reload until they are discarded", async () => {
    const { press, text, session, rack } = openProgram();
    press("x", "down", "enter", "ctrl+r");
    expect(text()).toContain("Discard them, and reload");
    expect(session.rack).toBe(rack);
    press("down", "down", "enter");
    await vi.waitFor(() => expect(session.rack.plan.program.rungs).toHaveLength(3), 20_000);
  });
});
