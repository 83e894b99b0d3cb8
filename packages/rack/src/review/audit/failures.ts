import { BlockId, CONTROL_REGISTER } from "@mvi71/module";
import { GROUPS_PER_RACK, isDirect, RACK_COUNT } from "@mvi71/plc-sim";
import type { DataPath } from "../../analysis/study/data-map.js";
import { formatDuration } from "../../base/duration.js";
import { TRANSFER_FAULTS } from "../../hardware/faults/fault-kinds.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { PortNumber } from "../../hardware/rack-event.js";
import { type StepEntry, wait } from "../../scenario/script.js";
import { isSimulated } from "./test-values.js";

/** Its keys are those of a scenario's `fault` step, so `rack` is written in octal digits. */
export interface Failure {
  readonly fault:
    (typeof TRANSFER_FAULTS)[number] | "rack" | "program" | "boot" | "power" | "cable" | "silent";
  readonly module?: string;
  readonly rack?: number;
  readonly port?: PortNumber;
  readonly slave?: number;
}

export function octalDigits(rack: number): number {
  return Number(rack.toString(8));
}

/** Every failure that a rack can have, from one that has run. */
export function listFailures(ran: Rack, paths: readonly DataPath[]): Failure[] {
  const { program, modules } = ran.plan;
  const racks = new Set([
    ...[...program.blockTransfers, ...modules.flatMap(({ slot }) => slot ?? [])].map(({ rack }) => rack),
    ...program.uses.flatMap(({ address }) =>
      (address.type === "I" || address.type === "O") && isDirect(address)
        ? Math.floor(address.element / GROUPS_PER_RACK)
        : [],
    ),
  ]);
  const remote = [...racks].filter((rack) => rack > 0 && rack < RACK_COUNT).sort((a, b) => a - b);
  const onPorts = ran.modules.flatMap(({ name: module, ports }) =>
    ports.flatMap(({ number: port, device }): Failure[] => {
      const polled = paths.filter(
        (path) => path.module === module && path.port === port && isSimulated(ran, path),
      );
      const slaves = [...new Set(polled.map(({ slave }) => slave))].sort((a, b) => a - b);
      if (device.state === "disabled") return [];
      return [
        { fault: "cable", module, port },
        ...slaves.map((slave): Failure => ({ fault: "silent", module, port, slave })),
      ];
    }),
  );
  return [
    // Side-connect has no directions and no checksum: any of these stops all of it.
    ...modules.flatMap(({ name: module, sideConnect }) =>
      TRANSFER_FAULTS.slice(0, sideConnect === undefined ? undefined : 1).map((fault) => ({ fault, module })),
    ),
    ...remote.map((rack): Failure => ({ fault: "rack", rack: octalDigits(rack) })),
    { fault: "program" },
    ...modules.map(({ name: module }): Failure => ({ fault: "boot", module })),
    { fault: "power" },
    ...onPorts,
  ];
}

export function restartsModule({ fault }: Failure): boolean {
  return fault === "boot" || fault === "power";
}

/** Whether a failure of a cable or a slave cuts this path. */
export function cuts(
  failure: Failure,
  { module, port, slave }: Partial<Pick<DataPath, "module" | "port" | "slave">>,
): boolean {
  return (
    failure.port !== undefined &&
    module === failure.module &&
    port === failure.port &&
    (failure.slave ?? slave) === slave
  );
}

/** A short boot is a warm one. */
export function startSteps({ modules }: Rack["plan"], failure: Failure, isShort: boolean): StepEntry[] {
  const { fault, module } = failure;
  if (fault === "program") return [{ mode: "program" }];
  if (fault === "power") return [{ power: "off" }];
  if (fault !== "boot") return [{ ...failure }];
  const prefix = module === modules[0]!.name ? "" : `${module}.`;
  return [{ set: { [`${prefix}db:${CONTROL_REGISTER}`]: isShort ? BlockId.warmBoot : BlockId.coldBoot } }];
}

export function endSteps({ fault }: Failure): StepEntry[] {
  if (fault === "boot") return [];
  return [fault === "program" ? { mode: "run" } : fault === "power" ? { power: "on" } : { clear: fault }];
}

/** Starts a failure, and ends it after a time. A short run of checksum errors is a single one. With `isCleared`, a step ends it. */
export function failureSteps(
  plan: Rack["plan"],
  failure: Failure,
  lengthMs: number,
  isShort: boolean,
  isCleared = false,
): StepEntry[] {
  const [start] = startSteps(plan, failure, isShort);
  if (isCleared || !("fault" in start!)) return [start!, wait(lengthMs), ...endSteps(failure)];
  const isSingle = isShort && failure.fault === "checksum";
  return [{ ...start, ...(isSingle ? { count: 1 } : { for: formatDuration(lengthMs) }) }, wait(lengthMs)];
}
