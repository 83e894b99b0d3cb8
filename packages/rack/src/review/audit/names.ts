import { type Program, WHOLE_WORD } from "@mvi71/plc-sim";
import type { WordBits } from "../../analysis/ladder/bits.js";
import type { Source } from "../../analysis/study/sources.js";
import type { UsedValue } from "./value-twin.js";
import type { DataPath, DataValue } from "../../analysis/study/data-map.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { named, symbolOf } from "../../inspect/address-names.js";
import type { Conditions } from "./conditions.js";
import type { Failure } from "../failures/index.js";
import { bitsOf } from "../../inspect/ranges.js";

/** The address of a word of the data table, or of its lowest bit in `mask`, as the program spells it. */
export function addressOf(program: Program, at: number, mask = WHOLE_WORD): string {
  const [element, { address: word }] = [program.layout.elementAt(at), program.layout.valueAt(at)];
  if (mask === WHOLE_WORD) return program.spell(word.word ? word : element);
  return program.spell(word.kind === "word" ? { ...word, kind: "bit", bit: bitsOf(mask)[0]! } : element);
}

/** Where the ladder has a value or, if it keeps no copy, where the slave does. */
export function ladderName(program: Program, { at, mask, point }: DataValue): string {
  return at === undefined ? point : named(program, addressOf(program, at, mask));
}

/** The names of some outputs, commands and other words. A command goes by its slave's register. */
export function namesOfBits(
  program: Program,
  { paths }: { readonly paths: readonly DataPath[] },
  bits: readonly WordBits[],
): string[] {
  const written = paths.flatMap(({ reads, values }) => (reads ? [] : values));
  const names = bits.map(
    ({ at, mask }) =>
      written.find((one) => one.at === at && one.mask & mask)?.point ??
      named(program, addressOf(program, at, mask)),
  );
  return [...new Set(names)];
}

/** The address under which the rungs find a source, or its point if the ladder keeps no copy. */
export function addressOfSource(
  program: Program,
  source: Source,
  { readers }: Pick<UsedValue, "readers"> = source,
): string {
  if (!source.isKept || source.origin.kind === "rack") return source.point;
  return addressOf(program, (readers[0] ?? source.readers[0] ?? source).at, source.mask);
}

export function describeCommand({ portName, index, isEvent, slave }: DataPath): string {
  return isEvent ? `${portName}'s event for slave ${slave}` : `${portName} command ${index}`;
}

/** To a precision that the simulator can stand behind. */
export function roughly(ms: number): string {
  return ms < 95 ? "<0.1s" : `${Number((ms / 1000).toFixed(ms < 20_000 ? 1 : 0))}s`;
}

export function describeFailure(
  { modules, program }: RackPlan,
  { fault, module, slot, rack, port, slave, point }: Failure,
): string {
  const device = modules
    .find(({ name }) => name === module)
    ?.ports[(port ?? 1) - 1]!.slaves?.find(({ id }) => id === slave)?.name;
  const ofSlave = (what: string): string =>
    `Port ${port} slave ${slave} ${what}${device ? ` (${device})` : ""}`;
  const titles = {
    backplane: slot === undefined ? "Backplane dead" : `Card ${slot} dead`,
    btr: "No BTR completes",
    btw: "No BTW completes",
    checksum: "Checksum errors",
    rack: `Rack ${rack} lost`,
    program: "Program mode",
    boot: "Module boot",
    power: "Power cycle",
    cable: `Port ${port} cable cut`,
    silent: ofSlave("dead"),
    exception: ofSlave("exceptions"),
    "bad-crc": ofSlave("bad checksums"),
    master: `Port ${port} master writes`,
    button: point && `${symbolOf(program, point) || point} pressed`,
  };
  return titles[fault]! + (module !== undefined && modules.length > 1 ? `, module ${module}` : "");
}

export function describeConditions({ scanTimeMs, transferTimeoutMs }: Conditions): string {
  if (scanTimeMs !== undefined) return `a scan of ${scanTimeMs}ms`;
  if (transferTimeoutMs !== undefined) return `a failure time of ${transferTimeoutMs}ms`;
  return "transfers ending between rungs";
}
