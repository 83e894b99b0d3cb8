import { describeErrorCode } from "@mvi71/module";
import { formatDuration } from "../../base/duration.js";
import { at, InputError } from "../../base/input-error.js";
import { randomAt } from "../../base/random.js";
import { RepeatedProblems } from "../../base/repeated-problems.js";
import type { ListedPoint } from "../../files/register-map/read-point-list.js";
import { readNamedPoint, writeNamedPoint } from "../../hardware/field/named-point.js";
import { layoutOf } from "../../hardware/field/register-types.js";
import type { SlaveMemory } from "../../hardware/field/slave-memory.js";
import { Rack } from "../../hardware/rack/rack.js";
import type { PortPlan, RackPlan } from "../../hardware/rack/rack-plan.js";
import { isFloat, isScaled } from "./conversions.js";
import { byDevice, widthOf } from "./merge-points.js";
import type { ModuleSetup } from "./module-setup.js";
import type { FittedPoint } from "./write-ladder.js";

/** Each second round inverts the bits of the one before it, so every bit is seen both on and off. */
const ROUNDS = 4;
const STEP_MS = 100;
/** For the boot and the configuration. The commands get their timeouts on top of this. */
const START_MS = 30_000;
/** The test values stay below this, where a float still holds each whole number with room for a scale's rounding. */
const LARGEST_VALUE = 2 ** 20;
/** A few roundings of a single-precision float. */
const FLOAT_ERROR = 2 ** -21;

/**
 * Runs the fitted rack, gives every point values of its own at one end, and waits for them at the other. It
 * throws an error for the rows whose values do not arrive.
 */
export function provePoints(
  plan: RackPlan,
  moduleIndex: number,
  points: readonly FittedPoint[],
  { requests, configuration }: ModuleSetup,
  onProgress?: (done: number, total: number) => void,
): void {
  const rack = new Rack(withDevices(plan, moduleIndex, points));
  const ends = points.map((fitted) => new Ends(rack, moduleIndex, fitted));
  const passMs = requests.reduce((sum, { port }) => {
    const { retryCount, responseTimeoutMs, minCommandDelayMs } = configuration.ports[port - 1]!;
    return sum + (retryCount + 1) * responseTimeoutMs + minCommandDelayMs;
  }, 0);
  const patienceMs = START_MS + 2 * passMs;
  rack.setPower("on");
  for (let round = 0; round < ROUNDS; round++) {
    onProgress?.(round, ROUNDS);
    ends.forEach((one, index) => one.give(testValue(one.fitted.point, index, round)));
    const endMs = rack.timeMs + patienceMs;
    while (!ends.every((one) => one.agree())) {
      if (rack.timeMs >= endMs || rack.processor.fault) throw failure(rack, ends, patienceMs);
      rack.runFor(STEP_MS);
    }
  }
}

/** A link or a cable leads to devices that are not here, so simulated ones stand in for them. */
function withDevices(plan: RackPlan, moduleIndex: number, points: readonly FittedPoint[]): RackPlan {
  const module = plan.modules[moduleIndex]!;
  const devices = byDevice(points.map(({ point }) => point)).map(([first]) => first);
  const portPlan = (number: 1 | 2): PortPlan => {
    const port = module.ports[number - 1]!;
    const missing = devices.filter(
      (one) => one.port === number && !port.slaves?.some(({ id }) => id === one.slave),
    );
    if (missing.length === 0) return port;
    return { slaves: [...(port.slaves ?? []), ...missing.map(({ slave }) => ({ id: slave }))] };
  };
  return {
    ...plan,
    modules: plan.modules.with(moduleIndex, { ...module, ports: [portPlan(1), portPlan(2)] }),
  };
}

/** In engineering units. */
function testValue({ type, scale, offset }: ListedPoint, index: number, round: number): number {
  if (type === "bit") return Number(randomAt(round >> 1, index) < 0.5) ^ (round & 1);
  const [low, high] = layoutOf(type).range ?? [-Infinity, Infinity];
  const [from, to] = [Math.max(low, -LARGEST_VALUE), Math.min(high, LARGEST_VALUE)];
  const raw = from + Math.floor(randomAt(round, index) * (to - from));
  return (type === "float32" ? raw / 64 : raw) * scale + offset;
}

/** One point, in its device and in the data table. */
class Ends {
  private readonly memory: SlaveMemory;
  private readonly table: ReturnType<Rack["point"]>;
  private readonly good: ReturnType<Rack["point"]>;

  constructor(
    rack: Rack,
    moduleIndex: number,
    readonly fitted: FittedPoint,
  ) {
    const { port, slave, place, table, address } = fitted.point;
    this.memory = rack.modules[moduleIndex]!.ports[port - 1]!.slaves.slave(slave).memory;
    at(place, () => this.memory.requireRoom(table, address, widthOf(fitted.point)));
    this.table = rack.point(fitted.address);
    this.good = rack.point(fitted.good);
  }

  give(value: number): void {
    const { point } = this.fitted;
    if (point.access === "write") this.table.write(value);
    // Writing stops a value that the rack file keeps moving. A written point starts with the wrong one.
    const other = point.type === "bit" ? 1 - value : point.offset;
    writeNamedPoint(this.memory, point, point.access === "read" ? value : other);
  }

  /** The device's side is read each time, since another row may share its registers. */
  agree(): boolean {
    const { point } = this.fitted;
    if (this.good.read() !== 1) return false;
    const [inDevice, inTable] = [readNamedPoint(this.memory, point), this.table.read() as number];
    if (!isFloat(point)) return (inDevice & 0xffff) === (inTable & 0xffff);
    if (Object.is(Math.fround(inDevice), Math.fround(inTable))) return true;
    const isRounded = isScaled(point) || Math.abs(inDevice) > LARGEST_VALUE;
    return (
      isRounded && Math.abs(inDevice - inTable) <= FLOAT_ERROR * (Math.abs(inDevice) + Math.abs(point.offset))
    );
  }
}

function failure(rack: Rack, ends: readonly Ends[], waitedMs: number): InputError {
  const { fault } = rack.processor;
  if (fault) {
    const message = `Nothing was written, because the processor faulted before the points had moved: ${fault.cause} Run "mvi71 check" on the program.`;
    return new InputError([{ file: rack.plan.title, message }]);
  }
  const problems = new RepeatedProblems();
  for (const { fitted } of ends.filter((one) => !one.agree())) {
    const code = rack.get(fitted.error) as number;
    const cause =
      code === 0
        ? `It had not after ${formatDuration(waitedMs)}. Check that the program scans its main file, and that no rung overwrites ${fitted.address} through a pointer.`
        : `Its command got error ${code}: ${describeErrorCode(code)}. Check the row and --line against slave ${fitted.point.slave} in the rack file.`;
    problems.add(
      String(code),
      fitted.point.place,
      `Nothing was written, because this point did not move in the simulator. ${cause}`,
    );
  }
  return new InputError(problems.all);
}
