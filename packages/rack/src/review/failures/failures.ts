import { BlockId, CONTROL_REGISTER } from "@mvi71/module";
import { GROUPS_PER_RACK, isDirect, RACK_COUNT } from "@mvi71/plc-sim";
import { type DataPath, isSimulated } from "../../analysis/study/data-map.js";
import { formatDuration } from "../../base/duration.js";
import { formatSlot, octalDigits, type Slot } from "../../hardware/backplane/slot.js";
import { TRANSFER_FAULTS } from "../../hardware/faults/fault-kinds.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { PortNumber } from "../../hardware/rack-event.js";
import { cardSlots } from "../../inspect/other-slots.js";
import { type StepEntry, wait } from "../../scenario/script.js";

/** A slave can fall silent, or answer and still give no data. */
const SLAVE_FAILURES = ["silent", "exception", "bad-crc"] as const;

/**
 * Its keys are those of a scenario's `fault` step, so `rack` is written in octal digits. `master` and `button` break
 * nothing: they stand for an outside master's writes, and for pressing `point`.
 */
export interface Failure {
  readonly fault:
    | (typeof TRANSFER_FAULTS)[number]
    | (typeof SLAVE_FAILURES)[number]
    | "rack"
    | "program"
    | "boot"
    | "power"
    | "cable"
    | "master"
    | "button";
  readonly module?: string;
  readonly slot?: string;
  readonly rack?: number;
  readonly port?: PortNumber;
  readonly slave?: number;
  readonly point?: string;
}

export function sameFailure(a: Failure | undefined, b: Failure | undefined): boolean {
  return (
    a === b || (a?.fault === b?.fault && a?.slave === b?.slave && JSON.stringify(a) === JSON.stringify(b))
  );
}

/** The failures that a rack can have, from one that has run. Only `inFull` has each card's, and each kind of a slave's. */
export function listFailures(ran: Rack, paths: readonly DataPath[], inFull = false): Failure[] {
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
        ...slaves.flatMap((slave) =>
          SLAVE_FAILURES.slice(0, inFull ? undefined : 1).map((fault): Failure => ({
            fault,
            module,
            port,
            slave,
          })),
        ),
      ];
    }),
  );
  return [
    // Side-connect has no directions and no checksum: any of these stops all of it.
    ...modules.flatMap(({ name: module, sideConnect }) =>
      TRANSFER_FAULTS.slice(0, sideConnect === undefined ? undefined : 1).map((fault) => ({ fault, module })),
    ),
    ...remote.map((rack): Failure => ({ fault: "rack", rack: octalDigits(rack) })),
    ...(inFull ? cardSlots(ran.plan) : []).map((slot): Failure => ({
      fault: "backplane",
      slot: formatSlot(slot),
    })),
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

/** Whether a failure stops the transfers to a slot. A module goes by its name. */
export function stopsSlot(failure: Failure, slot: Slot | undefined, module?: string): boolean {
  if (failure.fault === "rack") return slot !== undefined && octalDigits(slot.rack) === failure.rack;
  if (!isAmongTransferFaults(failure)) return false;
  return failure.slot === undefined
    ? module === failure.module
    : slot !== undefined && formatSlot(slot) === failure.slot;
}

function isAmongTransferFaults({ fault }: Failure): boolean {
  return TRANSFER_FAULTS.some((one) => one === fault);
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
