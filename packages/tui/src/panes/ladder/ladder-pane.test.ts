import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { openPane, rackOfRungs, rackWith, USUAL } from "../../testing/open-rack.js";
import { textOf } from "../../widgets/index.js";
import { LadderWindow } from "./ladder-window.js";
import { RungView } from "./rung-view.js";

const NARROW = { columns: 49, rows: 24 };
const ladderOf = (rungs, keys?, size?) => openPane("Ladder", rackOfRungs(rungs, keys), {}, size);

describe("drawing", () => {
  test("a seal-in has its branch at the left and its coil at the right, with what is true in double lines", () => {
    const { rows, rack, wait } = ladderOf(["BST XIC B3/0 NXB XIC B3/2 BND XIO B3/1 OTE B3/2"], {}, NARROW);
    rack.set("B3/2", 1);
    wait(100);
    expect(rows().slice(4, 8)).toEqual([
      "      │  >B3/0      B3/1                B3/2   │",
      ">0000 ├┬───] [───┬─══]/[══─────────────══( )══─┤",
      "      ││  B3/2   │                             │",
      "      │└─══] [══─┘                             │",
    ]);
  });

  test("a timer's box shows its live accumulator and status bits", () => {
    const { text } = ladderOf(["TON T4:0 0.01 1000 0"]);
    expect(text()).toMatch(/═╡ Timer On Delay ╞═[^]*Preset +1000<[^]*Accum +(399|400)<[^]*●EN─●TT─○DN/);
  });

  test("a comparison is lit only while it holds", () => {
    const { text, rack } = ladderOf(["GRT N7:0 10 OTE B3/0"]);
    expect(text()).toContain("─┤ Greater Than");
    rack.set("N7:0", 11);
    expect(text()).toMatch(/═╡ Greater Than[^]* 11</);
  });

  test("titles, comments, symbols and descriptions show, and C hides the prose", () => {
    const { type, text } = openPane("Ladder");
    expect(text()).toMatch(/FIRST SCAN[^]*The data table is retained[^]*N15 is fresh[^]*MCM_OK[^]*B3:0\/2/);
    type("c");
    expect(text()).toContain("MCM_OK");
    expect(text()).not.toMatch(/retained|is fresh/);
  });

  test("the compact view has ten simple rungs at 120x30, with their live values and their forces", () => {
    const rungs = Array.from({ length: 12 }, (_, at) => `XIO I:001/0 GRT N7:${at} 5 TON T4:${at} 1.0 90 0`);
    const { type, text } = ladderOf(rungs, { data: { "N7:0": 77 } }, USUAL);
    type("zfforce off\rfenable\r");
    const shown = text();
    expect(shown.match(/\[TON /g).length).toBeGreaterThanOrEqual(10);
    expect(shown).toMatch(
      /N7:0 .* T4:0 +Preset Accum.*\n.*0000 ├F─*══\]\/\[══─*═\[GRT 77 +5\]═─+═\[TON ○DN +1\.0 90 +[34] /,
    );
  });

  test("in the compact view, a bit of a control block is told from the block's other bits", () => {
    const { type, text } = openPane("Ladder");
    type("z");
    expect(text()).toMatch(/MCM_BTR\/EN +MCM_BTW\/EN/);
  });

  test("S puts Data beside the ladder in a wide window, and a click moves the keys between them", () => {
    const { type, text, click, screen, resize } = openPane("Ladder", rackWith(), {}, USUAL);
    type("s");
    expect(text()).toMatch(/FIRST SCAN.*N10:0 +>240/);
    click("Read Register Count");
    expect(screen.pane.point()).toBe("N10:3");
    resize(80, 24);
    expect(text()).not.toContain("FIRST SCAN");
  });

  test("the rung of a major fault is marked", () => {
    const { text } = ladderOf(
      ["MOV 500 N7:0", "MOV 1 N7:[N7:0]"],
      { files: { N7: 5 } },
      { columns: 80, rows: 40 },
    );
    expect(text()).toMatch(/0001[^]*! Major fault here/);
  });

  test("any rung shows each of its instructions once, with no loose end of wire", () => {
    const { rung } = fc.letrec((tie) => ({
      rung: fc.array(tie("element"), { minLength: 1, maxLength: 5 }).map((parts) => parts.join(" ")),
      element: fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom("XIC B3/1", "XIO I:001/10", "OTL B3/2"),
        fc.array(tie("rung"), { minLength: 2, maxLength: 3 }).map((legs) => `BST ${legs.join(" NXB ")} BND`),
      ),
    }));
    const rungs = fc.sample(rung, { seed: 71, numRuns: 40 }).map((text) => `${text} OTE B3/3`);
    const { processor } = rackOfRungs(rungs);
    const grid = processor.program.rungs
      .flatMap((one) => new RungView(one, processor, 60, "plain", []).draw(false, undefined).lines)
      .slice(1)
      .map((line) => textOf(line).slice(7, 59));
    expect(grid.join("").match(/\] \[|\]\/\[|\([ L]\)/g)).toHaveLength(
      rungs.join(" ").match(/XI[CO]|OT[EL]/g).length,
    );
    const looseEnds = grid.flatMap((row, y) =>
      [...row].flatMap((cell, x) => {
        const down = "│┬┌┐├┤".includes(cell) && !"│└┘├┤".includes(grid[y + 1][x]);
        const up = "│└┘├┤".includes(cell) && !"│┬┌┐├┤".includes(grid[y - 1][x]);
        const right = "─┬┌└├".includes(cell) && !"─┬┐┘┤═](".includes(row[x + 1] ?? "─");
        const left = "─┬┐┘┤".includes(cell) && !"─┬┌└├═[)".includes(row[x - 1] ?? "─");
        return down || up || right || left ? [`${x},${y}`] : [];
      }),
    );
    expect(looseEnds).toEqual([]);
  });
});

describe("moving about", () => {
  test.each([
    ["3:1", "MCM_READ, rung 1"],
    ["4", "MAIN, rung 4"],
    ["7:", "TANK, rung 0"],
    ["mcm_write", "MCM_WRITE, rung 0"],
    ["9:0", 'There is no ladder file "9"'],
    ["2:70", "File 2 ends at rung 6."],
  ])("going to %s shows: %s", (place, shown) => {
    const { type, text } = openPane("Ladder");
    type(`g${place}\r`);
    expect(text()).toContain(shown);
  });

  test("Enter opens a subroutine, and Backspace returns", () => {
    const { type, text } = openPane("Ladder");
    type("g2:6\r\r");
    expect(text()).toContain("TANK, rung 0");
    type("\x7f");
    expect(text()).toContain("MAIN, rung 6");
  });

  test("the uses of a word include its bits and a copy over it, and N walks through them", () => {
    const { type, text } = ladderOf(["XIC N7:5/3 OTE B3/0", "MOV N7:4 N7:6", "COP #N9:0 #N7:0 10"]);
    type("uN7:5\r");
    expect(text()).toMatch(
      /2 uses of N7:5.*\n│> 0:0 +XIC reads +N7:5\/3 .*\n│ +0:2 +COP writes +#N7:0, 10 long/,
    );
    type("\rn");
    expect(text()).toMatch(/>Dest +#N7:0/);
  });

  test.each(["comments", "compact"])(
    "the right arrow keeps the cursor in view through the sample (%s)",
    (detail) => {
      const window = new LadderWindow(rackWith().processor, () => [], detail);
      for (let step = 0; step < 150; step++) {
        window.press("right");
        const shown = window.view({ columns: 79, rows: 18 }).map((line) => textOf(line).slice(6));
        expect(shown.join()).toContain(">");
      }
    },
  );

  test("Go to takes a symbol, which Tab completes, and leads to the rung that writes it", () => {
    const { type, text } = openPane("Ladder");
    type("gpump_r\t");
    expect(text()).toContain("> PUMP_RUN█");
    type("\r");
    expect(text()).toMatch(/>O:\d+\/\d+.*\n.*\( \)[^]*TANK, rung/);
  });

  test("a click puts the cursor on a contact or on an operand of a box, and the wheel moves it", () => {
    const { click, wheel, screen } = ladderOf(["XIC B3/0 XIC B3/7 MOV N7:1 N7:2", "OTE B3/9"]);
    const after = (act) => (act(), screen.pane.point());
    expect([
      after(() => click("B3/7")),
      after(() => click("N7:2")),
      after(() => wheel("MOV", "down")),
    ]).toEqual(["B3/7", "N7:2", "B3/9"]);
  });

  test("the down arrow scrolls through a rung that is taller than the pane", () => {
    const legs = Array.from({ length: 20 }, (_, bit) => `OTE B3/${bit}`);
    const { press, text } = ladderOf([`BST ${legs.join(" NXB ")} BND`, "OTE N7:0/0"]);
    press(...Array(6).fill("down"));
    expect(text()).toMatch(/B3\/19[^]*rung 0/);
    press("down");
    expect(text()).toMatch(/>N7:0\/0[^]*rung 1/);
  });
});

describe("changing values", () => {
  test("T toggles the bit under the cursor, and V changes a preset", () => {
    const { type, rack } = ladderOf(["XIC B3/5 TON T4:0 0.01 100 0"]);
    type("t\x1b[C\x1b[Cv250\r");
    expect([rack.get("B3/5"), rack.get("T4:0.PRE")]).toEqual([1, 250]);
  });

  test("a force acts only once forces are enabled", () => {
    const { type, rack, wait, text } = ladderOf(["XIC I:001/10 OTE B3/0"]);
    type("fforce on\r");
    wait(50);
    expect(rack.get("B3/0")).toBe(0);
    expect(text()).toMatch(/forces off[^]*\(F ON\)/);
    type("fenable\r");
    wait(50);
    expect(rack.get("B3/0")).toBe(1);
    expect(text()).toContain("FORCED");
  });
});

test("a bit keeps the address that its rung gives it", () => {
  const { press, text, rack } = openPane("Ladder", rackOfRungs(["XIC B3/17 OTE B3/0"]));
  press("t");
  expect(text()).toContain("B3/17 set to 1");
  expect(rack.get("B3:1")).toBe(2);
});

test("a rack with no ladder offers no key to edit it", () => {
  expect(openPane("Ladder", rackOfRungs([])).text()).not.toContain("Edit");
});
