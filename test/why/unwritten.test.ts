import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { describeWhy } from "../../packages/rack/src/analysis/why/index.js";
import { RackLoader } from "../../packages/rack/src/files/rack-file/rack-loader.js";
import { NOWHERE } from "../../packages/rack/src/files/yaml-source.js";
import { Rack } from "../../packages/rack/src/hardware/rack/rack.js";
import { Historian, Journal, perform } from "../../packages/rack/src/operate/index.js";
import { running } from "../testing/why-racks.js";

/** Runs a ladder, whose first file is 2. Each change is followed by two seconds. */
function plant(rungs, data = {}, keys = {}) {
  const ladder = { file: "plant.txt", text: ["LADDER 2", ...rungs].join("\n") };
  const rack = new Rack(new RackLoader().assemble({ modules: [], data, ...keys }, NOWHERE, { ladder }));
  const historian = new Historian(new Journal(rack));
  const act = (action, ms = 2000) => (perform(rack, action), rack.runFor(ms));
  act({ kind: "power", power: "on" });
  const why = (point) => historian.why(point);
  return {
    rack,
    act,
    why,
    set: (point, value, ms) => act({ kind: "set", point, value }, ms),
    edit: (rungEdits, ms) =>
      act(
        {
          kind: "edit",
          edits: {
            rungEdits: rungEdits.map((one) => ({ file: "typed", programFile: 2, text: "", ...one })),
            dataFiles: [],
          },
        },
        ms,
      ),
    text: (point) => describeWhy(why(point)).join("\n"),
    writers: (point) => why(point).unwritten?.writers ?? [],
    kinds: (point) =>
      why(point).unwritten?.writers.map(({ reasons }) => reasons.map(({ kind }) => kind).join()),
  };
}

const SEQUENCE = [
  "EQU N7:0 0 XIC B3/0 MOV 10 N7:0",
  "XIC B3/9 CLR N7:0",
  "EQU N7:0 20 TON T4:0 1.0 30 0",
  "EQU N7:0 20 XIC T4:0/DN CPT N7:0 N7:0 + 10",
  "EQU N7:0 10 JSR 3",
  "EQU N7:0 20 OTE O:000/0",
  "MOV N7:0 N9:0",
  "LADDER 3",
  "GEQ N7:1 800 MOV 20 N7:0",
];

