import { describe, expect, test } from "vitest";
import { Rewind } from "../../session/rewind.js";
import { Trend } from "../../session/trend.js";
import { openPane, rackOfRungs, USUAL } from "../../testing/open-rack.js";
import { textOf } from "../../widgets/index.js";
import { chart, sparkline } from "./chart.js";

const WATCH = "\x1b[19~";
const steady = (...values) => values.map((value) => ({ least: value, most: value, last: value }));
const counter = (options = {}) => openPane("Ladder", rackOfRungs(["ADD N7:0 1 N7:0"]), options, USUAL);

describe("the watch list", () => {
  test("one key pins the point under the cursor, which stays in view in every pane, and the same key unpins it", () => {
    const { press, wait, rack, rows, screen, text } = counter();
    press("f8");
    wait(30_000);
    for (let pane = 0; pane < screen.panes.length; pane++) {
      press("tab");
      expect(rows().at(-3)).toMatch(new RegExp(`N7:0 +${rack.get("N7:0")} ▁+▂+▃+▄+▅+▆+▇+█+ `));
    }
    press("f8");
    expect(text()).not.toContain("F9 opens");
  });

  test("a bit that is on for one scan between two frames shows in its trend", () => {
    const ui = openPane("Data", rackOfRungs(["XIC B3/0 ONS B3/1 OTE B3/2"]), {}, USUAL);
    ui.type(`gB3/2\r${WATCH}`);
    ui.wait(10_000);
    ui.rack.set("B3/0", 1);
    ui.wait(10_000);
    expect(ui.rows().at(-3)).toMatch(/ 0 ·+▁+▒▁+ /);
  });

  test("a click opens a trend large, with its scale, and X unpins it", () => {
    const { press, wait, click, text, session } = counter();
    press("f8");
    wait(10_000);
    click(/·+▁/);
    // There are 100 scans a second, and the point was pinned at 4 s.
    expect(text()).toMatch(/Trend of N7:0[^]*(1399|140[01]) ┤[^]*(399|40[01]) ┤[^]*30s ago/);
    press("+");
    expect(text()).toContain("5s ago");
    press("x");
    expect([session.watches.all, session.dialog]).toEqual([[], undefined]);
  });

  test("a watch follows its word through an edit that moves it, and forgets what a rewind undoes", async () => {
    let rewind;
    const { press, wait, session } = counter({ setUp: (session) => (rewind = new Rewind(session)) });
    session.perform({ kind: "set", point: "N7:0", value: 0 });
    press("f8");
    wait(1000);
    await rewind.back({ to: "scan" });
    const [watch] = session.watches.all;
    const most = () => watch.trend.steps(session.rack.timeMs, 1e6, 1)[0].most;
    expect(most()).toBe(session.rack.get("N7:0"));
    const edits = { rungEdits: [], dataFiles: [{ file: "", name: "B3", length: 500 }] };
    session.perform({ kind: "edit", edits });
    session.rack.runFor(1000);
    expect([watch.value, most()]).toEqual([String(session.rack.get("N7:0")), session.rack.get("N7:0")]);
  });

  test.each([
    ["N7:0,L3", "A watch is one value"],
    ["N99:0", "N99"],
  ])("%s is refused", (point, reason) => {
    const { type, text, session } = openPane("Rack", rackOfRungs([], { files: { N7: 9 } }));
    type(`${WATCH}${point}\r`);
    expect(text()).toMatch(new RegExp(`! .*${reason}`));
    expect(session.watches.all).toEqual([]);
  });
});

describe("drawing a trend", () => {
  test("a step holds the last value before it, and is empty before the first", () => {
    const trend = new Trend();
    trend.note(1000, 5);
    trend.note(3500, 9);
    expect(trend.steps(4999, 5000, 5)).toEqual([
      undefined,
      ...steady(5, 5),
      { least: 5, most: 9, last: 9 },
      ...steady(9),
    ]);
  });

  test("history that is older than the longest trend is dropped", () => {
    const trend = new Trend();
    for (let second = 0; second < 3600; second++) trend.note(1000 * second, second);
    expect(trend.steps(3_599_000, 3_600_000, 1)[0].least).toSatisfy(
      (oldest) => oldest > 2500 && oldest <= 2999,
    );
  });

  test("a small one runs from its least to its most", () => {
    expect(textOf(sparkline([undefined, ...steady(10, 17, 13)]))).toBe("·▁█▄");
  });

  test("a large one is an unbroken line", () => {
    expect(chart(steady(0, 0, 2, 2, 1, 0), 3, 3).map(textOf)).toEqual([
      "2 ┤  ╭─╮ ",
      "1 ┤  │ ╰╮",
      "0 ┤──╯  ╰",
    ]);
  });
});
