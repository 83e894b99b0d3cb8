// An old reading passes for a new one if an alarm that shut it out clears while the failure lasts.
import { type Bits, commonBits, has, spanOf, unionOf, type WordBits } from "../../analysis/ladder/bits.js";
import { buttonsFor } from "../../analysis/ladder/buttons.js";
import { graphOf } from "../../analysis/ladder/graph.js";
import { PRESS_MS } from "../../analysis/study/queued-commands.js";
import type { Program } from "@mvi71/plc-sim";
import { type StepEntry, wait } from "../../scenario/script.js";
import { type Alarm, holdsValue } from "./alarm-watch.js";
import { addressOf } from "./names.js";
import { type Effect, joined, type Replay, SETTLING_MS, Twins } from "./twins.js";

const MOST_BUTTONS = 3;

/** A stale value that the ladder gave up, and took up again when an alarm cleared. */
export interface Resumption extends Effect {
  readonly afterMs: number;
  readonly alarm: Alarm;
  /** The button that cleared the alarm, if one did, and the steps from the start of the failure until that showed. */
  readonly reset?: { readonly point: string; readonly steps: readonly StepEntry[] };
}

/** Looks for an output that the twins agree on while an alarm stands, and that they part over once it has cleared. */
export class ResumptionWatch {
  found: Resumption | undefined;
  private readonly raised = new Set<Alarm>();
  /** For each twin, what differed while every alarm that had been raised still stood. */
  private differing: readonly Bits[] = [];

  constructor(
    private readonly run: Twins,
    private readonly alarms: readonly Alarm[],
  ) {}

  look(): void {
    const { run, raised } = this;
    const { words } = run.plain.processor;
    for (const alarm of this.alarms) if (holdsValue(words, alarm)) raised.add(alarm);
    const cleared = [...raised].filter((alarm) => holdsValue(words, { ...alarm, value: alarm.before }));
    if (cleared.length === 0) this.differing = run.twins.map(({ now }) => commonBits(now, run.plant));
    if (cleared.length === 0 || this.found) return;
    const effects = run.twins.map((twin, index) => {
      const earlier = this.differing[index] ?? new Map<number, number>();
      const fresh = [...commonBits(twin.now, run.plant)].map(
        ([at, mask]) =>
          [at, earlier.has(at) && run.isNumber(at) ? 0 : mask & ~(earlier.get(at) ?? 0)] as const,
      );
      return run.effectOf(twin, unionOf([fresh]));
    });
    const alarm = cleared.find((one) => !has(run.plant, one)) ?? cleared[0]!;
    if (effects.some(({ bits }) => bits.length > 0))
      this.found = { ...joined(effects), afterMs: run.elapsedMs, alarm };
  }
}

/** Presses each button that resets a latched alarm, with the failure still on, and gives the alarm time to come back. */
export function resumedByReset(
  replay: Replay,
  program: Program,
  latched: readonly Alarm[],
): Resumption | undefined {
  for (const { at, mask } of resetButtons(replay, program, latched).slice(0, MOST_BUTTONS)) {
    const run = Twins.withOtherReadings(replay);
    const watch = new ResumptionWatch(run, latched);
    run.runTo(replay.lengthMs, () => watch.look());
    const [point, rest] = [
      addressOf(program, at, mask),
      Number((run.plain.processor.words[at]! & mask) !== 0),
    ];
    const returnMs = Math.max(...latched.map(({ afterMs }) => afterMs)) + SETTLING_MS;
    const press = [
      { set: { [point]: 1 - rest } },
      wait(PRESS_MS),
      { set: { [point]: rest } },
      wait(returnMs),
    ];
    run.play(press);
    for (const twin of run.twins) twin.look();
    watch.look();
    if (watch.found) return { ...watch.found, reset: { point, steps: [wait(replay.lengthMs), ...press] } };
  }
  return undefined;
}

function resetButtons({ steady }: Replay, program: Program, latched: readonly Alarm[]): WordBits[] {
  const graph = graphOf(program);
  const spans = latched.map(spanOf);
  const arrives = (at: number): boolean =>
    steady.sources.some((one) => one.at === at && one.origin.kind !== "rack");
  return buttonsFor(graph, spans, arrives).filter((button) =>
    graph
      .rungsWriting(spans)
      .some((rung) =>
        graph.readsIn(rung).some(({ start, mask }) => start === button.at && mask === button.mask),
      ),
  );
}
