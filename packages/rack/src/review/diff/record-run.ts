import { dataFunction, Enable, signedWord, wordAt } from "@mvi71/module";
import { isDirect, type Rung } from "@mvi71/plc-sim";
import { outputBitName } from "../../analysis/study/plant-outputs.js";
import { floatFromBits } from "../../base/float-words.js";
import { unlessRefused } from "../../base/input-error.js";
import { Rack } from "../../hardware/rack/rack.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import type { Scalar } from "../../hardware/rack/points/point-value.js";
import type { FrameEvent } from "../../hardware/rack-event.js";
import { readFrame } from "../../inspect/describe-event.js";
import { bitsOf } from "../../inspect/ranges.js";
import { perform } from "../../operate/perform.js";
import { play, type StepEntry } from "../../scenario/script.js";
import { durationOf, waitOf } from "../steps/index.js";
import type { BehaviourDifference } from "./diff-report.js";

export const SAMPLE_MS = 50;
/** How much later a slave answers in a run that only tests what poll times matter to. */
const NUDGE_MS = 3;
/** Steps end where they should show something, so only this last part of a long run is sampled in every scan. */
const CLOSELY_MS = 60_000;
/** The poll cycles are counted from then, so that the boot is left out. */
const BOOT_MS = 6500;

export type Value = BehaviourDifference["from"];
type Kind = BehaviourDifference["kind"];

/** Each change of one point. Before the first it is 0, or for a slave's register, never written. */
export interface Trace {
  readonly kind: Kind;
  readonly times: number[];
  readonly values: Value[];
}

/** What is done to both racks, and what is watched in both. */
export interface Script {
  readonly steps: readonly StepEntry[];
  readonly watched: ReadonlyMap<string, Kind>;
  /** Those of the changed rungs. */
  readonly timers: readonly string[];
}

export interface Recording {
  readonly traces: ReadonlyMap<string, Trace>;
  /** When each request was sent and each transfer ended. Two racks are in step for as long as these agree. */
  readonly beats: readonly number[];
  /** By port: the mean time between polls of its busiest command. */
  readonly cyclesMs: ReadonlyMap<string, number>;
  readonly neverTrue: readonly Rung[];
  readonly neverDone: readonly string[];
  readonly faultedMs: number | undefined;
}

export function startOf(kind: Kind): Value {
  return kind === "slave-write" ? null : 0;
}

export function plainValue(value: Scalar): Value {
  return Number.isNaN(value) ? "NaN" : value;
}

/** With `isLate`, every slave answers a little later. Undefined if a step cannot be played on this rack. */
export function recordRun(plan: RackPlan, script: Script, isLate = false): Recording | undefined {
  const rack = new Rack(plan, { coverage: true });
  const { processor } = rack;
  const exists = (name: string): boolean => unlessRefused(() => rack.get(name)) !== undefined;
  const traces = new Map<string, Trace>();
  const note = (point: string, kind: Kind, value: Value): void => {
    const trace = traces.get(point) ?? { kind, times: [], values: [] };
    if (value === (trace.values.length > 0 ? trace.values.at(-1) : startOf(kind))) return;
    trace.times.push(rack.timeMs);
    trace.values.push(value);
    traces.set(point, trace);
  };
  const beats: number[] = [];
  rack.events$.subscribe((event) => {
    if (event.kind === "transfer" && event.phase === "done" && event.module) beats.push(event.timeMs);
    if (event.kind !== "frame" || event.direction !== "sent") return;
    beats.push(event.timeMs);
    const { name } = rack.module(event.module).port(event.port);
    for (const [register, value] of writesIn(event)) note(`${name}.${register}`, "slave-write", value);
  });
  const sampleOutputs = outputSampler(rack, (point, value) => note(point, "output", value));
  const sampleWatched = watchSampler(rack, script.watched, note);
  const timing = new Map(
    script.timers.flatMap((timer) => (exists(`${timer}/DN`) ? [[timer, rack.point(`${timer}/DN`)]] : [])),
  );
  let [sampledMs, faultedMs] = [0, undefined as number | undefined];
  const [cycles, closelyFromMs] = [cycleTimer(rack), durationOf(script.steps) - CLOSELY_MS];
  const run = (durationMs: number): void => {
    for (const endMs = rack.timeMs + durationMs; rack.timeMs < endMs - 0.001;) {
      const strideMs =
        rack.timeMs < closelyFromMs ? SAMPLE_MS : Math.min(Math.max(1, processor.scanTimeMs), SAMPLE_MS);
      rack.runFor(Math.min(strideMs, endMs - rack.timeMs));
      sampleOutputs();
      for (const [timer, done] of timing) if (done.read()) timing.delete(timer);
      if (rack.timeMs < sampledMs) continue;
      sampledMs += SAMPLE_MS;
      if (rack.timeMs >= BOOT_MS) cycles.sample();
      if (processor.fault) faultedMs ??= rack.timeMs;
      sampleWatched();
    }
  };
  if (isLate) nudgeSlaves(rack);
  perform(rack, { kind: "power", power: "on" });
  for (const step of script.steps) {
    if ("wait" in step) run(waitOf(step));
    else if (unlessRefused(() => play(rack, [step]) ?? false) !== false) return undefined;
  }
  const { neverTrue } = processor.coverage()!;
  return { traces, beats, cyclesMs: cycles.read(), neverTrue, neverDone: [...timing.keys()], faultedMs };
}