describe("why a word stays as it is", () => {
  it("lists each rung that could change a step, with those of the present step first", () => {
    const { set, text } = plant(SEQUENCE, { "N7:1": 640 });
    set("B3/0", 1);
    expect(text("N7:0").split("\n").slice(-4)).toEqual([
      "What could change N7:0, and why it does not:",
      "  MOV 20 N7:0 in file 3, rung 0: GEQ N7:1 800 (N7:1 = 640) is false.",
      "  CLR N7:0 in file 2, rung 1: XIC B3/9 is false.",
      "  CPT N7:0 N7:0 + 10 in file 2, rung 3: EQU N7:0 20 (N7:0 = 10) and XIC T4:0/DN (timed 0 of 30) are false.",
    ]);
  });

  it("blames no one rung for a step that has never been written", () => {
    expect(plant(SEQUENCE).why("N7:0").stopped).toBeUndefined();
  });

  it.each(["N9:0", "O:000/0"])("goes on from %s to the step that it hangs on", (point) => {
    expect(plant(SEQUENCE).why(point).unwritten.point).toBe("N7:0");
  });

  it("says nothing of a value that is being written, or of a calculation in several steps", () => {
    const { why } = plant(["ADD N7:0 1 N7:1", "MUL N7:1 2 N7:1", "MOV 4 N7:[N7:9]", "XIC B3/0 OTE B3/1"]);
    for (const point of ["N7:1", "B3/1"]) expect(why(point).unwritten).toBeUndefined();
  });

  it("gives the value that the rung saw, and not what a later rung left in a scratch word", () => {
    const { text } = plant(["MOV 3 N7:5", "GRT N7:5 10 MOV 1 N7:0", "MOV 50 N7:5"]);
    expect(text("N7:0")).toContain("GRT N7:5 10 (N7:5 = 3) is false");
  });

  it("keeps the shape of nested branches, and leaves out what is true", () => {
    const { text } = plant([
      "XIO B3/7 BST XIC B3/0 NXB XIO B3/7 XIC B3/1 BST XIC B3/2 NXB XIC B3/3 BND BND BST XIC B3/6 OTE B3/8 NXB XIC B3/4 OTL B3/9 BND",
    ]);
    expect(text("B3/9")).toContain(
      "it needs [XIC B3/0 or [XIC B3/1 and [XIC B3/2 or XIC B3/3]]] and XIC B3/4.",
    );
  });

  it("lists the unlatches of a bit that is on, and the latches of one that is off", () => {
    const { set, writers } = plant(["XIC B3/0 OTL B3/5", "XIC B3/1 OTU B3/5", "XIC B3/2 OTL B3/6"]);
    expect(writers("B3/5")).toMatchObject([{ writer: { rung: 0 } }]);
    set("B3/0", 1);
    expect(writers("B3/5")).toMatchObject([{ writer: { rung: 1 }, reasons: [{ conditions: ["XIC B3/1"] }] }]);
  });

  it.each([
    ["COP #N9:0 #N7:0 4", "N7:3", "N7:4"],
    ["FLL 5 #N7:0 4", "N7:3", "N7:4"],
    ["FAL R6:0 4 0 ALL #N7:0 #N9:0", "N7:3", "N7:4"],
    ["FFL N9:0 #N7:0 R6:0 4 0", "N7:3", "N7:4"],
    ["SQL #N7:0 N9:0 R6:0 3 0", "N7:3", "N7:4"],
    ["SQO #N9:0 15 N7:0 R6:0 3 0", "N7:0/3", "N7:0/4"],
    ["BSL #N7:0 R6:0 B3/1 20", "N7:1", "N7:2"],
    ["MOV 8 N7:0", "N7:0/3", "N7:0/2"],
    ["CTU C5:0 5 0", "C5:0.ACC", "C5:0.PRE"],
    ["RTO T4:0 1.0 5 0", "T4:0.ACC", "T4:0.PRE"],
  ])("knows that %s could change %s, and not %s", (instruction, inside, outside) => {
    const { kinds } = plant([`XIC B3/0 ${instruction}`, "MOV N7:9 N9:9"]);
    expect(kinds(inside)).toEqual(["rung-false"]);
    expect(kinds(outside)).toBeUndefined();
  });

  it("follows a length that has been changed in the control element", () => {
    const { set, kinds } = plant(["XIC B3/0 FAL R6:0 4 0 ALL #N7:0 #N9:0", "MOV N7:9 N9:9"]);
    set("R6:0.LEN", 6);
    expect([kinds("N7:5"), kinds("N7:6")]).toEqual([["rung-false"], undefined]);
  });

  it("says where a pointer leads, and judges the turn of a loop that points at the word", () => {
    const { text } = plant(["MOV 7 N7:[N9:0]", "FOR 1 N9:1 0 3 1", "GRT N9:1 1 MOV 1 N10:[N9:1]", "NXT 1"], {
      "N9:0": 5,
    });
    expect(text("N7:2")).toContain("it points at N7:5 (N9:0 = 5)");
    expect(text("N10:1")).toContain("GRT N9:1 1 (N9:1 = 1) is false.");
    expect(text("N10:2")).not.toContain("could change");
  });

  it.each([
    [["MOV 1 N7:0", "MOV 2 N7:0"], "N7:0"],
    [["OTE B3/0", "XIC B3/1 OTE B3/0"], "B3/0"],
    [["OTL B3/0", "OTU B3/0"], "B3/0"],
  ])("names the rung that writes over the first of %j", (rungs, point) => {
    expect(plant(rungs).writers(point)).toMatchObject([
      { writer: { rung: 0 }, reasons: [{ kind: "overwritten", by: { rung: 1 } }] },
    ]);
  });

  it("names a skipped rung that may write the word", () => {
    const { kinds } = plant(["XIC B3/0 DFA N7:0", "MOV N7:1 N7:2"], {}, { skipUnsupported: true });
    expect([kinds("N7:0"), kinds("N7:1")]).toEqual([["not-simulated"], undefined]);
  });

  it("says that a contact is forced", () => {
    const { act, text } = plant(["XIC I:000/0 MOV 1 N7:0"]);
    act({ kind: "force", point: "I:000/0", value: 0 });
    act({ kind: "forces", change: "enable" });
    expect(text("N7:0")).toContain("XIC I:000/0 (forced) is false");
  });

  it("gives the mode, and not old conditions, when the processor does not scan", () => {
    const { act, kinds } = plant(["XIC B3/0 OTL B3/1"]);
    act({ kind: "mode", mode: "program" });
    expect(kinds("B3/1")).toEqual(["mode"]);
  });
});

