import type { Rack } from "@mvi71/rack";
import {
  type Address,
  addressNames,
  isDirect,
  LED_NAMES,
  pollsOf,
  type Program,
  type RackModule,
} from "@mvi71/rack/inspect";

/** A point that can be searched for, or completed to. Its symbol and description may be empty. */
export interface KnownPoint {
  readonly point: string;
  readonly symbol: string;
  readonly description: string;
}

const ofPrograms = new WeakMap<Program, readonly KnownPoint[]>();

/** A symbol that stands alone for an address, or else nothing. A timer's bit keeps its ending, as in `DELAY/DN`. */
export function wholeSymbol(program: Program, address: Address): string {
  const { symbol } = addressNames(program, address);
  if (symbol === "" || program.symbolAt(address)) return symbol;
  return symbol + (/[./]\w+(\[\d+\])?$/.exec(program.spell(address))?.[0] ?? "");
}

/** Every address that has a symbol, and every other that the ladder names. */
function programPoints(program: Program): readonly KnownPoint[] {
  if (!ofPrograms.has(program)) {
    const addresses = [
      ...program.symbols.map(({ address }) => program.findAddress(address)),
      ...program.uses.map(({ operand }) => operand.storedAt ?? operand.address),
    ];
    const byPoint = new Map<string, KnownPoint>();
    for (const address of addresses) {
      if (!address || !isDirect(address)) continue;
      const plain = { ...address, indexed: false };
      const point = program.spell(plain);
      if (!byPoint.has(point))
        byPoint.set(point, { point, ...addressNames(program, plain), symbol: wholeSymbol(program, plain) });
    }
    ofPrograms.set(program, [...byPoint.values()]);
  }
  return ofPrograms.get(program)!;
}

function known(point: string, description: string): KnownPoint {
  return { point, symbol: "", description };
}

function modulePoints({ pointPrefix: prefix, ports }: RackModule): KnownPoint[] {
  return [
    known(`${prefix}db:0`, "The first word of the module's database"),
    known(`${prefix}module.state`, "Whether the module is running"),
    known(`${prefix}module.failures`, "Successive backplane failures"),
    ...LED_NAMES.map((led) => known(`${prefix}led.${led}`, `The module's ${led} light`)),
    ...ports.flatMap(({ name, device }) => [
      known(`${name}.state`, "Whether the port is running"),
      known(`${name}.sent`, "Frames that the port has sent"),
      ...device.commands.map((_, index) =>
        known(`${name}.error:${index}`, `The error code of command ${index}`),
      ),
    ]),
  ];
}

/** The points of the slaves' register maps, and the first register of each command. */
function slavePoints(module: RackModule): KnownPoint[] {
  return module.ports.flatMap((port) =>
    port.slaves.all.flatMap((slave) => {
      const device = slave.name ?? `Slave ${slave.id}`;
      const named = slave.points.filter(({ name }) => name !== "").map(({ name }) => `.${name}`);
      const polled = pollsOf(module, port, slave.id).flatMap(({ first }) =>
        first ? `.${first.table}:${first.address}` : [],
      );
      return [...new Set([...named, ...polled])].map((tail) =>
        known(`${port.name}.slave${slave.id}${tail}`, device),
      );
    }),
  );
}

export function knownPoints({ plan, modules }: Rack, withSlaves: boolean): KnownPoint[] {
  return [
    ...programPoints(plan.program),
    known("plc.mode", "The processor's mode"),
    known("led.IO", "The processor's I/O light"),
    ...modules.flatMap(modulePoints),
    ...(withSlaves ? modules.flatMap(slavePoints) : []),
  ];
}