/** A big site has thousands of polled words, so one is read only when the data table shows that it may have changed. */
function watchSampler(
  rack: Rack,
  watched: Script["watched"],
  note: (point: string, kind: Kind, value: Value) => void,
): () => void {
  const { program, words } = rack.processor;
  const points = [...watched].flatMap(([name, kind]) => {
    const point = unlessRefused(() => rack.point(name));
    const exists = point && unlessRefused(() => point.read()) !== undefined;
    return exists ? [{ name, kind, row: point.row, last: startOf(kind) as Scalar | null }] : [];
  });
  const offsets = Int32Array.from(points, ({ name, kind }) => {
    const address = kind === "polled" ? program.findAddress(name) : undefined;
    return address?.kind === "word" && isDirect(address) ? program.layout.offsetOf(address) : -1;
  });
  // Each point starts as 0.
  const lastWords = new Int16Array(points.length);
  return () => {
    for (let index = 0; index < offsets.length; index++) {
      const at = offsets[index]!;
      if (at >= 0 && words[at] === lastWords[index]) continue;
      if (at >= 0) lastWords[index] = words[at]!;
      const point = points[index]!;
      const value = point.row.read(0);
      if (Object.is(value, point.last)) continue;
      point.last = value;
      note(point.name, point.kind, plainValue(value));
    }
  };
}

function outputSampler({ processor }: Rack, note: (point: string, value: number) => void): () => void {
  const terminals = processor.resolveTerminal("O:000");
  const last = new Int16Array(terminals.available);
  return () => {
    for (let word = 0; word < last.length; word++) {
      const value = terminals.read(word) as number;
      if (value === last[word]) continue;
      for (const bit of bitsOf(value ^ last[word]!)) note(outputBitName(word, bit), (value >> bit) & 1);
      last[word] = value;
    }
  };
}

function nudgeSlaves({ modules }: Rack): void {
  for (const { slaves } of modules.flatMap(({ ports }) => ports))
    for (const slave of slaves.all) slaves.setUp(slave, { delayMs: slave.setup.delayMs + NUDGE_MS });
}

/** Counts from its first sample. */
function cycleTimer(rack: Rack): { sample(): void; read(): Map<string, number> } {
  const ports = rack.modules.flatMap((module) => module.ports);
  const pollsOf = ({ device }: (typeof ports)[number]): number[] =>
    device.commands.map(({ enable }, index) =>
      enable === Enable.continuous ? device.commandPolls(index) : 0,
    );
  let first: { timeMs: number; polls: number[][] } | undefined;
  return {
    sample: () => void (first ??= { timeMs: rack.timeMs, polls: ports.map(pollsOf) }),
    read: () =>
      new Map(
        (first ? ports : []).flatMap((port, at) => {
          const most = Math.max(
            0,
            ...pollsOf(port).map((polls, index) => polls - (first!.polls[at]![index] ?? 0)),
          );
          return most > 0 ? [[port.name, (rack.timeMs - first!.timeMs) / most] as const] : [];
        }),
      ),
  };
}

/** What a request writes, read from the wire, so that event commands and absent slaves count too. */
function writesIn(event: FrameEvent): [string, number][] {
  const frame = event.message === "request" ? readFrame(event) : undefined;
  const kind = frame?.kind === "message" ? dataFunction(frame.pdu[0]!) : undefined;
  if (!frame || !("pdu" in frame) || !kind || kind.action === "read") return [];
  const { pdu, slave } = frame;
  const name = (index: number): string => `slave${slave}.${kind.table}:${wordAt(pdu, 1) + index}`;
  const count = kind.action === "write-one" ? 1 : wordAt(pdu, 3);
  const first = kind.action === "write-one" ? 3 : 6;
  const isEnron = !kind.bits && pdu.length - first === 4 * count;
  const valueOf = (index: number): number => {
    if (kind.bits) return (pdu[first + (index >> 3)]! >> (index & 7)) & 1;
    const at = first + index * (isEnron ? 4 : 2);
    return isEnron
      ? floatFromBits((wordAt(pdu, at) << 16) | wordAt(pdu, at + 2)) || 0
      : signedWord(wordAt(pdu, at));
  };
  return Array.from({ length: count }, (_, index) => [name(index), valueOf(index)]);
}
