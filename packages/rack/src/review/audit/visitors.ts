import { CONTROL_REGISTER, FunctionCode, PortType } from "@mvi71/module";
import { comparisonsOf, operandsIn } from "@mvi71/plc-sim";
import type { LadderGraph } from "../../analysis/ladder/graph.js";
import { readersOf } from "../../analysis/ladder/readers.js";
import { moduleFilled } from "../../analysis/study/module-filled.js";
import { PRESS_MS, requestButtonsOf } from "../../analysis/study/queued-commands.js";
import type { PortSetup } from "../../analysis/study/setup.js";
import type { ModuleStudy, Study } from "../../analysis/study/study.js";
import { holds } from "../../inspect/ranges.js";
import { type StepEntry, wait } from "../../scenario/script.js";
import type { Failure } from "../failures/index.js";
import { addressOf } from "./names.js";

/** A word that a master wrote gets this long to reach the ladder, for each block in the cycle. */
const BLOCK_MS = 100;
const EXTREMES = [-1, 0x7fff];
/** The last two are the values of a flag. */
const VALUES = [...EXTREMES, 1, 0];
const ROUND_ADDRESSES = [0, 100, 1000, 7000];
const MOST_ADDRESSES = 60;
const ROW_LENGTH = 30;

/** Somebody who acts on a rack that has not failed: a master that writes on a slave port, or an operator at a button. */
export interface Visitor {
  readonly failure: Failure;
  /** Each is some scenario steps. They are played one after another. */
  readonly deeds: readonly (readonly StepEntry[])[];
  /** Each leaves a wild value in every word, for the plant to come upon later. */
  readonly settings?: readonly (readonly StepEntry[])[];
}

export function visitorsOf(study: Study): Visitor[] {
  return study.modules.flatMap((seen) => [
    ...seen.setup!.ports.flatMap((port) =>
      port.config.role === "slave" && !port.farEnd ? masterOn(study, seen, port) : [],
    ),
    ...buttonsOf(study, seen),
  ]);
}

function masterOn(
  { graph }: Study,
  { module, setup, addresses }: ModuleStudy,
  { number: port, config }: PortSetup,
): Visitor {
  const { readArea, writeArea } = setup!;
  const arrivalMs = BLOCK_MS * (2 + Math.ceil(Math.max(readArea.count, writeArea.count) / 60));
  const write = (code: number, address: number, values: readonly number[]): StepEntry[] => [
    { request: { module: module.name, port, slave: config.slaveId, function: code, address, values } },
    wait(arrivalMs),
  ];
  const failure = { fault: "master", module: module.name, port } as const;
  if (config.type === PortType.slave || module.plan.sideConnect !== undefined) {
    const filled = moduleFilled(setup!);
    const read = addresses.read.flatMap((at, index) => {
      const word = readArea.start + index;
      const address = word - config.holdingOffset;
      const isRead =
        at !== undefined &&
        address >= 0 &&
        !filled.some((range) => holds(range, word)) &&
        readersOf(graph, at).length > 0;
      return isRead ? address : [];
    });
    const put = (address: number, value: number): StepEntry[] =>
      write(FunctionCode.writeRegister, address, [value]);
    return {
      failure,
      deeds: read.flatMap((address) => VALUES.map((value) => put(address, value))),
      settings: EXTREMES.map((value) => read.flatMap((address) => put(address, value))),
    };
  }
  const near = (offset: number): number[] =>
    [...new Set([...ROUND_ADDRESSES, ...limitsOf(graph).map((limit) => limit - offset)])].filter(
      (address) =>
        address >= 0 &&
        address <= 0xffff - ROW_LENGTH &&
        !holds({ start: address + offset, count: ROW_LENGTH }, CONTROL_REGISTER),
    );
  const deeds = [
    ...near(config.holdingOffset).flatMap((address) => [
      write(FunctionCode.writeRegister, address, [1]),
      write(FunctionCode.writeRegisters, address, Array<number>(ROW_LENGTH).fill(1)),
    ]),
    ...near(config.bitOutputOffset * 16).flatMap((address) => [
      write(FunctionCode.writeCoil, address, [1]),
      write(FunctionCode.writeCoils, address, Array<number>(ROW_LENGTH).fill(1)),
    ]),
    ...Array.from({ length: ROW_LENGTH }, (_, address) =>
      VALUES.map((value) => write(FunctionCode.writeRegister, address, [value])),
    ).flat(),
  ];
  return { failure, deeds };
}

/** The numbers at which a pointer's write may go wrong: the ends of the files that pointers reach, and the limits that the same program files test. */
function limitsOf({ program }: LadderGraph): number[] {
  const pointed = program.uses.filter(
    ({ isCertain, access, address }) => !isCertain && access !== "read" && typeof address.file === "number",
  );
  const ends = pointed.flatMap(({ address }) => {
    const length = program.layout.file(address.file as number)?.length ?? 0;
    return address.bit === undefined ? length : [length, 16 * length];
  });
  const files = new Set(pointed.map(({ rung }) => rung.programFile));
  const limits = program.uses.flatMap(({ rung, instruction }) =>
    files.has(rung.programFile)
      ? comparisonsOf(instruction).flatMap(({ operator, sides }) =>
          operator === "="
            ? []
            : sides.flatMap(operandsIn).flatMap(({ value }) => (Number.isInteger(value) ? value! : [])),
        )
      : [],
  );
  return [...new Set([...ends, ...limits].flatMap((limit) => [limit - 1, limit, limit + 1]))].slice(
    0,
    MOST_ADDRESSES,
  );
}

function buttonsOf(study: Study, seen: ModuleStudy): Visitor[] {
  const [{ graph }, { module }] = [study, seen];
  return requestButtonsOf(study, seen).map(({ at, mask }) => {
    const point = addressOf(graph.program, at, mask);
    const press = [{ set: { [point]: 1 } }, wait(PRESS_MS), { set: { [point]: 0 } }, wait(PRESS_MS)];
    const inFailure = [{ fault: "backplane", module: module.name, for: "5s" }, ...press, wait(5000)];
    return { failure: { fault: "button", module: module.name, point }, deeds: [press, press, inFailure] };
  });
}