describe("why, when a transfer has stopped", () => {
  it("blames the link, and not the rung that waits for it", () => {
    const rack = running(undefined);
    rack.fault("backplane");
    rack.runFor(3000);
    const { stopped, unwritten } = rack.why("N15:0");
    expect([stopped.by, unwritten]).toEqual(["transfer", undefined]);
  });
});

describe("why a rung is not scanned", () => {
  it.each([
    [
      ["XIC B3/0 JSR 3", "LADDER 3", "JSR 4", "LADDER 4", "MOV 1 N7:0"],
      "for JSR 3 in file 2, rung 0, XIC B3/0 is false",
    ],
    [
      ["OTE B3/1", "LADDER 3", "JSR 4", "LADDER 4", "MOV 1 N7:0"],
      "file 3 is not being scanned, and no JSR calls it",
    ],
    [
      ["XIO B3/0 JMP 1", "MOV 1 N7:0", "LBL 1 OTE B3/1"],
      "JMP 1 in file 2, rung 0 leaves its rung out, as XIO B3/0 is true",
    ],
    [["JMP 1", "JSR 3", "LBL 1 OTE B3/1", "LADDER 3", "MOV 1 N7:0"], "JMP 1 in file 2, rung 0 leaves"],
    [["JMP 1", "LBL 1 JMP 2", "MOV 1 N7:0", "LBL 2 OTE B3/1"], "JMP 2 in file 2, rung 1 leaves"],
    [["JSR 3", "LADDER 3", "XIO B3/0 RET", "MOV 1 N7:0"], "RET in file 3, rung 0 leaves"],
    [["JSR 3", "MOV 1 N7:0", "LADDER 3", "TND"], "TND in file 3, rung 0 leaves"],
    [["XIC B3/0 FOR 1 N7:9 0 2 1", "MOV 1 N7:0", "NXT 1"], "leaves its rung out, as XIC B3/0 is false"],
    [["XIC B3/0 MCR", "MOV 1 N7:0", "MCR"], "has switched its zone off, as XIC B3/0 is false"],
    [
      ["XIC B3/0 MCR", "JSR 3", "MCR", "LADDER 3", "MOV 1 N7:0"],
      "MCR in file 2, rung 0 has switched its zone off",
    ],
  ])("%j", (rungs, cause) => {
    const { text, writers } = plant(rungs);
    expect(writers("N7:0")).toHaveLength(1);
    expect(text("N7:0")).toContain(cause);
  });

  it("blames a rung's own condition in a subroutine that is called now and then", () => {
    const { kinds } = plant([
      "XIO T4:0/DN TON T4:0 0.01 30 0",
      "XIC T4:0/DN JSR 3",
      "LADDER 3",
      "XIC B3/0 MOV 1 N7:0",
    ]);
    expect(kinds("N7:0")).toEqual(["rung-false"]);
  });

  it("does not call the file of a timed interrupt uncalled", () => {
    const { kinds } = plant(["OTE B3/1", "LADDER 3", "XIC B3/0 MOV 1 N7:0"], { "S:30": 1500, "S:31": 3 });
    expect(kinds("N7:0")).toEqual(["rung-false"]);
  });
});

