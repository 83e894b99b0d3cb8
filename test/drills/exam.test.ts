import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { drillsOfExam, markClass, marksCsv, readOutline, Sitting } from "@mvi71/rack/drills";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { bestScores, notePass } from "../../packages/tui/src/commands/passed-drills.js";
import { folderWith, mvi71 } from "../testing/cli.js";
import { playAttempt } from "./testing/play.js";

const codeWith = (first: string) =>
  Array.from({ length: 200 }, (_, at) => `c${at}`).find((code) => drillsOfExam(code)[0]!.name === first)!;

function sit(folder: string, code: string, trainee = "Ann Lee") {
  const sitting = new Sitting({ code, trainee }, join(folder, "ann.json"));
  const turn = sitting.next()!;
  return { sitting, turn, ...playAttempt(turn.attempt, turn) };
}

/** A result whose first drill was passed with 80: a needless repair and a failed test. */
function passedOnce() {
  const folder = folderWith();
  const { work, connect, debug, test, text, attempt } = sit(folder, codeWith("junction-box"));
  const { port } = attempt.drill.devices![0]!;
  connect();
  debug("I1MB");
  work(`Cable of port ${3 - port!}`, "Replace");
  test();
  for (const choice of ["pins", "Swap"]) work(`Cable of port ${port}`, choice);
  test();
  return { folder, text, file: join(folder, "ann.json") };
}

describe("an exam's code", () => {
  it("chooses the same five drills whatever its letter case, from easy to hard", () => {
    const names = (code: string) => drillsOfExam(code).map(({ name }) => name);
    expect(names("May 3")).toEqual(names(" may  3"));
    expect(names("May 3")).not.toEqual(names("May 4"));
    for (const code of ["a", "b", "c", "d", "e", "f", "g", "h"])
      expect(drillsOfExam(code).map((file) => readOutline(file).level)).toEqual([
        "easy",
        "easy",
        "medium",
        "medium",
        "hard",
      ]);
  });

  it("gives each trainee other addresses", () => {
    const drawing = (trainee: string) => sit(folderWith(), "x", trainee).attempt.drill.drawing;
    expect(drawing("Ann Lee")).toBe(drawing("ann lee"));
    expect(drawing("Ann Lee")).not.toBe(drawing("Bo Chen"));
  });
});

describe("sitting an exam", () => {
  it("has no hint and no answer, until the last drill is over", () => {
    const { sitting, press, text, attempt } = sit(folderWith(), "x");
    expect(text()).not.toMatch(/Hint|seed/);
    press("g", "down", "enter");
    expect(text()).toContain("The answers come at the end");
    expect([text().includes("Cause"), sitting.debriefs()]).toEqual([false, []]);
    for (let turn = sitting.next(); turn; turn = sitting.next()) {
      turn.attempt.giveUp();
      turn.save();
    }
    expect(sitting.debriefs()).toHaveLength(5);
    expect(sitting.debriefs()[0]!.cause).toBe(attempt.drill.cause);
  });

  it("asks before leaving, and is taken up with its edits and its lost points", () => {
    const [folder, code] = [folderWith(), codeWith("after-the-visit")];
    const first = sit(folder, code);
    first.wait(1234);
    first.press("f4");
    first.type("gN13:5\r77\r");
    first.press("f3", "e", "end");
    first.type("\x15XIC B3:0/9 OTE B3:0/10\r");
    first.press("ctrl+z");
    first.press("e");
    first.type("\x15XIC B3:0/9 OTE B3:0/11\r");
    first.test();
    first.press("ctrl+c");
    expect([first.text().includes("Leave the exam?"), first.session.lifetime.closed]).toEqual([true, false]);
    // The window is closed here, with no chance to save.
    const { attempt } = sit(folder, code);
    const stateOf = ({ plant: { rack }, deeds }) => [
      rack.clock.instant,
      rack.get("N13:5"),
      rack.plan.programSource.rungEdits,
      deeds.map(({ text }) => text),
    ];
    expect(stateOf(attempt)).toEqual(stateOf(first.attempt));
    expect(JSON.stringify(stateOf(attempt))).toMatch(/77.*B3:0\/11.*which failed/);
  });

  it.each([
    ['{"format":"mvi71 exam', "damaged or cut short"],
    [
      '{"format":"mvi71 exam result","version":1,"code":"x","trainee":"Bo","drills":[]}',
      'the result of "Bo"',
    ],
  ])("leaves alone a file that holds %s", (content, message) => {
    const folder = folderWith({ "ann.json": content });
    expect(() => sit(folder, "x")).toThrow(message);
    expect(readFileSync(join(folder, "ann.json"), "utf8")).toBe(content);
  });
});

