import { type Program, WHOLE_WORD } from "@mvi71/plc-sim";
import type { DataValue } from "../../analysis/study/data-map.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { named } from "../../inspect/address-names.js";
import type { Conditions } from "./conditions.js";
import type { Failure } from "./failures.js";
import { bitsOf } from "../../inspect/ranges.js";

export { named } from "../../inspect/address-names.js";
export { describeRungs } from "../../inspect/rung-lists.js";

/** The address of a word of the data table, or of its lowest bit in `mask`, as the program spells it. */
export function addressOf(program: Program, at: number, mask = WHOLE_WORD): string {
  const element = program.layout.elementAt(at);
  const isBit = mask !== WHOLE_WORD && element.kind === "word";
  return program.spell(isBit ? { ...element, kind: "bit", bit: bitsOf(mask)[0]! } : element);
}

/** Where the ladder has a value or, if it keeps no copy, where the slave does. */
export function ladderName(program: Program, { at, mask, point }: DataValue): string {
  return at === undefined ? point : named(program, addressOf(program, at, mask));
}

/** To a precision that the simulator can stand behind. */
export function roughly(ms: number): string {
  return ms < 95 ? "<0.1s" : `${Number((ms / 1000).toFixed(ms < 20_000 ? 1 : 0))}s`;
}

export function describeFailure(
  { modules }: RackPlan,
  { fault, module, rack, port, slave }: Failure,
): string {
  const device = modules
    .find(({ name }) => name === module)
    ?.ports[(port ?? 1) - 1]!.slaves?.find(({ id }) => id === slave)?.name;
  const titles = {
    backplane: "Backplane dead",
    btr: "No BTR completes",
    btw: "No BTW completes",
    checksum: "Checksum errors",
    rack: `Rack ${rack} lost`,
    program: "Program mode",
    boot: "Module boot",
    power: "Power cycle",
    cable: `Port ${port} cable cut`,
    silent: `Port ${port} slave ${slave} dead${device ? ` (${device})` : ""}`,
  };
  return titles[fault] + (module !== undefined && modules.length > 1 ? `, module ${module}` : "");
}

export function describeConditions({ scanTimeMs, transferTimeoutMs, level }: Conditions): string {
  if (scanTimeMs !== undefined) return `a scan of ${scanTimeMs}ms`;
  if (transferTimeoutMs !== undefined) return `a failure time of ${transferTimeoutMs}ms`;
  return level ? `the ${level} set of values in the slaves` : "transfers ending between rungs";
}
