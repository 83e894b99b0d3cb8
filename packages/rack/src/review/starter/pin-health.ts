import { formatDuration } from "../../base/duration.js";
import { each, wait } from "../../scenario/script.js";
import { addressOf, RECOVERY_MS, runningStep } from "../audit/index.js";
import { FRESH_DATA, freshDataSteps, type Pinned, recordFromPowerUp, type Subject } from "./pinned.js";

const HOLD_MS = 5000;

export function pinHealth(subject: Subject): Pinned {
  const { plan, steady, report } = subject;
  const recorder = recordFromPowerUp(subject);
  recorder.attempt(
    plan.modules.length > 0 ? "The module starts." : "The processor runs.",
    runningStep(steady, steady.runningMs + RECOVERY_MS),
  );
  recorder.attempt("Start-up delays run out.", wait(steady.steadyMs - steady.runningMs));
  const alarms = report.failures.flatMap(({ noticedBy }) =>
    noticedBy.map(({ point, was }): [string, number] => [point, was]),
  );
  const failures = steady.modules.map(({ pointPrefix }) => `${pointPrefix}module.failures`);
  recorder.hold(
    "Nothing fails, and no alarm says that it has.",
    { ...each(failures, 0), ...Object.fromEntries(alarms) },
    HOLD_MS,
  );

  // Only the two ends are compared, so that the plant's own values can go into the rack file.
  const ends = steady.paths.flatMap((path) =>
    steady.failing.includes(path) || path.isQueued || path.isEnron || path.swapsBytes
      ? []
      : path.values.flatMap(({ point, at, mask, readers }) => {
          const isWord = at !== undefined && plan.program.layout.fileAt(at).wordsPerElement === 1;
          if (!isWord || (path.reads && readers.length === 0)) return [];
          return [{ path, ladder: addressOf(plan.program, at, mask), slave: point }];
        }),
  );
  const unchecked: string[] = [];
  for (const path of new Set(ends.map((end) => end.path))) {
    const pairs = ends
      .filter((end) => end.path === path)
      // Two zeros are equal whether or not the command works.
      .filter(({ ladder, slave }) => [ladder, slave].some((point) => recorder.rack.get(point) !== 0))
      .map(({ ladder, slave }) => (path.reads ? [ladder, { equals: slave }] : [slave, { equals: ladder }]));
    const task = `command ${path.index} ${path.reads ? "reads" : "writes"} slave ${path.slave}`;
    const step = { expect: Object.fromEntries(pairs) as unknown, within: formatDuration(HOLD_MS) };
    if (pairs.length === 0 || !recorder.attempt(`On ${path.portName}, ${task}.`, step))
      unchecked.push(`${path.portName}'s ${task}`);
  }
  const fresh = { comment: FRESH_DATA, steps: freshDataSteps(steady, undefined, RECOVERY_MS, true) };
  const sections = [...recorder.sections, fresh];
  return {
    name: plan.modules.length > 0 ? "In health, data moves both ways" : "In health, no alarm is on",
    weaknesses: [],
    unchecked,
    sections,
  };
}