describe("the results of a class", () => {
  it("replays each, flags those that do not follow, and names the files that it skips", () => {
    const { folder, file, text } = passedOnce();
    expect(text()).toContain("Passed: the plant works");
    const forge = (name: string, change: (record) => unknown) => {
      const result = JSON.parse(readFileSync(file, "utf8"));
      change(result.drills[0]);
      writeFileSync(join(folder, name), JSON.stringify(result));
    };
    const without = (record, kind: string) =>
      record.actions.splice(
        record.actions.findIndex(({ action }) => action.kind === kind),
        1,
      );
    forge("raised.json", (record) => (record.score = 100));
    forge("no-test.json", (record) => [without(record, "test"), (record.score = 85)]);
    forge(
      "cleared.json",
      (record) => (record.actions[0].action = { kind: "rack", action: { kind: "clear", fault: "all" } }),
    );
    const readOnly = { kind: "put-back", point: "led.OK", values: [1] };
    forge("odd.json", (record) => (record.actions[0].action = { kind: "rack", action: readOnly }));
    writeFileSync(join(folder, "cut.json"), readFileSync(file, "utf8").slice(0, 200));

    const { status, stdout, stderr } = mvi71(
      ["drill", "--results", ".", "--json", "--csv", "r.csv", "--report", "r.html"],
      folder,
    );
    const { trainees, skipped } = JSON.parse(stdout);
    expect(trainees.map(({ file, score, flagged }) => [file, score, flagged])).toEqual([
      ["ann.json", 80, false],
      ["no-test.json", 0, true],
      ["odd.json", 0, true],
      ["raised.json", 80, true],
    ]);
    expect(trainees[0].drills.map(({ outcome }) => outcome)).toEqual([
      "passed",
      ...Array(4).fill("not begun"),
    ]);
    expect(trainees[0].drills[0].screens).toEqual(["command errors", "block transfers"]);
    expect(skipped.map(({ file }) => file)).toEqual(["cleared.json", "cut.json"]);
    expect([status, stderr]).toEqual([1, expect.stringContaining("cut.json: Skipped.")]);
    expect(readFileSync(join(folder, "r.csv"), "utf8")).toMatch(
      /Ann Lee,c\d+,junction-box,passed,80,\d+,command errors; block transfers,,ann.json/,
    );
    expect(readFileSync(join(folder, "r.html"), "utf8")).toContain("but its actions give passed, with 80");
  });

  it("keeps a name that looks like a formula as text", () => {
    const folder = folderWith();
    sit(folder, "x", "=1+1");
    expect(marksCsv(markClass(folder))).toContain(`"'=1+1",x,`);
  });
});

it.each([
  [["--exam", "x"], "needs your name"],
  [["--exam", "x", "--trainee", "Ann"], "in a terminal"],
  [["--exam", "x", "--trainee", "Ann", "--seed", "3"], "--exam does not go with --seed"],
  [["--trainee", "Ann"], "goes only with --exam"],
  [["--results", "."], "There is no result in"],
])("mvi71 drill refuses %j", (args, message) => {
  expect(mvi71(["drill", ...args], folderWith())).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

it("the picker knows the best score of each drill that was passed", () => {
  for (const name of ["XDG_STATE_HOME", "APPDATA"]) vi.stubEnv(name, folderWith());
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(bestScores().size).toBe(0);
  for (const score of [70, 95, 80]) notePass("red-light", score);
  expect([...bestScores()]).toEqual([["red-light", 95]]);
});