describe("the conditions that why names", () => {
  /** Each ? becomes a bit of its own, so that the conditions can all be met at once. */
  const { series } = fc.letrec((tie) => ({
    series: fc.array(tie("element"), { minLength: 1, maxLength: 2 }).map((parts) => parts.join(" ")),
    element: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom("XIC ?", "XIO ?"),
      fc.tuple(tie("series"), tie("series")).map(([a, b]) => `BST ${a} NXB ${b} BND`),
    ),
  }));
  const gates = fc.array(fc.tuple(fc.constantFrom("JSR", "JMP", "RET", "MCR"), series), { maxLength: 4 });

  /** Puts the write behind each gate in turn. A zone is left open, so that it covers the rest of its file. */
  function ladderOf(gates, own) {
    const [rungs, labels] = [["JSR 3", "LADDER 3"], []];
    let [file, bit, hasZone] = [3, 0, false];
    const endFile = () => rungs.push(...labels.splice(0).map((label) => `LBL ${label} OTE B9/${label}`));
    for (const [index, [kind, conditions]] of gates.entries()) {
      if (kind === "JSR") {
        rungs.push(`${conditions} JSR ${++file}`);
        endFile();
        rungs.push(`LADDER ${file}`);
        hasZone = false;
      } else if (kind === "JMP") {
        rungs.push(`${conditions} JMP ${index}`);
        labels.push(index);
      } else if (kind === "RET" || !hasZone) {
        rungs.push(`${conditions} ${kind}`);
        hasZone ||= kind === "MCR";
      }
    }
    rungs.push(`${own} MOV 1 N7:0`);
    endFile();
    return rungs.map((rung) => rung.replaceAll("?", () => `B3/${bit++}`));
  }

  const testsOf = (need) => need.all?.flatMap(testsOf) ?? (need.any ? testsOf(need.any[0]) : [need]);

  it("are those that let the write happen, once they are changed", () => {
    const isCured = fc.property(gates, series, (some, own) => {
      const { rack, writers } = plant(ladderOf(some, own), {}, { scanTime: 100 });
      // Each round opens at least one gate, or the rung itself.
      for (let round = 0; round <= some.length * 2 && rack.get("N7:0") === 0; round++) {
        const tests = writers("N7:0")[0].reasons.flatMap(
          (one) => one.tests ?? (one.needs ? testsOf(one.needs) : []),
        );
        expect(tests).not.toEqual([]);
        for (const { point, value } of tests.flatMap(({ values }) => values))
          perform(rack, { kind: "set", point, value: 1 - value });
        rack.runFor(2000);
      }
      expect(rack.get("N7:0")).toBe(1);
    });
    fc.assert(isCured, { seed: 27, numRuns: 60 });
  });
});

