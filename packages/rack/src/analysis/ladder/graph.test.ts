import { formatAddress, loadProgram, WHOLE_WORD } from "@mvi71/plc-sim";
import { describe, expect, it } from "vitest";
import { LadderGraph } from "./graph.js";
import { readersOf } from "./readers.js";

/** The rungs are set off by semicolons, and a slash starts program file 3. */
function ladder(text) {
  const files = text.split(" / ").map((file, index) => {
    return `LADDER ${index + 2}\n${file
      .split(";")
      .map((rung) => `SOR ${rung} EOR\n`)
      .join("")}`;
  });
  const { program } = loadProgram({
    ladder: { file: "test", text: `DATA B3:3\nDATA N7:30\nDATA F8:3\n${files.join("")}` },
  });
  const graph = new LadderGraph(program, {
    sightings: new Map(),
    sent: new Set(),
    words: program.createDataTable(),
  });
  const spanOf = (name) => {
    const address = program.parseAddress(name);
    return {
      start: program.layout.offsetOf(address),
      count: 1,
      mask: address.kind === "bit" ? 1 << address.bit : WHOLE_WORD,
    };
  };
  return {
    slice: (name) =>
      [...graph.sliceOf([spanOf(name)])]
        .map((rung) => `${rung.programFile}:${rung.number}`)
        .sort()
        .join(" "),
    reaches: (from, to) =>
      ((graph.influenceOf([spanOf(from)]).get(spanOf(to).start) ?? 0) & spanOf(to).mask) !== 0,
    readers: (name) =>
      readersOf(graph, spanOf(name).start).map(({ rung, at, mask }) => [
        rung,
        formatAddress(program.layout.elementAt(at)),
        mask,
      ]),
  };
}

describe("a slice", () => {
  it.each([
    [
      "the rungs that feed a bit, and not its neighbour's",
      "XIC B3/0 OTE B3/1; XIC B3/5 OTE B3/2; XIC B3/1 OTE B3/9",
      "2:0 2:2",
    ],
    [
      "a call and its conditions",
      "XIC B3/0 OTE B3/1; XIC B3/1 JSR 3; XIC B3/5 OTE B3/2 / OTL B3/9",
      "2:0 2:1 3:0",
    ],
    [
      "a jump over the rung, but not one past it",
      "XIC B3/0 JMP 1; OTL B3/9; LBL 1 XIC B3/1 JMP 2; LBL 2 OTE B3/5",
      "2:0 2:1",
    ],
    ["a zone", "XIC B3/0 MCR; OTL B3/9; MCR; OTL B3/5", "2:0 2:1 2:2"],
    ["the arithmetic that sets a flag", "ADD N7:0 N7:1 N7:2; OTL B3/5; XIC S:0/1 OTE B3/9", "2:0 2:2"],
    ["the index of a # address", "MOV 2 S:24; OTL B3/5; GRT #N7:0 5 OTE B3/9", "2:0 2:2"],
  ])("holds %s", (_, text, rungs) => expect(ladder(text).slice("B3/9")).toBe(rungs));
});

it("keeps apart the values that pass through one scratch word", () => {
  const { reaches } = ladder("MOV N7:0 N7:9; GRT N7:9 5 OTE B3/0; MOV N7:1 N7:9; GRT N7:9 5 OTE B3/1");
  expect([reaches("N7:0", "B3/0"), reaches("N7:0", "B3/1"), reaches("N7:1", "B3/0")]).toEqual([
    true,
    false,
    false,
  ]);
});

it("lets both values through where a condition chooses between them", () => {
  const { reaches } = ladder("MOV N7:0 N7:9; XIC B3/5 MOV N7:1 N7:9; GRT N7:9 5 OTE B3/0");
  expect([reaches("N7:0", "B3/0"), reaches("N7:1", "B3/0")]).toEqual([true, true]);
});

it("follows a value into the subroutine that it calls", () => {
  expect(ladder("GRT N7:0 5 JSR 3; OTL B3/1 / OTL B3/0").reaches("N7:0", "B3/0")).toBe(true);
  expect(ladder("GRT N7:0 5 JSR 3; OTL B3/1 / OTL B3/0").reaches("N7:0", "B3/1")).toBe(false);
});

it("finds the bit of a value that a contact examines behind a shift", () => {
  expect(ladder("BTD N7:0 8 B3:1 0 4; XIC B3:1/2 OTE B3/0").readers("N7:0")).toEqual([[1, "N7:0", 1 << 10]]);
});

it("takes a clamped result that no other rung reads as a use of the value", () => {
  expect(ladder("MUL N7:0 2 N7:9; GRT N7:9 100 MOV 100 N7:9").readers("N7:0")).toEqual([
    [0, "N7:0", WHOLE_WORD],
  ]);
});

it("takes a store through a moving pointer as a use of the value", () => {
  expect(ladder("ADD N7:1 1 N7:1; MOV N7:0 F8:[N7:1]; GRT F8:0 5.0 OTE B3/0").readers("N7:0")).toEqual([
    [1, "N7:0", WHOLE_WORD],
  ]);
});
