import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { openPane, rackOfRungs, rackWith, USUAL } from "../testing/open-rack.js";
import { widthOf } from "../widgets/index.js";

const TWO_MODULES = { modules: [{ name: "west" }, { name: "east", group: 2 }] };

describe("the frame", () => {
  test("it has the mode, the seven LEDs, the time, the panes, and a few keys in whole words", () => {
    const rows = openPane("Debug").rows();
    expect(rows).toHaveLength(23);
    expect(rows[0]).toMatch(/^ RUN +● OK . APP . BP . P1 ○ P2 ○ CFG ○ BAT .* 00:04\.0 x1/);
    expect(rows[1]).toContain("[Debug] Ladder  Data  Traffic  Rack  Problems");
    expect(rows[22]).toMatch(
      /^ \? Module's menu {2}Tab Next pane {2}\/ Search .* F1 All keys {2}Ctrl\+C Quit$/,
    );
  });

  test("no key has two meanings in a pane", () => {
    const { screen } = openPane("Debug", rackWith(TWO_MODULES), { startLesson() {} });
    for (screen.pane of screen.panes) {
      const keys = screen.actions().map(({ key }) => key);
      expect(keys).toEqual([...new Set(keys)]);
    }
  });

  test("keys for several panes and a prompt, all in one read, each take effect", () => {
    const { type, rack } = openPane("Debug");
    type("\t\tgN7:3\r1234\r");
    expect(rack.get("N7:3")).toBe(1234);
  });

  test("a lone Esc reaches the module once no more of a sequence follows", async () => {
    const { stdin, session } = openPane("Debug");
    const typed = [];
    session.debugKeys$.subscribe((key) => typed.push(key));
    stdin.write("\x1b");
    await vi.waitFor(() => expect(typed).toEqual(["\x1b"]), 20_000);
  });

  test("Ctrl+C leaves, and the keys behind it go nowhere", () => {
    const { type, session, screen } = openPane("Debug");
    type("\x03\t");
    expect([session.lifetime.closed, screen.pane.title]).toEqual([true, "Debug"]);
  });

  test("a click works a tab, a hint of the footer and a row of a list, and the wheel moves through a list", () => {
    const { click, wheel, text, screen } = openPane("Debug", rackWith(), {}, USUAL);
    click("Data");
    click("L Files");
    wheel("│> N10", "down");
    expect(text()).toMatch(/> N11 +integer/);
    click(/N15 +integer/);
    expect(screen.pane.point()).toBe("N15:0");
  });

  test("while text is being selected, Ctrl+C only ends the selecting", () => {
    const { press, text, session } = openPane("Debug");
    press("f10");
    expect(text()).toContain("Select text with the mouse");
    press("ctrl+c");
    expect([session.lifetime.closed, text()]).toEqual([false, expect.stringContaining("F1 All keys")]);
  });

  test.each(["Traffic", "Rack", "Problems"])("a paste in the %s pane presses no key", (pane) => {
    const { paste, text, rack, session } = openPane(pane);
    paste("p\x10\t\x03");
    expect(text()).toMatch(new RegExp(`\\[${pane}\\][^]*Nothing here takes text`));
    expect([rack.get("module.state"), session.time.isPaused]).toEqual(["running", false]);
  });

  test("Tab and Shift+Tab go round the panes, and F4 goes to the third", () => {
    const { press, rows } = openPane("Debug");
    const after = (key) => (press(key), /\[(\w+)/.exec(rows()[1])[1]);
    expect(["shift+tab", "tab", "tab", "f4"].map(after)).toEqual(["Problems", "Debug", "Ladder", "Data"]);
  });

  test("the menu runs a command by its name", () => {
    const { type, session } = openPane("Debug");
    type("\x0bpause time\r");
    expect(session.time.isPaused).toBe(true);
  });

  test("Ctrl+O turns the LEDs and the debug port to the next module", () => {
    const { press, rows, text, wait } = openPane("Debug", rackWith(TWO_MODULES));
    press("V");
    wait(200);
    expect(rows()[0]).toContain("west ● OK ○");
    expect(text()).toContain("VERSION");
    press("ctrl+o");
    expect(rows()[0]).toContain("east ● OK red");
    expect(text()).not.toContain("VERSION");
  });

  test("a module that does not start says why in every pane, but not while it merely boots", () => {
    const { text, wait, rack } = openPane("Ladder", rackWith({ data: { "N10:12": 9601 } }));
    wait(500);
    expect(text()).toContain("! The module has not started: N10:12 (Port 1 Baud Rate) is 9601");
    rack.set("N10:12", 9600);
    rack.setPower("cycle");
    wait(1000);
    expect(text()).not.toContain("! The module");
  });

  test("what gives a fault away can be hidden", () => {
    const hide = ["faults", "traffic", "diagnosis", "slaves", "verdicts"];
    const { rack, press, type, text, wait } = openPane(
      "Rack",
      rackWith({ data: { "N10:12": 9601 } }),
      { hide },
      { columns: 160, rows: 50 },
    );
    rack.faults.start({ kind: "cable" });
    wait(2000);
    expect(text()).toContain("Key switch");
    expect(text()).not.toMatch(/cable|FAULT|Traffic|Problems|not started|Slave \d|configuring/);
    press("f4");
    expect(text()).toMatch(/9601 +Port 1 Baud Rate +│$/m);
    type("gport1.slave5.holding:0\r");
    expect(text()).toContain("cannot be seen from here");
  });

  test("no run of keys at any size breaks the screen, overfills it or shows a control character", () => {
    // Without the menu, Ctrl+W and Ctrl+C, since they can write a file or leave.
    const named =
      "tab up down left right pageup pagedown home end enter escape backspace f3 f4 f5 f6 f8 f9 ctrl+o ctrl+n ctrl+u";
    const key = fc.constantFrom(...named.split(" "), ..."gulnrtfvdcskpxz/+]019:- ");
    const size = fc.record({
      columns: fc.integer({ min: 1, max: 170 }),
      rows: fc.integer({ min: 1, max: 45 }),
    });
    const files = { ST40: 2, PD41: 1, A42: 2, C43: 1 };
    const {
      screen,
      wait,
      resize,
      rows: shown,
    } = openPane("Ladder", rackWith({ ...TWO_MODULES, files, data: { "ST40:0": "\x1b[2J\x07" } }));
    fc.assert(
      fc.property(fc.array(key, { minLength: 15, maxLength: 25 }), size, (keys, { columns, rows }) => {
        for (const one of keys) screen.press(one);
        wait(20);
        resize(columns, rows);
        const frame = shown();
        expect(frame).toHaveLength(Math.max(1, rows - 1));
        expect(Math.max(...frame.map((row) => widthOf([row]))), frame.join("\n")).toBeLessThanOrEqual(
          Math.max(1, columns - 1),
        );
        expect(frame.join("")).not.toMatch(/\p{Cc}/u);
        if (columns >= 40 && rows >= 14) expect(frame.at(-1)).toContain("Quit");
      }),
      { seed: 71, numRuns: 100, endOnFailure: true },
    );
  });
});

describe("time", () => {
  test("one scan runs every rung once, and pauses", () => {
    const { press, rack, rows } = openPane("Ladder", rackOfRungs(["ADD N7:0 1 N7:0"]));
    const before = rack.get("N7:0");
    press("ctrl+n", "ctrl+n");
    expect(rack.get("N7:0")).toBe(before + 2);
    expect(rows()[0]).toContain("00:04.020  PAUSED");
  });

  test("a scan is refused in Program, with the remedy", () => {
    const { press, rack, text } = openPane("Ladder");
    rack.set("plc.mode", "program");
    press("ctrl+n");
    expect(text()).toContain("The processor is in Program, so it does not scan");
  });

  test("steps of one transfer show a BTR and a BTW in turn", () => {
    const { press, text } = openPane("Debug");
    const step = () => (press("ctrl+t"), /(BT[RW]) BT20:\d done/.exec(text())[1]);
    expect([step(), step(), step(), step()].join(" ")).toMatch(/^(BTR BTW BTR BTW|BTW BTR BTW BTR)$/);
  });

  test("running until a timer is done pauses at its preset", () => {
    const { type, rack, session, text } = openPane("Ladder", rackOfRungs(["TON T4:0 0.01 500 0"]));
    type("\x15T4:0/DN\r");
    expect(text()).toContain("until T4:0/DN");
    rack.runUntil(() => session.time.isPaused, 5000);
    expect(rack.get("T4:0.ACC")).toBe(500);
    expect(text()).toContain("T4:0/DN changed from 0 to 1");
  });

  test("slower and faster step through the speeds, and stop at the ends", () => {
    const { type, rows } = openPane("Debug");
    type("\x06\x06");
    expect(rows()[0]).toMatch(/ x5$/);
    type("\x04".repeat(20));
    expect(rows()[0]).toMatch(/ x0\.001$/);
  });

  test("a rack with a link cannot be paused, and offers no such key", () => {
    const { press, session, text } = openPane("Debug", rackWith({ modules: [{ port2: { link: "tcp:0" } }] }));
    press("ctrl+p");
    expect(session.time.isPaused).toBe(false);
    expect(text()).toContain("A rack with a link keeps real time");
    expect(text()).not.toMatch(/P Pause/);
  });
});

describe("a step that cannot be taken", () => {
  test.each([
    ["ctrl+n", (rack) => rack.setPower("off"), /has no power[^]*switch\s+it\s+on/],
    ["ctrl+n", (rack) => rack.faults.start({ kind: "processor" }), /major fault, so[^]*Program\s+and\s+back/],
    ["ctrl+t", (rack) => rack.processor.setMode("test"), /is in Test, so it starts no block transfer/],
  ])("%s gives the true cause, and leaves time alone (%#)", (key, spoil, message) => {
    const { press, text, rack, session } = openPane("Ladder");
    spoil(rack);
    press(key);
    expect(text()).toMatch(message);
    expect([session.time.isPaused, rack.timeMs]).toEqual([false, 4000]);
  });
});
