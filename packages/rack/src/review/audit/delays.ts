import { ACC, constantOf, does, EXTRA_RUNGS_FILE, formatAddress, isDirect, PRE, TIMER } from "@mvi71/plc-sim";
import { type Bits, commonBits } from "../../analysis/ladder/bits.js";
import { type LadderGraph, wholeWord } from "../../analysis/ladder/graph.js";
import type { Rack } from "../../hardware/rack/rack.js";

export const LEARNING_MS = 8000;
const LOOK_MS = 37;
/** A timer that gets this far in health is timing the process, and not a failure. */
const BUSY_MS = 5000;
const SLACK_MS = 500;

/** A timer of the ladder. */
export interface Delay {
  readonly address: string;
  readonly at: number;
  readonly tickMs: number;
  readonly isRetentive: boolean;
  /** A rung gives it a preset that is no constant. */
  readonly isAdjustable: boolean;
  /** The outputs and commands that it can change. */
  readonly drives: Bits;
  /** The furthest that it gets in health, if it times at all. */
  readonly usualMs?: number;
}

export function delaysOf(graph: LadderGraph, ends: Bits): Delay[] {
  const { uses, layout } = graph.program;
  return uses.flatMap(({ rung, instruction, address }): Delay[] => {
    const timer = does(instruction, "timer");
    if (!timer || address.type !== "T" || !isDirect(address) || rung.programFile === EXTRA_RUNGS_FILE)
      return [];
    return [
      {
        address: formatAddress(address),
        at: layout.offsetOf(address),
        tickMs: timer.tickUs / 1000,
        isRetentive: timer.delay === "retentive",
        isAdjustable: graph
          .writesAt(layout.offsetOf(address) + PRE)
          .some(
            ({ use }) =>
              !does(use.instruction, "timer", "reset") && constantOf(use.instruction) === undefined,
          ),
        drives: commonBits(graph.influenceOf([wholeWord(layout.offsetOf(address))]), ends),
      },
    ];
  });
}

/** Runs a healthy rack on, and gives the timers that may be waiting for a failure. */
export function learnDelays(rack: Rack, timers: readonly Delay[]): Delay[] {
  let delays = [...timers];
  for (let ms = 0; ms < LEARNING_MS; ms += LOOK_MS) {
    rack.runFor(LOOK_MS);
    delays = delays.map((delay) => {
      const elapsed = elapsedMs(rack, delay);
      return elapsed === undefined || elapsed <= (delay.usualMs ?? -1)
        ? delay
        : { ...delay, usualMs: elapsed };
    });
  }
  return delays.filter(({ usualMs = 0 }) => usualMs < BUSY_MS);
}

function elapsedMs({ processor: { words, mode } }: Rack, { at, tickMs }: Delay): number | undefined {
  return mode === "run" && words[at]! & TIMER.TT ? words[at + ACC]! * tickMs : undefined;
}

/** 0 unless it is timing, and has got further than it does in health. */
export function remainingMs(rack: Rack, delay: Delay): number {
  const { at, tickMs, usualMs = -Infinity } = delay;
  const elapsed = elapsedMs(rack, delay) ?? -Infinity;
  return elapsed > usualMs + SLACK_MS ? rack.processor.words[at + PRE]! * tickMs - elapsed : 0;
}
