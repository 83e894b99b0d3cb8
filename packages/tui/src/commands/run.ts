import {
  at,
  formatDuration,
  formatValue,
  hasLinks,
  parseDuration,
  perform,
  type Point,
  Rack,
  summarize,
  startDiagnosis,
  watchSettings,
  whyPointIsEmpty,
} from "@mvi71/rack";
import { onInterruption } from "./interruption.js";
import { Exit, notify, print, printJson, warn } from "./output.js";
import { runWithProgress } from "./progress.js";
import { effortOf, planFromFlags, type RackFlags, resolvePoints, settingsFromFlags } from "./rack-flags.js";
import type { HowAnswers } from "./run-how.js";
import type { WhyAnswers } from "./run-why.js";
import { type TraceFlags, traceFromFlags } from "./trace-flags.js";
import { setV8Flag } from "./v8-flags.js";

const LONG_RUN_MS = 60_000;
const DEFAULT_DURATION_MS = 10_000;

export interface RunFlags extends RackFlags, TraceFlags {
  readonly for?: string;
  readonly print?: readonly string[];
  readonly why?: readonly string[];
  readonly how?: readonly string[];
}

export async function runCommand(target: string | undefined, flags: RunFlags): Promise<number> {
  const durationMs =
    flags.for === undefined ? undefined : at({ file: "--for" }, () => parseDuration(flags.for!));
  const plan = planFromFlags(target, flags);
  const rack = new Rack(plan);
  const points = resolvePoints(rack, "--print", flags.print);
  resolvePoints(rack, "--trace-point", flags.tracePoint);
  resolvePoints(rack, "--why", flags.why);
  effortOf(flags);
  const askHow = flags.how?.length
    ? (await import("./run-how.js")).readHow(plan, flags.how, flags)
    : undefined;
  warn(plan.warnings);

  const askWhy = flags.why?.length
    ? (await import("./run-why.js")).foreseeWhy(rack, flags.why, durationMs ?? DEFAULT_DURATION_MS)
    : undefined;
  const diagnose = startDiagnosis(rack);
  const doubtSettings = watchSettings(rack, settingsFromFlags(plan, flags));
  let interruption: number | undefined;
  let linkProblems: string[] = [];
  let release = (): void => {};
  const trace = await traceFromFlags(flags, plan.sourceFiles, flags.print);
  try {
    trace?.record(rack, plan.title);
    if (hasLinks(plan)) {
      const { runLinked } = await import("./run-linked.js");
      linkProblems = await runLinked(rack, durationMs);
    } else {
      release = onInterruption((status) => (interruption = status));
      await keepMemoryFlat(durationMs ?? DEFAULT_DURATION_MS);
      perform(rack, { kind: "power", power: "on" });
      await runWithProgress(rack, durationMs ?? DEFAULT_DURATION_MS, () => interruption !== undefined);
    }
  } finally {
    trace?.close();
    release();
  }
  if (interruption !== undefined) {
    notify(`Stopped after ${formatDuration(rack.timeMs)} of simulated time.`);
    return interruption;
  }
  const named = [...points, ...plan.data.map(({ point }) => rack.point(point))];
  warn(
    [
      ...named.flatMap(({ name, length }) => whyPointIsEmpty(rack, name, length) ?? []),
      ...(await doubtSettings()),
    ].map((message) => ({ message })),
  );
  const json = flags.json === true;
  report(rack, points, [...diagnose(), ...linkProblems], json, await askWhy?.(json), await askHow?.());
  return rack.processor.mode === "faulted" ? Exit.failed : Exit.fine;
}

function report(
  rack: Rack,
  points: readonly Point[],
  problems: readonly string[],
  json: boolean,
  asked: WhyAnswers | undefined,
  found: HowAnswers | undefined,
): void {
  if (!json && points.length === 0 && !asked && !found)
    return print(...summarize(rack), ...(problems.length > 0 ? ["", ...problems] : []));
  problems.forEach(notify);
  if (!json)
    return print(
      ...points.map((point) => `${point.name} = ${formatValue(point.read())}`),
      ...(asked?.lines() ?? []),
      ...(found?.lines ?? []),
    );
  const values = Object.fromEntries(points.map((point) => [point.name, point.read()]));
  printJson({
    timeMs: rack.timeMs,
    points: values,
    ...(asked && { why: asked.json() }),
    ...(found && { how: found.json }),
  });
}

/**
 * V8 doubles its space for new objects now and then, although a rack keeps none of them. Call this once the
 * program is loaded, and a long run takes no more memory than a short one.
 */
async function keepMemoryFlat(durationMs: number): Promise<void> {
  if (durationMs >= LONG_RUN_MS) await setV8Flag("--semi-space-growth-factor=1");
}
