import { isDirect, WHOLE_WORD } from "@mvi71/plc-sim";
import type { SymbolicScan } from "@mvi71/plc-sim/symbolic";
import * as t from "@mvi71/plc-sim/terms";
import type { Term } from "@mvi71/plc-sim/terms";
import { plantOutputsOf } from "../../analysis/study/plant-outputs.js";
import type { Study } from "../../analysis/study/study.js";
import type { Point } from "../../hardware/rack/points/point.js";
import { toNumber } from "../../hardware/rack/points/point-row.js";
import type { PointInput } from "../../hardware/rack/points/point-value.js";
import { addressOfPoint } from "../../inspect/point-source.js";
import { type ExpectedValue, isComparison } from "../../scenario/expectation.js";

/** A point's having a value, as a condition on the end of a scan. */
export interface Goal {
  conditionOf(scan: SymbolicScan): Term;
  /** The point is the ladder's own, so it has the value only if the condition holds. Others may get it in other ways. */
  readonly isExact: boolean;
}

/** Where the ladder has a point's value. */
interface LadderValue {
  termOf(scan: SymbolicScan): Term;
  readonly isExact: boolean;
}

/** Undefined for a point that the ladder does not decide, such as a port's state, and for a row or a 32-bit value. */
export function goalOf(study: Study, point: Point, expected: ExpectedValue): Goal | undefined {
  if (point.name.trim().toLowerCase() === "plc.mode")
    return expected === "faulted" ? { conditionOf: ({ faults }) => faults, isExact: false } : undefined;
  const own = (point.length ?? 1) === 1 ? ladderValueOf(study, point) : undefined;
  if (!own) return undefined;
  const goal = (test: (value: Term, scan: SymbolicScan) => Term, isExact = true): Goal => ({
    conditionOf: (scan) => test(own.termOf(scan), scan),
    isExact: own.isExact && isExact,
  });
  const like = (value: Term, number: number): Term =>
    value.sort === "int"
      ? t.constant(number)
      : t.constant(value.sort === "bool" ? number : Math.fround(number), value.sort);
  const equals = (a: Term, b: Term): Term => (isReal(a) ? t.realEqual(a, b) : t.same(a, b));
  const equalTo = (input: PointInput): Goal | undefined => {
    const [number, ...others] = point.valuesOf(input);
    return typeof number === "number" && others.length === 0
      ? goal((value) => equals(value, like(value, number)))
      : undefined;
  };
  if (!isComparison(expected)) return equalTo(expected);
  if (expected.not !== undefined) {
    const opposite = equalTo(expected.not);
    return opposite && { ...opposite, conditionOf: (scan) => t.not(opposite.conditionOf(scan)) };
  }
  if (expected.equals !== undefined) {
    const otherPoint = study.rack.point(expected.equals);
    const other = otherPoint.row.kind === point.row.kind ? ladderValueOf(study, otherPoint) : undefined;
    return other && goal((value, scan) => equals(value, other.termOf(scan)), other.isExact);
  }
  const [min, max] = [expected.min, expected.max].map((bound) =>
    bound === undefined ? undefined : toNumber(bound),
  );
  if ((min ?? max) === undefined) return undefined;
  return goal((value) => {
    if (isReal(value))
      return t.all([
        min === undefined ? t.TRUE : t.realAtMost(like(value, min), value),
        max === undefined ? t.TRUE : t.realAtMost(value, like(value, max)),
      ]);
    const isUnsigned = Math.max(min ?? 0, max ?? 0) > 0x7fff;
    const number =
      value.sort === "bool"
        ? t.choose(value, 1, 0)
        : isUnsigned
          ? t.choose(t.less(value, 0), t.add(value, 0x10000), value)
          : value;
    return t.all([
      min === undefined ? t.TRUE : t.atMost(Math.ceil(min), number),
      max === undefined ? t.TRUE : t.atMost(number, Math.floor(max)),
    ]);
  });
}

function isReal({ sort }: Term): boolean {
  return sort !== "int" && sort !== "bool";
}

function ladderValueOf(study: Study, point: Point): LadderValue | undefined {
  const { program } = study.plan;
  const name = point.name.trim().toLowerCase();
  const address = addressOfPoint(program, point.name);
  if (address) {
    if (!isDirect(address) || address.indexed || !/^(bit|word|float)$/.test(address.kind)) return undefined;
    const at = program.layout.offsetOf(address);
    const termOf = ({ table }: SymbolicScan): Term => {
      if (address.kind === "float") return t.fromHalves(table.wordAt(at), table.wordAt(at + 1));
      return address.bit === undefined ? table.wordAt(at) : t.bitOf(table.wordAt(at), address.bit);
    };
    return { termOf, isExact: !name.startsWith("terminal.") && address.type !== "S" };
  }
  const { port, slave, table, address: register } = point.row.registers ?? {};
  const own =
    port && point.row.kind !== "number" ? `${port.name}.slave${slave!.id}.${table}:${register}` : name;
  const { at, mask, swapsBytes } =
    plantOutputsOf(study).find((one) => one.point.toLowerCase() === own.toLowerCase()) ?? {};
  if (at === undefined) return undefined;
  const termOf = (scan: SymbolicScan): Term => {
    const word = scan.table.wordAt(at);
    if (mask !== WHOLE_WORD) return t.bitOf(word, Math.log2(mask!));
    return swapsBytes ? t.eachBit((bit) => t.bitOf(word, bit ^ 8)) : word;
  };
  return { termOf, isExact: false };
}
