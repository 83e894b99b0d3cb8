import { once } from "node:events";
import { readFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { Rack, withLinks } from "@mvi71/rack";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { Attempt } from "../../packages/rack/src/drills/attempt.js";
import type { Drill } from "../../packages/rack/src/drills/format/drill.js";
import { driveScreen } from "../../packages/tui/src/testing/drive-screen.js";
import { folderWith } from "../testing/cli.js";
import { builtIn } from "./testing/drills.js";
import { playAttempt } from "./testing/play.js";

function play(drill: Drill, size?: { columns: number; rows: number }) {
  return playAttempt(new Attempt(drill), undefined, size);
}

describe("the screen of a drill", () => {
  it("shows the work order first, and no pane gives the fault away, even in a wide window", () => {
    const { text, press, screen } = play(builtIn("frozen-level"), { columns: 160, rows: 50 });
    expect(text()).toContain("has been frozen since last night");
    expect(screen.panes.map(({ title }) => title)).toEqual([
      "Job",
      "Field",
      "Debug",
      "Ladder",
      "Data",
      "Rack",
    ]);
    for (let pane = 0; pane < screen.panes.length; pane++) {
      expect(text()).not.toMatch(/receive.wire|open towards|\d FAULT/i);
      press("tab");
    }
  });

  it.each(["port1.slave99.holding:0", "MCM.PORT2.SLAVE99.coil:0"])(
    "tells nothing of %s to Run until",
    (point) => {
      const { text, type } = play(builtIn("new-transmitter"));
      type(`\x15${point}\r`);
      expect(text()).toContain("cannot be seen from here");
    },
  );

  it("records every word of an edit for the instructor", () => {
    const { press, type, attempt } = play(builtIn("red-light"));
    press("f4");
    type("gN10:13\r0 8 1\r");
    expect(attempt.deeds.at(-1)!.text).toBe("Set N10:13,L3 to [0, 8, 1]");
  });

  it.each(["ZZZZZ B3/0", "SFR 5 2"])("offers no command-line flag as the remedy for the rung %s", (rung) => {
    const { text, press, type } = play(builtIn("never-starts"));
    press("f3", "e", "ctrl+u");
    type(`${rung}\r`);
    expect(text()).toContain("! In file 2, rung 0");
    expect(text()).not.toContain("--skip");
  });

  it("gives no key another meaning than it has on the live screen", () => {
    const meanings = ({ screen }) => {
      screen.session.showPane("ladder");
      return new Map(screen.actions().map(({ key, label }) => [key, label]));
    };
    const drill = builtIn("frozen-level");
    const live = driveScreen({ rack: new Rack(drill.plan) });
    onTestFinished(() => live.session.close());
    const [inDrill, onLive] = [meanings(play(drill)), meanings(live)];
    expect([...inDrill].filter(([key, label]) => onLive.get(key) !== label)).toEqual([
      ["ctrl+x", "Test"],
      ["ctrl+y", "Hint"],
    ]);
  });

  it.each([
    ["frozen-level", "ctrl+y", "It costs 10 marks"],
    ["frozen-level", "ctrl+x", "A failed test costs 5 marks"],
    ["first-look", "ctrl+y", "It costs 10 marks"],
  ])("in %s, %s says its cost first, and Enter alone spends nothing", (name, key, cost) => {
    const { text, press, attempt } = play(builtIn(name));
    press(key);
    expect(text()).toContain(cost);
    press("enter", "ctrl+e", "ctrl+g");
    expect(attempt.deeds).toEqual([]);
  });

  it("gives hints one at a time", () => {
    const { text, press } = play(builtIn("frozen-level"));
    press("f2", "ctrl+y", "down", "enter");
    expect(text()).toContain("1. Press 1 twice");
    expect(text()).not.toContain("Requests go out");
    press("ctrl+y", "down", "enter");
    expect(text()).toContain("2. Requests go out");
    press("ctrl+y", "down", "enter", "ctrl+y");
    expect(text()).toContain("There are no more hints.");
  });

  it("names the checks that fail, and not their points", () => {
    const { text, press } = play(builtIn("wrong-level"));
    press("ctrl+x", "down", "enter");
    expect(text()).toContain("FAIL The HMI shows the tank's level");
    expect(text()).not.toMatch(/holding:|Expected/);
  });

  it("shows a dark device, restores its power, passes, and saves the debrief", () => {
    const { text, press, type } = play(builtIn("slow-updates"));
    press("tab", "down");
    expect(text()).not.toContain("dark");
    press("enter", "enter");
    expect(text()).toContain("its display is dark");
    press("enter", "down", "enter", "ctrl+x", "down", "enter");
    expect(text()).toContain("Passed, with 100 of 100");
    const file = join(folderWith(), "mine.txt");
    type(`s${file}\r`);
    expect(readFileSync(file, "utf8")).toContain("Flow meter: restore its power");
  });

  it("sets a device's address, and refuses one that cannot be", () => {
    const { text, press, type, attempt } = play(builtIn("new-transmitter"));
    press("tab", "enter", "enter", "enter", "enter");
    type("999\r");
    expect(text()).toContain("must be at most 255");
    press("ctrl+u");
    type(`${attempt.drill.devices![0]!.slave}\r`);
    press("ctrl+x", "down", "enter");
    expect(text()).toContain("Passed, with 100 of 100");
  });

  it("says which words a device's parity takes", () => {
    const { text, press, type } = play(builtIn("new-transmitter"));
    press("tab", "enter", "enter", "enter");
    type("parity\r");
    expect(text()).toContain("none, odd or even");
  });

  it("edits a rung, and keeps the old program while the new rung is wrong", () => {
    const { text, press, type, session, attempt } = play(builtIn("never-starts"));
    const before = session.rack.plan;
    press("f3", "down");
    // The drill's own edit of this rung is its fault.
    expect(text()).not.toContain("* Edited");
    press("e", "ctrl+u");
    type("XIO BT20:0/EN XIO BT20:1/EN BTR 000 0 0 BT20:0 N7:410\r");
    expect(text()).toContain("! In file 2, rung 1");
    expect(attempt.plant.rack.plan).toBe(before);
    type(" 64 No\r");
    expect(text()).toContain("* Edited");
    expect(attempt.deeds.at(-1)!.text).toMatch(/^Edited file 2, rung 1: XIO/);
    press("ctrl+x", "down", "enter");
    expect(text()).toContain("Passed, with 100 of 100");
  });

  it("asks before giving up, and then shows the cause and offers the next drill", () => {
    const { text, press, drillScreen } = play(builtIn("quiet-port"));
    press("g", "enter");
    expect(text()).not.toContain("Gave up");
    press("g", "down", "enter");
    expect(text()).toContain("still set to wait for CTS");
    press("n");
    expect(drillScreen.sequel).toBe("next");
  });

  it("sends none of a test's frames to a linked port", async () => {
    let bytes = 0;
    const server = createServer((socket) =>
      socket.on("data", (data) => (bytes += data.length)).on("error", () => {}),
    );
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    const drill = builtIn("wild-flow");
    const port1 = `connect:127.0.0.1:${(server.address() as AddressInfo).port}`;
    const { session, press, attempt } = play({ ...drill, plan: withLinks(drill.plan, { port1 }) });
    await session.run(session.rack);
    await vi.waitFor(() => expect(bytes).toBeGreaterThan(0), 20_000);
    const sentBefore = session.rack.get("port1.sent") as number;
    press("ctrl+x", "down", "enter");
    await vi.waitFor(() => expect(attempt.verdict).toBeDefined(), 20_000);
    await session.close();
    await new Promise((closed) => server.close(closed));
    // A frame is at least 8 bytes.
    expect(bytes).toBeLessThan(4 * ((session.rack.get("port1.sent") as number) - sentBefore));
  });
});

describe("the lesson", () => {
  it("waits for each menu and each right answer, and then ends in a debrief", () => {
    const drill = builtIn("first-look", 2);
    const { text, type, wait } = play(drill);
    type("v\r");
    wait(500);
    expect(text()).toContain("Press ? for the main menu");
    drill.lesson!.forEach(({ keys, answer }, index) => {
      expect(text()).toContain(` ${index + 1}/${drill.lesson!.length} `);
      for (const key of String.fromCharCode(...keys)) type(key.toLowerCase());
      wait(2500);
      if (index === 0) {
        type("\rwrong\r");
        expect(text()).toContain("That is not it");
        // The wrong answer has left the box, so the right one can be typed at once.
        return type(`${answer}\r`);
      }
      if (answer !== undefined) type(`\r${answer.toLowerCase()}\r`);
    });
    expect(text()).toContain("Passed, with 98 of 100");
  });
});
