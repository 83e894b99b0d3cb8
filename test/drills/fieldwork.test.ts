import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Attempt } from "@mvi71/rack/drills";
import { describe, expect, it } from "vitest";
import { folderWith } from "../testing/cli.js";
import { attemptAt, builtIn } from "./testing/drills.js";
import { playAttempt } from "./testing/play.js";

const MODULE = "MVI71-MCM module";
const play = (name: string) => playAttempt(new Attempt(builtIn(name)));

describe("a cable", () => {
  it("is drawn with plus on minus, and as it should be once A and B are swapped", () => {
    const { work, text, connect, debug, test } = play("junction-box");
    connect();
    debug("I1");
    work("Cable of port 1", "pins");
    expect(text()).toMatch(/Data\+ 1 ─+ Data- /);
    work("Cable of port 1", "Swap");
    expect(text()).toMatch(/Data\+ 1 ─+ Data\+ /);
    test();
    expect(text()).toContain("Passed, with 100 of 100");
  });

  it("is a needless visit before any debug screen, or on a port that shows no trouble", () => {
    const { work, connect, debug, attempt } = play("borrowed-module");
    connect();
    debug("V");
    work("Cable of port 1", "pins");
    debug("I1");
    work("Cable of port 2", "pins");
    for (const choice of ["power off", "Pull"]) work(MODULE, choice);
    expect(attempt.deeds.filter(({ kind }) => kind === "visit").map(({ needless }) => needless)).toEqual([
      true,
      true,
      false,
    ]);
  });

  it("that was sound stops working when its wires are swapped", () => {
    const { attempt, port, test } = attemptAt("flashing-light");
    attempt.plant.repair({ kind: "module" });
    attempt.repair({ kind: "polarity", port });
    expect(test()).toContain("The HMI shows the flow and its total");
    attempt.repair({ kind: "polarity", port });
    expect(test()).toEqual([]);
  });

  it("may be replaced for swapped wires, but needlessly", () => {
    const { attempt, port } = attemptAt("junction-box");
    attempt.repair({ kind: "cable", port });
    expect([attempt.plant.rack.faults.active, attempt.deeds.at(-1)!.needless]).toEqual([[], true]);
  });

  it("shows whether RTS is jumpered to CTS", () => {
    const { work, text } = play("modem-away");
    work("Cable of port 2", "pins");
    expect(text()).toContain("CTS 8 open");
    work("Cable of port 2", "RTS");
    expect(text()).toContain("CTS 8 ──┘");
  });
});

describe("the module", () => {
  it("comes out only with the power off, and then shows its jumpers, and no battery to replace", () => {
    const { work, text, attempt, press } = play("borrowed-module");
    work(MODULE, "Pull");
    expect(text()).toContain("Switch the power off first");
    expect(text()).not.toContain("RS-232");
    expect(() => attempt.repair({ kind: "jumper", port: 1 })).toThrow("has to come out");
    work(MODULE, "power off");
    work(MODULE, "Pull");
    expect(text()).toMatch(/Port 1 +\[██\] +oo +oo +on RS-232/);
    work(MODULE, "port 1 RS-422");
    work(MODULE, "port 1 RS-485");
    expect(attempt.deeds.filter(({ kind }) => kind === "repair").map(({ needless }) => needless)).toEqual([
      true,
      false,
    ]);
    work(MODULE);
    expect(text()).not.toMatch(/battery/i);
    press("enter");
    expect([attempt.isOut({}), attempt.plant.rack.powered, attempt.plant.rack.faults.active]).toEqual([
      false,
      true,
      [],
    ]);
  });

  it("is reseated by pulling it and putting it back, and not by a power cycle", () => {
    const { work, test, text } = play("flashing-light");
    for (const choice of ["power off", "power on"]) work(MODULE, choice);
    test();
    for (const choice of ["power off", "Pull", "Put it back"]) work(MODULE, choice);
    test();
    expect(text()).toContain("Passed, with 95 of 100");
  });

  it("needs its jumper set when it is a spare", () => {
    const { work, test, text } = play("after-the-storm");
    for (const choice of ["power off", "Pull", "spare", "Put it back"]) work(MODULE, choice);
    test();
    expect(text()).toMatch(/FAIL The HMI shows the flow[^]*ok +SCADA/);
    for (const choice of ["power off", "Pull", "port 1 RS-485", "Put it back"]) work(MODULE, choice);
    test();
    expect(text()).toContain("Passed, with 95 of 100");
  });
});

describe("connecting", () => {
  it("gives silence for a wrong cable or port, garbage for wrong settings, and then the menu", () => {
    const { work, debug, text, attempt, press } = play("new-computer");
    const answer = () => {
      debug("V");
      const shown = text();
      press("ctrl+l");
      return shown.includes("VERSION") ? "clear" : /[À-ÿ]{9}/.test(shown) ? "garbage" : "silence";
    };
    const com = `COM${attempt.laptop!.adapter}`;
    debug("?");
    expect(text()).toContain("no port open");
    work("Your laptop", "cable", "Black");
    work("Your laptop", "COM port", com);
    expect(text()).toContain("another program is using it");
    work("Your laptop", "COM port", "COM1");
    expect(answer()).toBe("silence");
    work("Your laptop", "DF1");
    expect(text()).toContain("while RSWho is browsing");
    for (const choices of [["RSWho"], ["DF1"], ["COM port", com], ["handshake", "none"]])
      work("Your laptop", ...choices);
    expect(answer()).toBe("garbage");
    press("ctrl+x");
    expect(text()).toContain("Connecting is part of this job");
    work("Your laptop", "baud", "57600");
    work("Your laptop", "cable", "Grey");
    expect([answer(), attempt.screens.names.size]).toEqual(["silence", 0]);
    work("Your laptop", "cable", "Black");
    expect([answer(), ...attempt.screens.names]).toEqual(["clear", "version"]);
  });

  it("is the first part of a lesson, which ends with the analyzer in a file", () => {
    const { connect, debug, press, type, text, wait, attempt } = play("first-visit");
    const file = join(folderWith(), "line.txt");
    connect();
    expect(text()).toContain(" 4/15 ");
    debug("?");
    for (const { answer } of attempt.drill.lesson!.filter(({ answer }) => answer)) {
      press("ctrl+x");
      type(`${answer}\r`);
    }
    press("ctrl+w");
    type(`${file}\r`);
    wait(4000);
    debug("A1BS");
    expect(text()).toContain(" 15/15 ");
    press("ctrl+w");
    expect(text()).toContain("Passed, with 100 of 100");
    expect(readFileSync(file, "utf8")).toMatch(/<03>/);
  });
});
