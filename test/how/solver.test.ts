import { Cells, LONGEST_WAIT_US, SymbolicScan } from "@mvi71/plc-sim/symbolic";
import * as t from "@mvi71/plc-sim/terms";
import { afterAll, expect, test } from "vitest";
import { programOf } from "../../packages/plc-sim/src/testing/plc.js";
import { Dice, ladderText } from "../../packages/plc-sim/src/testing/random-ladder.js";
import { Budget } from "../../packages/rack/src/analysis/search/budget.js";
import { Solver } from "../../packages/rack/src/analysis/search/solver.js";

const solver = new Solver(new Budget({ effort: 100 }));
afterAll(() => solver.close());

const EDGES = [0, 1, -1, 2, -3, 5, 7, 100, 32767, -32768, 16256, -16384, 17224, 32640, 9999];

test.each([
  "ADD N7:0 N7:1 N7:2 SUB N7:0 N7:1 N7:3 MUL N7:0 N7:1 N7:4",
  "DIV N7:0 N7:1 N7:2 CPT N7:3 N7:0 MOD N7:1",
  "CPT N7:2 ( N7:0 | N7:1 ) * 3",
  "ADD F8:0 N7:0 N7:2 SUB F8:0 F8:1 N7:3 LIM F8:0 N7:1 F8:1 OTE B3/0",
  "MUL F8:0 N7:0 F8:1 COP #F8:1 #N7:2 1 DIV N7:0 N7:1 F8:0",
  "MVM N7:0 N7:1 N7:2 BTD N7:0 3 N7:3 5 6 NEQ F8:0 N7:0 OTE B3/0",
  "XIC B3/0 BST TON T4:0 0.01 5 0 NXB RTO T4:1 1.0 5 0 NXB CTD C5:0 3 0 BND",
])("Z3 reads the terms of %s as the evaluator does", async (rung) => {
  const program = programOf(ladderText({ 2: [rung] }));
  const loaded = { program, words: program.createDataTable() };
  const cells = new Cells([loaded]);
  const scan = new SymbolicScan(cells, loaded, {
    elapsedUs: cells.space.variable("elapsed", t.between(0, LONGEST_WAIT_US)),
  });
  scan.scan(t.FALSE, false);
  const results = [...scan.table.written].map((at) => scan.table.wordAt(at));
  const dice = new Dice(71);
  for (let count = 0; count < 8; count++) {
    const values = new Map(
      t
        .variablesIn(results)
        .map((one) => [
          one,
          one.high > 32767 || one.name.endsWith("Us")
            ? (dice.below(1000) * 1234) % one.high
            : Math.max(one.low, one.sort === "bool" ? dice.below(2) : dice.pick(EDGES)),
        ]),
    );
    const evaluator = new t.Evaluator(results).runWith((one) => values.get(one));
    // The solver knows nothing of a NaN's bits, of a huge float's low word, or of a quotient's wrapping.
    const isKnown = (term) =>
      !t
        .partsInOrder([term])
        .some(
          (part) =>
            part.sort !== "int" &&
            part.sort !== "bool" &&
            part.operation?.smt &&
            !(Math.abs(evaluator.get(part)) < 32768),
        );
    const isSo = t.all([...values].map(([one, value]) => t.same(one, t.constant(value, one.sort))));
    const isOtherwise = t.any(results.filter(isKnown).map((term) => t.differ(term, evaluator.get(term))));
    expect((await solver.ask(t.and(isSo, isOtherwise), "solver")).kind, [...values.values()].join()).toBe(
      "none",
    );
    const found = (await solver.ask(isSo, "solver")).values;
    expect([...values.keys()].map((one) => found.get(one))).toEqual([...values.values()]);
  }
});

test("a solver that cannot load gives no answer, and says why", async () => {
  const broken = new Solver(new Budget(), () => Promise.reject(new Error("Out of memory")));
  const space = new t.Space();
  const [a, b] = ["a", "b"].map((name) => space.variable(name, t.WORD));
  expect(await broken.solve(t.and(t.less(a, b), t.less(b, a)), "proof")).toEqual({
    kind: "unknown",
    obstacle: { kind: "no-solver", cause: "Out of memory" },
  });
  expect((await broken.solve(t.less(a, b), "proof")).kind).toBe("found");
});
