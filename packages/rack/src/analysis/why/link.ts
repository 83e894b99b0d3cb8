import type { Command } from "@mvi71/module";
import type { Instruction, Rung } from "@mvi71/plc-sim";
import type { Slot } from "../../hardware/backplane/slot.js";
import type { RackModule } from "../../hardware/rack/rack-module.js";
import type { RackPort } from "../../hardware/rack/rack-port.js";
import type { CommandCause, TransferCause } from "./why.js";

const GAP_DECAY = 0.95;
const GAPS_UNTIL_OVERDUE = 3;

/** When a link carries data, and how often it has done so lately. */
export class Pulse {
  lastMs = -1;
  private gapMs = 0;

  get hasBeaten(): boolean {
    return this.lastMs >= 0;
  }

  beat(nowMs: number): void {
    if (this.lastMs >= 0) this.gapMs = Math.max(nowMs - this.lastMs, this.gapMs * GAP_DECAY);
    this.lastMs = nowMs;
  }

  /** What has happened only once is never overdue. */
  overdueMs(leastMs: number): number {
    return this.gapMs > 0 ? this.lastMs + Math.max(leastMs, GAPS_UNTIL_OVERDUE * this.gapMs) : Infinity;
  }

  /** It has beaten more than once, and the next beat is not yet overdue. */
  isRegular(nowMs: number): boolean {
    return this.gapMs > 0 && !this.isOverdue(nowMs, 0);
  }

  isOverdue(nowMs: number, leastMs: number): boolean {
    return nowMs > this.overdueMs(leastMs);
  }
}

export interface RungLink {
  readonly kind: "rung";
  readonly pulse: Pulse;
  readonly rung: Rung;
  readonly instruction: Instruction;
}

export interface TransferLink {
  readonly kind: "transfer";
  readonly pulse: Pulse;
  readonly slot: Slot;
  readonly module: RackModule | undefined;
  readonly cause: TransferCause;
}

export interface CommandLink {
  readonly kind: "command";
  readonly pulse: Pulse;
  readonly module: RackModule;
  readonly port: RackPort;
  readonly cause: CommandCause;
  command: Command;
  /** Its last request has not reached the slave. */
  isUndelivered: boolean;
}

/** Something that keeps writing, and so can stop. */
export type Link =
  | RungLink
  | TransferLink
  | CommandLink
  | { readonly kind: "side-connect"; readonly pulse: Pulse; readonly module: RackModule }
  | {
      readonly kind: "outside-master";
      readonly pulse: Pulse;
      readonly module: RackModule;
      readonly port: RackPort;
    };
