import { CONFIG_WORD_COUNT, type Configuration } from "@mvi71/module";
import type { ProcessorMode } from "@mvi71/plc-sim";
import type { Slot } from "../../hardware/backplane/slot.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { RackModule } from "../../hardware/rack/rack-module.js";
import { atSlot, type FindingPlace } from "../../inspect/finding.js";
import { addressAt } from "../../inspect/ranges.js";
import { bufferOf } from "../study/block-log.js";
import { atConfigurationWord } from "../study/setup.js";
import { type Direction, rungAimedAt, rungOfControl, slotsAimedAt } from "./aimed-transfers.js";
import type { Handshake } from "./handshake.js";

/** A ladder may boot its module once or twice on purpose. */
const MOST_BOOTS = 3;
/** A ladder may send what it had ready before it sees what the module asks for. */
const MOST_IGNORED_WRITES = 2;
/** A module that has waited this long is not merely starting. */
const PATIENCE_MS = 4000;
/** Until this long after a boot, a rung is not to blame for a transfer that has yet to complete. */
const FIRST_TRANSFERS_MS = 500;

/** What keeps the configuration from the module, whatever the ladder does. */
export type Obstacle =
  | { readonly kind: "not-in-run"; readonly mode: ProcessorMode }
  | { readonly kind: "fault"; readonly fault: Rack["faults"]["active"][number] }
  | { readonly kind: "rack-inhibited"; readonly rack: number };

/** How far the ladder's transfers have got. */
export type HandshakeCause = { readonly place: FindingPlace } & (
  | { readonly kind: "no-transfer"; readonly direction: Direction; readonly others: readonly Slot[] }
  | { readonly kind: "transfer-never-runs"; readonly direction: Direction; readonly slot: Slot }
  | { readonly kind: "configuring"; readonly wanted: number }
  | {
      readonly kind: "block-never-sent";
      readonly wanted: number;
      readonly sent: number;
      /** The addresses of the ID that the BTR asks for, and of the one that the BTW carries. */
      readonly askedAt: string;
      readonly sentAt: string;
    }
);

/** Why a module is not at work. */
export type NoStartCause =
  | { readonly kind: "no-slot" | "all-zeros" | "exited" | "failed" | "no-disk" | "side-connect-pending" }
  | { readonly kind: "booting"; readonly isRestart: boolean }
  | { readonly kind: "reboots"; readonly boots: number }
  | ({ readonly kind: "invalid-word"; readonly place: FindingPlace } & Configuration["problems"][number])
  | { readonly kind: "short-write"; readonly name: string; readonly control: string; readonly length: number }
  | Obstacle
  | HandshakeCause;

/** Gives the offsets of a module's configuration words. It may rehearse, so it is asked only about a bad word. */
type ConfigurationOffsets = () => readonly (number | undefined)[];

/** Nothing if the module is at work, or has no power. */
export function whyNotStarted(
  rack: Rack,
  module: RackModule,
  handshake: Handshake,
  offsets: ConfigurationOffsets,
): NoStartCause[] {
  const { device, plan } = module;
  if (!plan.slot) return [{ kind: "no-slot" }];
  const booting: NoStartCause = { kind: "booting", isRestart: handshake.isRestart === true };
  switch (device.state) {
    case "running":
      return device.configuration!.words.some((word) => word !== 0) ? [] : [{ kind: "all-zeros" }];
    case "off":
      return [];
    case "exited":
    case "failed":
      return [{ kind: device.state }];
    case "booting":
      return [rebootCause(handshake) ?? booting];
    case "configuring": {
      if (module.diskFault.active && plan.sideConnect !== undefined && device.sideConnectFile === undefined)
        return [{ kind: "no-disk" }];
      if (device.configuration?.problems.length)
        return badWords(rack, device.configuration, handshake, offsets);
      const cause: NoStartCause =
        obstacleTo(rack, module) ??
        (plan.sideConnect === undefined
          ? handshakeCause(rack, module, handshake)
          : { kind: "side-connect-pending" });
      const isEarly = rack.timeMs - (handshake.bootedAtMs ?? -Infinity) < FIRST_TRANSFERS_MS;
      return [cause.kind === "transfer-never-runs" && isEarly ? (rebootCause(handshake) ?? booting) : cause];
    }
  }
}

/** It has stopped, or has been starting for too long. */
export function isStuck({ timeMs }: Rack, { device, plan }: RackModule, handshake: Handshake): boolean {
  const waitedMs = timeMs - (handshake.waitingSinceMs ?? timeMs);
  return (
    plan.slot !== undefined &&
    (device.state === "exited" || device.state === "failed" || waitedMs > PATIENCE_MS)
  );
}

export function rebootCause({ boots }: Handshake): NoStartCause | undefined {
  return boots > MOST_BOOTS ? { kind: "reboots", boots } : undefined;
}

export function obstacleTo({ processor, faults }: Rack, module: RackModule): Obstacle | undefined {
  if (processor.mode !== "run") return { kind: "not-in-run", mode: processor.mode };
  const { slot, sideConnect } = module.plan;
  const fault = faults.active.find((one) => faults.strikes(one, slot));
  if (fault) return { kind: "fault", fault };
  const isInhibited = slot && sideConnect === undefined && processor.racks.isInhibited(slot.rack, slot.group);
  return isInhibited ? { kind: "rack-inhibited", rack: slot.rack } : undefined;
}

/** For a module that has a slot, and waits for block transfers. */
export function handshakeCause(
  { processor, timeMs }: Rack,
  { plan, device }: RackModule,
  { lastRead, lastWrite, ignoredWrites }: Handshake,
): HandshakeCause {
  const { program } = processor;
  const slot = plan.slot!;
  if (!lastRead || !lastWrite) {
    const direction = lastRead ? "write" : "read";
    const rung = rungAimedAt(program, slot, direction);
    return rung
      ? { kind: "transfer-never-runs", place: rung, direction, slot }
      : { kind: "no-transfer", place: atSlot(slot), direction, others: slotsAimedAt(program, direction) };
  }
  const place = rungOfControl(program, lastWrite.control, "write");
  const wanted = device.requestedWriteId ?? 0;
  if (ignoredWrites <= MOST_IGNORED_WRITES && timeMs - lastWrite.timeMs <= PATIENCE_MS)
    return { kind: "configuring", place, wanted };
  const wordOf = (control: string, word: number): string => {
    const buffer = bufferOf(processor, control);
    return buffer === undefined
      ? `word ${word} of the data of ${control}`
      : addressAt(program, buffer + word);
  };
  return {
    kind: "block-never-sent",
    place,
    wanted,
    sent: lastWrite.id,
    askedAt: wordOf(lastRead.control, 1),
    sentAt: wordOf(lastWrite.control, 0),
  };
}

function badWords(
  { processor: { program, words } }: Rack,
  configuration: Configuration,
  { configurationWrite }: Handshake,
  offsets: ConfigurationOffsets,
): NoStartCause[] {
  const wordsSent = Math.min(CONFIG_WORD_COUNT, (configurationWrite?.length ?? Infinity) - 1);
  return configuration.problems.map((problem): NoStartCause => {
    const { offset, name } = problem;
    if (offset >= wordsSent) return { kind: "short-write", name, ...configurationWrite! };
    // This run may have taken another path than the rehearsal, so a word with another value is not blamed.
    const at = offsets()[offset];
    const holdsIt = at !== undefined && words[at] === configuration.words[offset];
    const place = atConfigurationWord(program, offset, holdsIt ? at : undefined);
    return { kind: "invalid-word", place, ...problem };
  });
}
