import type { Rack } from "../../packages/rack/src/hardware/rack/rack.js";
import { editsOf } from "../../packages/rack/src/operate/edit-program.js";
import { digestOf } from "./digest.js";
import type { Run } from "./subject.js";

/** A rack's contents, by the name of each part. */
export type State = Map<string, ArrayLike<unknown>>;

export function dataTableOf({ processor: { program, words } }: Rack): Map<string, Int16Array> {
  return new Map(program.layout.files.map(({ name, start, end }) => [name, words.slice(start, end)]));
}

/** The module's counters are among its database words, and the clock has counted every event so far. */
export function stateOf({ rack, subject }: Pick<Run, "rack" | "subject">): State {
  const { clock, processor, faults, plan } = rack;
  const { device, ports } = rack.module();
  const registers = subject.registers.map((point) => [point, [rack.get(point)].flat()] as const);
  return new Map<string, ArrayLike<unknown>>([
    ["the clock", [clock.now(), clock.instant.events, clock.nextEventMs]],
    ["the processor", [processor.mode, processor.scanCount, JSON.stringify(editsOf(plan))]],
    ["the faults", [JSON.stringify(faults.active)]],
    ["the module", [device.state, ...ports.map((port) => port.device.state)]],
    [
      "the watchdogs",
      ports[0]!.slaves.all.flatMap(({ watchdog }) => [watchdog?.tripCount, watchdog?.remainingMs]),
    ],
    ["db", rack.get("db:0,L8000") as number[]],
    ...dataTableOf(rack),
    ...registers,
    ["the traffic so far", [digestOf(rack).value]],
  ]);
}

/** Words the first difference. */
export function changesBetween(wanted: State, actual: State): string | undefined {
  for (const name of new Set([...wanted.keys(), ...actual.keys()])) {
    const [was, is] = [wanted.get(name) ?? [], actual.get(name) ?? []];
    for (let index = 0; index < Math.max(was.length, is.length); index++)
      if (was[index] !== is[index]) return `item ${index} of ${name} is ${is[index]}, not ${was[index]}`;
  }
  return undefined;
}
