import { type Address, isDirect, type Program, WHOLE_WORD } from "@mvi71/plc-sim";
import type { SymbolicScan } from "@mvi71/plc-sim/symbolic";
import { bitOf, constant, fromHalves, realEqual, same, type Term } from "@mvi71/plc-sim/terms";
import { type PlantOutput, plantOutputsOf } from "../../analysis/study/plant-outputs.js";
import type { Study } from "../../analysis/study/study.js";
import type { Point } from "../../hardware/rack/points/point.js";
import type { Scalar } from "../../hardware/rack/points/point-value.js";
import { addressOfPoint } from "../../inspect/point-source.js";

/** A point's having a value, as a condition on the end of a scan. */
export interface Goal {
  conditionOf(scan: SymbolicScan): Term;
  /** The point is the ladder's own, so it has the value only if the condition holds. Others may get it in other ways. */
  readonly isExact: boolean;
}

/** Undefined for a point that the ladder does not decide, such as a port's state. */
export function goalOf(study: Study, point: Point, value: Scalar): Goal | undefined {
  const { program } = study.plan;
  const name = point.name.trim().toLowerCase();
  if (name === "plc.mode")
    return value === "faulted" ? { conditionOf: ({ faults }) => faults, isExact: false } : undefined;
  if (typeof value !== "number") return undefined;
  const address = addressOfPoint(program, point.name);
  if (address) return tableGoal(program, address, value, !name.startsWith("terminal."));
  const { port, slave, table, address: register } = point.row.registers ?? {};
  const own =
    port && point.row.kind !== "number" ? `${port.name}.slave${slave!.id}.${table}:${register}` : name;
  const output = plantOutputsOf(study).find((one) => one.point.toLowerCase() === own.toLowerCase());
  return output?.at === undefined
    ? undefined
    : { conditionOf: (scan) => outputHas(scan, output, value), isExact: false };
}

function outputHas({ table }: SymbolicScan, { at, mask, swapsBytes }: PlantOutput, value: number): Term {
  const word = table.wordAt(at!);
  if (mask !== WHOLE_WORD) return same(bitOf(word, Math.log2(mask)), constant(value, "bool"));
  return same(word, swapsBytes ? (((value << 8) | ((value >> 8) & 0xff)) << 16) >> 16 : value);
}

function tableGoal({ layout }: Program, address: Address, value: number, isExact: boolean): Goal | undefined {
  if (!isDirect(address) || address.indexed) return undefined;
  const at = layout.offsetOf(address);
  const conditionOf = ({ table }: SymbolicScan): Term => {
    if (address.kind === "float")
      return realEqual(
        fromHalves(table.wordAt(at), table.wordAt(at + 1)),
        constant(Math.fround(value), "single"),
      );
    return address.bit === undefined
      ? same(table.wordAt(at), value)
      : same(bitOf(table.wordAt(at), address.bit), constant(value, "bool"));
  };
  return { conditionOf, isExact: isExact && address.type !== "S" };
}
