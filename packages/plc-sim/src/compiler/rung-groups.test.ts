import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SELF_CONTAINED, UNINTERRUPTED, definitionOf } from "../instructions/table.js";
import { SETTLED } from "../runtime/settled-rungs.js";
import { Plc, programOf } from "../testing/plc.js";

const OPERANDS =
  `0 1 3 -1 32767 2.5 0.01 B3/0 B3/1 B3/2 B3/17 B3:0 S:0/2 S:10/14 N7:0 N7:1 N7:2 N7:3/1 N7:99 N7:[N7:4] #N7:1 #N7:98
  F8:0 F8:1 #F8:0 T4:0 T4:1 T4:2 T4:3 #T4:1 T4:0/DN T4:1/TT T4:2/EN T4:0.ACC T4:1.PRE C5:0 C5:0/DN C5:0.ACC R6:0`.split(
    /\s+/,
  );
const POKED =
  "B3:0 B3:1 N7:0 N7:1 N7:2 N7:3 N7:99 F8:0 F8:1 T4:0.ACC T4:1.PRE T4:2.ACC C5:0.ACC S:0 S:10 S:24".split(
    " ",
  );

const EMPTY = programOf("RET");
const parseAddress = (text) => EMPTY.parseAddress(text);

function arbitraryInstruction(mnemonic) {
  const choices = (spec) => {
    if (spec.kind === "expression") return ["N7:0 * N7:1", "( F8:0 | N7:2 ) + 1", "N7:3 - 1"];
    return OPERANDS.filter((text) => {
      if (spec.kind === "setting") return text !== "32767" && text !== "-1" && spec.read(text) !== undefined;
      if (/^[#A-Z]/.test(text)) return spec.accepts(parseAddress(text));
      return spec.takesConstant && (!text.includes(".") || spec.accepts(parseAddress("F8:0")));
    });
  };
  const places = definitionOf({ mnemonic }).operands.map((spec) => fc.constantFrom(...choices(spec)));
  return fc.tuple(...places).map((texts) => [mnemonic, ...texts].join(" "));
}

const any = (mnemonics) => fc.oneof(...mnemonics.map(arbitraryInstruction));
const rung = fc.oneof(
  {
    weight: 20,
    arbitrary: fc.tuple(
      any(["XIC", "XIO", "XIC", "GRT", "ONS"]),
      fc.oneof(
        any([...SELF_CONTAINED].filter((one) => one !== "LBL")),
        any(["OTE", "MOV", "TON", "RTO", "TOF", "RES"]),
      ),
    ),
  },
  fc.tuple(any(["XIC", "XIO"]), fc.constantFrom("MCR", "TON T4:[N7:4] 0.01 3 0")),
);
const rungs = fc.array(
  rung.map((parts) => `SOR ${parts.join(" ")} EOR`),
  { minLength: 3, maxLength: 9 },
);
const poke = fc.record({
  address: fc.constantFrom(...POKED),
  value: fc.constantFrom(0, 0, 1, 2, 3, 7, -1, 32767),
  scans: fc.integer({ min: 1, max: 14 }),
});

/** While it is observed, every rung is scanned. */
function bothWays(text, data = {}, options = {}) {
  const observed = new Plc(text, data, { coverage: true });
  observed.processor.observe({ reach() {} });
  return [new Plc(text, data, options), observed];
}

const isAnySettled = ({ processor }) => processor.machine.settled.waits.includes(SETTLED);

describe("skipping settled rungs", () => {
  it.each([false, true])("leaves the data table as scanning them all does, with coverage %s", (coverage) => {
    let [scans, scansWithSkips] = [0, 0];
    const check = (main, subroutine, pokes, bindAtStep) => {
      // File 3 is also the fault routine, which recovers.
      const text = `LADDER 2\n${main.join("\n")}\nSOR JSR 3 EOR\nLADDER 3\n${subroutine.join("\n")}\nSOR CLR S:11 EOR`;
      const [skipping, plain] = bothWays(text, { "S:29": 3 }, { coverage });
      const { machine, program } = skipping.processor;
      for (const [step, { address, value, scans: count }] of pokes.entries()) {
        if (step === bindAtStep) machine.files = program.compiled(coverage).boundTo(machine);
        for (let scan = 0; scan < count; scan++, scans++) {
          for (const plc of [skipping, plain]) plc.scan(scan === 0 ? { [address]: value } : {});
          const differing = skipping.processor.words.findIndex(
            (word, at) => word !== plain.processor.words[at],
          );
          if (differing >= 0) expect.fail(`Word ${differing} differs.`);
          if (isAnySettled(plain)) expect.fail("An observed rung was skipped.");
          if (isAnySettled(skipping)) scansWithSkips++;
        }
      }
      expect(skipping.processor.minorFaults).toEqual(plain.processor.minorFaults);
      if (!coverage) return;
      expect(skipping.processor.coverage()).toEqual(plain.processor.coverage());
      expect(skipping.processor.guesses).toEqual(plain.processor.guesses);
    };
    const pokes = fc.array(poke, { minLength: 20, maxLength: 20 });
    fc.assert(fc.property(rungs, rungs, pokes, fc.nat(30), check), { seed: 71, numRuns: 300 });
    expect(scansWithSkips).toBeGreaterThan(scans / 5);
  });

  it.each([
    ["a pointer", "XIC B3/0 MOV 5 N7:[N19:0]"],
    ["a pointer to its file", "XIC B3/0 MOV 5 N[N19:1]:0"],
    ["a long copy", "XIC B3/0 FLL 5 #N7:0 20"],
    ["a coil beside a call", "XIC B3/0 BST OTE N7:0/2 NXB JSR 4 BND"],
    ["a lone rung", "XIC B3/0 MOV 5 N7:0"],
    ["another group", "XIC B3/0 MOV 5 N7:0 EOR SOR XIC B3/4 OTE B3/5 EOR SOR XIC B3/6 OTE B3/7"],
  ])("sees in the same scan what %s has written since the scan began", (_, writer) => {
    const idle = (bit) =>
      [0, 1, 2].map((one) => `SOR XIC B10/${bit + one} OTE B11/${bit + one} EOR`).join(" ");
    const main = `${idle(0)} SOR JSR 4 EOR SOR ${writer} EOR SOR JSR 3 EOR`;
    const reader = `SOR NEQ N7:0 0 OTE B12/0 EOR ${idle(4)}`;
    const text = `DATA N7:30\nDATA N19:1\nLADDER 2\n${main}\nLADDER 3\n${reader}\nLADDER 4\nSOR RET EOR`;
    const plc = new Plc(text, { "N19:1": 7 }).scans(10);
    expect([isAnySettled(plc), plc.get("B12/0")]).toEqual([true, 0]);
    expect(plc.scan({ "B3/0": 1 }).get("B12/0")).toBe(1);
  });

  it("leaves the table as a plain scan does where active rungs hold their words in variables", () => {
    const plainRung = fc.tuple(
      any(["XIC", "XIO"]),
      fc.oneof(any(["OTE", "OTL", "OTU"]), any([...UNINTERRUPTED])),
    );
    const direct = plainRung.map((parts) => parts.join(" ")).filter((text) => !/[#[]/.test(text));
    const check = (texts, pokes) => {
      const all = ["XIO B3/40 OTE B3/40", "XIC B3/40 OTE B3/41", ...texts].map((one) => `SOR ${one} EOR`);
      const [holding, plain] = bothWays(all.join("\n"));
      const { machine, program } = holding.processor;
      for (const plc of [holding, plain]) plc.scans(3);
      machine.files = program.compiled(false).boundTo(machine);
      if (/\bb\d+=/.test(String(machine.files[2].run))) held++;
      for (const { address, value } of pokes) {
        for (const plc of [holding, plain]) plc.scan({ [address]: value });
        expect(holding.processor.words.join()).toBe(plain.processor.words.join());
      }
    };
    let held = 0;
    const property = fc.property(
      fc.array(direct, { minLength: 4, maxLength: 20 }),
      fc.array(poke, { minLength: 8 }),
      check,
    );
    fc.assert(property, { seed: 71, numRuns: 200 });
    expect(held).toBeGreaterThan(100);
  });

  const IDLE = "SOR XIC B3/8 OTE B3/9 EOR SOR XIC B3/10 OTE B3/11 EOR";

  it("shows an observer the rungs that had settled before it came", () => {
    const plc = new Plc(`SOR CLR N7:1 EOR ${IDLE}`, {}, { coverage: true });
    expect(isAnySettled(plc.scans(10))).toBe(true);
    const seen = [];
    plc.processor.observe({ reach: (rung, place) => place === 0 && seen.push(rung) });
    plc.scans(3);
    expect(seen).toEqual([0, 1, 2, 0, 1, 2, 0, 1, 2]);
  });

  it("still sets the arithmetic flags that a later rung reads", () => {
    const plc = new Plc(
      `SOR MOV -1 N7:0 EOR SOR XIC S:0/3 OTE B3/0 EOR SOR CLR N7:1 EOR ${IDLE} SOR XIC S:0/2 OTE B3/1 EOR`,
    );
    expect(isAnySettled(plc.scans(10))).toBe(true);
    expect(plc.all("B3/0 B3/1")).toEqual([1, 1]);
  });

  it("sets the overflow trap again after it is cleared", () => {
    const plc = new Plc(`SOR ADD 32767 1 N7:0 EOR ${IDLE}`).scans(10);
    expect(plc.scan({ "S:10": 0 }).get("S:10/14")).toBe(1);
  });

  it("keeps a timer with 1 s ticks running, though its words stand still between them", () => {
    const plc = new Plc(`SOR TON T4:0 1.0 2 0 EOR ${IDLE}`);
    expect(plc.scans(200).get("T4:0/DN")).toBe(0);
    expect(plc.scan().get("T4:0/DN")).toBe(1);
  });

  it.each([
    ["another timer instruction", "XIC B3/1 TON T4:0 1.0 2 0"],
    ["RES", "XIO B3/1 RES T4:0"],
  ])("lets %s clear the part of a tick that a timer has counted", (_, reset) => {
    // The first file hides the running timer from the second, whose words therefore stand still.
    const hide = "SOR COP #T4:0 #N7:10 3 EOR SOR FLL 0 #T4:0 1 EOR SOR JSR 3 EOR";
    const show = "SOR MOV N7:12 T4:0.ACC EOR SOR MOV 2 T4:0.PRE EOR SOR XIC N7:10/14 OTL T4:0/TT EOR";
    const both = bothWays(
      `LADDER 2\n${show} SOR RTO T4:0 1.0 2 0 EOR ${hide}\nLADDER 3\nSOR ${reset} EOR ${IDLE}`,
    );
    expect(both.map((plc) => plc.scans(300).get("N7:12"))).toEqual([0, 0]);
  });
});