describe("why an instruction that needs a rising rung does nothing", () => {
  const TICK = "XIO T4:0/DN TON T4:0 0.01 10 0";
  const COPIES = [TICK, "MOV T4:0.ACC N9:0", "XIC T4:0/DN JSR 3", "GRT N7:0 500 OTE B3/9", "LADDER 3"];

  it.each(["ALL", "1"])("says that a FAL in mode %s never sees a false rung", (mode) => {
    const { text } = plant([...COPIES, `FAL R6:0 2 0 ${mode} #N7:0 #N9:0`]);
    for (const point of ["N7:0", "B3/9"])
      expect(text(point)).toContain("R6:0 is still done: it never sees a false rung, so it ran only once.");
  });

  it("says so long after, in a program too large to record whole", () => {
    const idle = Array.from({ length: 600 }, (_, at) => `XIC B19/${at} OTE B20/${at}`);
    const { rack, text } = plant([
      ...idle,
      ...COPIES,
      "FAL R6:0 2 0 ALL #N7:0 #N9:0",
      "XIC B3/1 CLR N7:1",
      "XIC B3/2 MOV 5 N7:0",
    ]);
    rack.runFor(1000 * rack.processor.scanTimeMs);
    expect(text("N7:0")).toContain("so it ran only once");
    expect(text("N7:0")).toContain("XIC B3/2 is false");
  });

  it.each([
    [[...COPIES, "FAL R6:0 2 0 ALL #N7:0 #N9:0", "RES R6:0"]],
    [[TICK, "XIC T4:0/DN FAL R6:0 2 0 ALL #N7:0 #N9:0"]],
  ])("finds nothing wrong with a FAL that is made ready again: %j", (rungs) => {
    expect(Object.keys(plant(rungs).why("N7:0"))).toEqual(["value", "steps"]);
  });

  it("does not call a setpoint stale because a FAL loaded it once", () => {
    expect(
      plant(["FAL R6:0 2 0 ALL #N7:0 #N9:0", "GRT N7:5 N7:0 OTE B3/0"]).why("B3/0").stopped,
    ).toBeUndefined();
  });

  it.each([
    ["CTU C5:0 5 0", "C5:0.ACC"],
    ["SQO #N9:0 -1 N7:0 R6:0 3 0", "N7:0"],
    ["FFL N9:0 #N7:0 R6:0 4 0", "N7:1"],
    ["AVE #N9:0 N7:0 R6:0 3 0", "N7:0"],
    ["BSL #N7:0 R6:0 B3/1 16", "N7:0"],
  ])("says since when the rung of %s has been true", (instruction, point) => {
    const { set, writers } = plant([`XIC B3/0 ${instruction}`]);
    set("B3/0", 1);
    expect(writers(point)).toMatchObject([
      { reasons: [{ kind: "not-rearmed", trueSinceMs: expect.closeTo(2000, -1) }] },
    ]);
  });

  it("names a one-shot, a full stack and an error bit", () => {
    const { text } = plant(
      [
        TICK,
        "XIO B3/0 ONS B3/1 MOV 1 N7:0",
        "XIC T4:0/DN FFL N9:0 #N10:0 R6:0 3 0",
        "FAL R6:1 3 0 ALL #N11:0 #N9:0 * 20000",
      ],
      { "N9:0": [1, 2, 3] },
    );
    expect(text("N7:0")).toContain("ONS B3/1 stays false until the conditions before it go false");
    expect(text("N10:2")).toContain("R6:0 holds it back, with DN set at position 3 of 3");
    expect(text("N11:2")).toContain("R6:1 holds it back, with ER set at position 1 of 3");
  });
});

describe("why, after an online edit", () => {
  const RUNGS = ["OTE B3/8", "XIO B3/0 MOV N7:0 N7:1", "XIO B3/0 MOV N7:1 N7:2"];

  it("blames the edit only on the rung that was edited", () => {
    const { edit, why, text } = plant(RUNGS);
    edit([{ number: 2, text: "XIC B3/1 MOV N7:1 N7:2" }]);
    expect(why("N7:2").steps.map(({ isBeforeEdit }) => isBeforeEdit)).toEqual([true, undefined, undefined]);
    expect(text("N7:1")).not.toContain("before an edit");
    expect(text("N7:1")).toContain("Edited online: only file 2, rung 2, replaced at 2.000s.");
  });

  it("gives a rung the number that it has now", () => {
    const { set, edit, why } = plant(RUNGS);
    set("B3/0", 1);
    const deletion = { number: 0, change: "delete" };
    edit([deletion]);
    expect(why("N7:1")).toMatchObject({ steps: [{ rung: 0 }, {}], stopped: { link: { rung: 0 } } });
    const insertion = { number: 1, change: "insert", text: "OTE B3/7" };
    edit([deletion, insertion, insertion]);
    expect(why("N7:1").steps[0]).toMatchObject({ rung: 2 });
    expect(why("N7:1").steps[0].isBeforeEdit).toBeUndefined();
    expect(why("N7:1").edits.map(({ change, rung }) => `${change} ${rung}`)).toEqual([
      "deleted 0",
      "inserted 0",
      "inserted 1",
    ]);
  });

  it("still knows the other rungs before the next scan, and does not judge the new one", () => {
    const { edit, kinds } = plant([
      "XIC B3/0 MOV 1 N7:0",
      "XIC B3/0 JSR 3",
      "OTE B3/1",
      "LADDER 3",
      "MOV 2 N7:0",
    ]);
    edit([{ number: 2, text: "MOV 3 N7:0" }], 0);
    expect(kinds("N7:0").sort()).toEqual(["not-scanned,rung-false", "not-scanned-yet", "rung-false"]);
  });
});
