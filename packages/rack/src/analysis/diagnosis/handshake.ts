import { BlockId } from "@mvi71/module";
import { Subscription } from "rxjs";
import { sameSlot } from "../../hardware/backplane/slot.js";
import { keepWith } from "../../hardware/rack/per-rack.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { RackModule } from "../../hardware/rack/rack-module.js";

/** What the ladder has done for a module that is waiting to be configured. */
export interface Handshake {
  boots: number;
  /** When it was powered up or last ran. Undefined unless it is booting or being configured. */
  waitingSinceMs?: number | undefined;
  /** Its program was running or being configured when the last boot began. */
  isRestart?: boolean;
  /** When the last boot ended. */
  bootedAtMs?: number;
  lastRead?: { readonly control: string } | undefined;
  lastWrite?: { readonly control: string; readonly id: number; readonly timeMs: number } | undefined;
  /** BTWs in a row that were not the block asked for. */
  ignoredWrites: number;
  /** The BTW that brought block 9000, and its length. */
  configurationWrite?: { readonly control: string; readonly length: number };
}

/** Call it before power-up. It costs nothing once the module runs. */
export function watchHandshake(rack: Rack, { plan, device }: RackModule): Handshake {
  const handshake: Handshake = { boots: 0, ignoredWrites: 0 };
  const watch = keepWith(rack, { handshake, previous: device.state, listening: Subscription.EMPTY });
  device.state$.subscribe((state) => {
    if (state === "booting") handshake.isRestart = watch.previous !== "off";
    watch.previous = state;
    watch.listening.unsubscribe();
    const isWaiting = state === "booting" || state === "configuring";
    handshake.waitingSinceMs = isWaiting ? (handshake.waitingSinceMs ?? rack.timeMs) : undefined;
    if (state === "booting") handshake.boots++;
    if (state !== "configuring") return;
    handshake.bootedAtMs = rack.timeMs;
    Object.assign(handshake, { lastRead: undefined, lastWrite: undefined, ignoredWrites: 0 });
    watch.listening = rack.backplane.steps$.subscribe(({ phase, transfer }) => {
      if (phase !== "done" || !sameSlot(transfer, plan.slot)) return;
      const { control, length, direction } = transfer;
      if (direction === "read") return void (handshake.lastRead = { control });
      const id = transfer.words[0]!;
      handshake.lastWrite = { control, id, timeMs: rack.timeMs };
      handshake.ignoredWrites = id === device.requestedWriteId ? 0 : handshake.ignoredWrites + 1;
      if (id === BlockId.configuration) handshake.configurationWrite = { control, length };
    });
  });
  return handshake;
}
