import { seededRandom } from "../../../packages/rack/src/base/random.js";

const WIDTHS = { bit: 1, int16: 1, uint16: 1, int32: 2, uint32: 2, float32: 2 };
const FIRST_NUMBERS = { coil: 1, discrete: 10001, input: 30001, holding: 40001 };
const ORDERS = ["ABCD", "CDAB", "BADC", "DCBA"];

interface RandomPoint {
  name: string;
  port: number;
  slave: number;
  table: keyof typeof FIRST_NUMBERS;
  address: number;
  type: keyof typeof WIDTHS;
  order: string;
  scale: number;
  access: "read" | "write";
  /** What the tests put in its registers, before the scale. */
  raw: number;
}

/** Points of every kind, in runs with gaps between them, and in no order. */
export function randomPoints(seed: number, count: number, devices: number, ports = 2): RandomPoint[] {
  const random = seededRandom(seed);
  const below = (limit: number): number => Math.floor(random() * limit);
  const pick = <Item>(items: readonly Item[]): Item => items[below(items.length)]!;
  const ends = new Map<string, number>();
  const points = Array.from({ length: count }, (_, index): RandomPoint => {
    const device = index % devices;
    const table = pick(["holding", "holding", "holding", "input", "coil", "discrete"] as const);
    const isBit = table === "coil" || table === "discrete";
    const access = (table === "holding" || table === "coil") && random() < 0.3 ? "write" : "read";
    const type = isBit ? "bit" : pick(["int16", "uint16", "int32", "uint32", "float32"] as const);
    const run = `${device} ${table} ${access}`;
    const address =
      (ends.get(run) ?? (access === "write" ? 5000 : 0) + below(2000)) + (random() < 0.1 ? 3 : 0);
    ends.set(run, address + WIDTHS[type]);
    const raw = {
      bit: 1,
      int16: below(65536) - 32768,
      uint16: below(65536),
      int32: below(2 ** 21) - 2 ** 20,
      uint32: below(2 ** 21),
      float32: (below(2 ** 16) - 2 ** 15) / 8,
    }[type];
    const [order, scale] = [WIDTHS[type] > 1 ? pick(ORDERS) : "", isBit ? 1 : pick([1, 1, 1, 0.5, 0.25])];
    // The same addresses are used on both ports.
    const [port, slave] = [1 + (device % ports), 1 + Math.floor(device / ports)];
    return { name: `Point_${index}`, port, slave, table, address, type, order, scale, access, raw };
  });
  return points.sort(() => random() - 0.5);
}

export function csvOf(points: readonly RandomPoint[]): string {
  const rows = points.map(({ name, port, slave, table, address, type, order, scale, access }) => {
    const number = String(FIRST_NUMBERS[table] + address).padStart(5, "0");
    return [name, port, slave, number, type, order, scale === 1 ? "" : scale, access].join();
  });
  return ["Name,Port,Slave,Address,Type,Word order,Scale,Access", ...rows, ""].join("\n");
}

/** Node's Buffer encodes the value, so that the expected words owe nothing to the simulator. A is the highest byte. */
export function wordsOf({ type, order, raw }: Pick<RandomPoint, "type" | "order" | "raw">): number[] {
  if (WIDTHS[type] === 1) return [(raw << 16) >> 16];
  const bytes = Buffer.alloc(4);
  if (type === "float32") bytes.writeFloatBE(raw);
  else bytes.writeInt32BE(raw | 0);
  const wire = Buffer.from([...order].map((letter) => bytes["ABCD".indexOf(letter)]!));
  return [wire.readInt16BE(0), wire.readInt16BE(2)];
}
