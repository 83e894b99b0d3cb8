// The jobs that other threads do. threads.ts starts them, and job-code.ts holds their code.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import type { PointInput, RackPlan } from "@mvi71/rack";
import type { How } from "@mvi71/rack/review/how";
import type { Experiment, Outcome, PlanChanges, SteadyState } from "@mvi71/rack/review/audit";
import type { DiffReport } from "@mvi71/rack/review/diff";
import type { DraftScenario, SuiteBasis, SuitePart } from "@mvi71/rack/review/starter";
import type { Inspection } from "../session/health.js";
import type { RackFlags } from "./rack-flags.js";
import type { SuiteOutcome, SuiteSource, TestFlags } from "./suite-source.js";

/** A kind of work. Its input and the messages that it posts are plain data. */
export interface Job<Input, Message> {
  readonly name: string;
  /** The script that calls `serve` for it, if that is not worker.ts. */
  readonly script?: URL;
  /** It is never set, and only carries the two types. */
  readonly types?: [Input, Message];
}

/** A job whose threads share a list of items. They take one item or one lot at a time, and `next` counts those that are taken. */
export type SharedJob<Input, Item, Result> = Job<
  Input & { items: readonly Item[]; next: Int32Array },
  [index: number, result: Result]
>;

/** A thread reads the rack's plan for itself, from these. */
interface PlanSource {
  readonly target: string | undefined;
  readonly flags: RackFlags;
}

/** An item is an experiment, and the place of its version in `versions`. */
export const AUDIT: SharedJob<
  PlanSource & { versions: readonly { changes: PlanChanges | undefined; steady: SteadyState }[] },
  [version: number, experiment: Experiment],
  Outcome | undefined
> = {
  name: "audit",
};
/** It writes and runs the scenarios of `init --from`. */
export const DRAFT_SUITE: SharedJob<{ basis: SuiteBasis }, SuitePart, DraftScenario[]> = { name: "draft" };
/** A compiled program cannot cross to a thread, which compiles it again. */
export const DIFF: Job<Omit<RackPlan, "program"> & { program: undefined }, DiffReport> = { name: "diff" };
/** It posts what it is doing now and then, and last the answer. */
export const HOW: Job<
  { plan: Omit<RackPlan, "program"> & { program: undefined }; point: string; value: PointInput },
  { doing: string } | { how: How }
> = { name: "how" };
export const INSPECT: Job<
  PlanSource & { edited: Pick<RackPlan, "programSource" | "data"> | undefined },
  Inspection
> = { name: "inspect" };
/** `taken` has a word for each scenario, which the thread that takes it sets. */
export const HELP_WITH_SUITE: Job<{ suite: SuiteSource; taken: Int32Array; port: MessagePort }, never> = {
  name: "help",
};
/** The one word of `interruption` becomes the exit status when a signal comes. */
export const RUN_SUITE: Job<
  { paths: readonly string[]; flags: TestFlags; interruption: Int32Array },
  SuiteOutcome | { stream: "stdout" | "stderr"; text: string }
> = { name: "suite" };

/** Does the work, if this thread was started for that job. */
export async function serve<Input, Message>(
  { name }: Job<Input, Message>,
  work: (input: Input, post: (message: Message) => void) => unknown,
): Promise<void> {
  if (workerData.name === name) await work(workerData.input, (message) => parentPort!.postMessage(message));
}

/** The name of the threads that do shared jobs, one after another. */
export const CREW = "crew";

/** Does the work each time that the job is ordered, if this thread is of the crew. */
export function serveInCrew<Input, Message>(
  { name }: Job<Input, Message>,
  work: (input: Input, post: (message: Message) => void) => void,
): void {
  if (workerData.name !== CREW) return;
  parentPort!.on("message", (order: { name: string; input: Input }) => {
    if (order.name === name) work(order.input, (message) => parentPort!.postMessage(message));
  });
}

export function sharedWords(length: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(length * Int32Array.BYTES_PER_ELEMENT));
}

/** Takes numbers below `count` that no other thread has taken, until none is left. */
export function* claim(next: Int32Array, count: number): Iterable<number> {
  for (let index; (index = Atomics.add(next, 0, 1)) < count;) yield index;
}

export function sleep(ms: number): void {
  Atomics.wait(sharedWords(1), 0, 0, ms);
}
