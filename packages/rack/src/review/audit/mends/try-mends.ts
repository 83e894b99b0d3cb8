import type { SearchOptions } from "../../../analysis/search/budget.js";
import { groupedBy } from "../../../base/grouped.js";
import { unlessRefused } from "../../../base/input-error.js";
import { unique } from "../../../base/unique.js";
import { finding } from "../../../inspect/finding.js";
import { sameFailure } from "../../failures/index.js";
import {
  type FindingName,
  findingsOfEach,
  type Version,
  type ExperimentRunner,
  inThisThread,
  trialsOf,
} from "../try-versions.js";
import type { Audit } from "../audit-rack.js";
import type { AuditFinding, Mend } from "../audit-report.js";
import { listExperiments } from "../experiments.js";
import { findSteadyState } from "../steady-state.js";
import { findWeaknesses, type Weakness } from "../weaknesses.js";
import { canChangeHandshake, changesOf, type Draft, type PlanChanges, withChanges } from "./draft.js";
import { draftsToNotice, draftsToNoticeSooner, draftsToStayInAlarm } from "./draft-alarms.js";
import {
  draftsToBoundPointers,
  draftsToQueueWrites,
  draftsToRecover,
  draftsToStopPorts,
} from "./draft-handshake.js";
import { Workshop } from "./workshop.js";

/** A cause gets this many whole audits of its drafts. */
const ROUNDS = 2;
const MOST_SUMMARIES = 3;
const NO_MEND =
  "The audit tried to mend this, but no edit that it knows removed the finding without adding another.";

/** The drafts for one weakness, the likeliest first. */
const DRAFTERS: Readonly<Partial<Record<Weakness["code"], (shop: Workshop, weakness: Weakness) => Draft[]>>> =
  {
    "faults-processor": draftsToBoundPointers,
    "no-recovery": draftsToRecover,
    "stale-unnoticed": draftsToNotice,
    "write-lost": draftsToQueueWrites,
    "stale-resumed": draftsToStayInAlarm,
    "noticed-late": draftsToNoticeSooner,
    "stale-served": draftsToStopPorts,
    "zeros-written": draftsToQueueWrites,
    "zeros-read": draftsToStayInAlarm,
  };

/** The drafts for the findings of one cause, which are tried and advised as one. */
interface Attempt extends Version {
  readonly changes: PlanChanges;
  readonly drafts: readonly Draft[];
  readonly mend: Mend;
  /** The findings that it is meant for, by their places in the report. */
  readonly targets: readonly number[];
}

export interface MendedAudit extends Audit {
  /** Audits all the advised mends together, and gives them with the findings that only the combination has. */
  combine(): Promise<{ changes: PlanChanges; summaries: string[]; gained: FindingName[] } | undefined>;
}

/** Drafts an edit for each cause, and advises it only if an audit of the edited program loses the finding and gains none. */
export async function withMends(
  audit: Audit,
  run: ExperimentRunner = inThisThread,
  options?: SearchOptions,
): Promise<MendedAudit> {
  const { plan, steady, report, weaknesses } = audit;
  if (!steady) return { ...audit, combine: () => Promise.resolve(undefined) };
  const shop = new Workshop(audit);
  const drafts = weaknesses.map((weakness) => (weakness && DRAFTERS[weakness.code]?.(shop, weakness)) ?? []);
  const advised = new Map<number, Attempt>();
  const [tried, audited] = [new Set<string>(), new Set<string>()];
  const versionOf = (attempt: Attempt): Version => ({
    ...attempt,
    known: weaknesses.flatMap((one, index) => (one && !attempt.targets.includes(index) ? one : [])),
  });
  const prepare = async (
    some: readonly Draft[],
    targets: readonly number[],
  ): Promise<Attempt | undefined> => {
    const edit = unlessRefused(() => changesOf(plan, shop.free, some));
    const mended = edit && unlessRefused(() => withChanges(plan, edit.changes));
    const own = mended && (await findSteadyState(mended, options, steady));
    if (!own || "reasons" in own) return undefined;
    const isOfCycle = targets.some((index) =>
      weaknesses[index]!.shownBy.some(({ kind }) => kind !== "watch"),
    );
    const hasKnownHandshake = !isOfCycle && !some.some((draft) => canChangeHandshake(plan, draft));
    return { ...edit, plan: mended, steady: own, hasKnownHandshake, drafts: some, targets };
  };

  for (let round = 0; round < ROUNDS; round++) {
    const open = drafts.flatMap((own, index) => (own.length > 0 && !advised.has(index) ? index : []));
    const attempts: Attempt[] = [];
    for (const targets of groupedBy(open, (index) => report.findings[index]!.cause).values()) {
      options?.onProgress?.(`Drafting a mend for ${report.findings[targets[0]!]!.code}`);
      const own = Array.from(
        { length: Math.max(...targets.map((index) => drafts[index]!.length)) },
        (_, choice) => unique(targets.flatMap((index) => drafts[index]![choice] ?? [])),
      );
      // An edit may add a finding only for want of another, as one that stops a drive does while the stop can be lost.
      const others = [...advised.values()].flatMap((attempt) => attempt.drafts);
      const combined =
        others.length > 0
          ? own
              .filter((some) => audited.has(JSON.stringify(some)))
              .map((some) => unique([...some, ...others]))
          : [];
      for (const some of [...own, ...combined]) {
        const key = JSON.stringify(some);
        const same = attempts.findIndex((one) => JSON.stringify(one.drafts) === key);
        if (same >= 0)
          attempts[same] = { ...attempts[same]!, targets: [...attempts[same]!.targets, ...targets] };
        if (same >= 0) break;
        const attempt = tried.has(key) ? undefined : await prepare(some, targets);
        tried.add(key);
        if (
          !attempt ||
          !(await mendsAny(
            attempt,
            targets.map((index) => weaknesses[index]!),
          ))
        )
          continue;
        // A plan keeps its study, which is several times its own size, so the attempt goes on with a new one.
        attempts.push({ ...attempt, plan: withChanges(plan, attempt.changes) });
        break;
      }
    }
    if (attempts.length === 0) break;
    for (const attempt of attempts) audited.add(JSON.stringify(attempt.drafts));
    (await findingsOfEach(attempts.map(versionOf), run, options)).forEach((after, at) => {
      const left = new Set(after.map(keyOf));
      if (gainedIn(audit, after).length > 0) return;
      for (const index of attempts[at]!.targets)
        if (!left.has(keyOf(report.findings[index]!))) advised.set(index, attempts[at]!);
    });
  }

  const findings = report.findings.map((one, index): AuditFinding => {
    const attempt = advised.get(index);
    if (!attempt && drafts[index]!.length === 0) return one;
    const summaries = attempt && [...new Set(attempt.drafts.map(({ summary }) => summary))];
    const advice =
      summaries &&
      (summaries.length > MOST_SUMMARIES
        ? [summaries[0], `The tried edit has ${summaries.length - 1} more changes.`]
        : summaries
      ).join(" ");
    // What the process does on bad data stays the engineer's to decide.
    const fix = !advice
      ? `${NO_MEND} ${one.fix}`
      : one.code === "stale-unnoticed"
        ? `${advice} ${one.fix}`
        : advice;
    const words = { problem: one.problem, consequence: one.consequence!, fix };
    return {
      ...one,
      ...finding(one.severity, one.code, one.place, words),
      ...(attempt && { mend: attempt.mend }),
    };
  });
  const combine: MendedAudit["combine"] = async () => {
    const all = [...new Set(advised.values())];
    const some = all.flatMap((attempt) => attempt.drafts);
    if (all.length === 0) return undefined;
    const together = all.length === 1 ? all[0] : await prepare(some, []);
    const gained =
      all.length > 1 && together
        ? gainedIn(audit, (await findingsOfEach([versionOf(together)], run, options))[0]!)
        : [];
    return {
      changes: changesOf(plan, shop.free, some).changes,
      summaries: [...new Set(some.map(({ summary }) => summary))],
      gained,
    };
  };
  return { ...audit, report: { ...report, findings }, combine };
}

function keyOf({ code, failure, cause }: FindingName): string {
  return JSON.stringify([code, failure ?? (code.startsWith("requirement") && cause)]);
}

/** A failure that is now noticed may leave an output on, as it did before. Only the engineer can mend that, so it is no gain. */
function gainedIn(before: Audit, after: readonly FindingName[]): FindingName[] {
  const had = new Set(before.report.findings.map(keyOf));
  return after.filter(
    (one) =>
      !had.has(keyOf(one)) &&
      !(one.code === "stale-holds-output" && had.has(keyOf({ ...one, code: "stale-unnoticed" }))),
  );
}

/** A quick test before a whole audit. For the first and the last weakness, it repeats only the kind of experiment that showed it. */
async function mendsAny({ plan, steady }: Attempt, weaknesses: readonly Weakness[]): Promise<boolean> {
  const all = listExperiments(plan, steady).experiments;
  for (const {
    code,
    failure,
    shownBy: [{ kind, state }],
  } of [weaknesses[0]!, weaknesses.at(-1)!]) {
    const experiments = all.filter(
      (one) => sameFailure(one.failure, failure) && one.kind === kind && one.state === state,
    );
    const batch = { plan, steady, experiments };
    const trials = trialsOf(batch, (await inThisThread([batch]))[0]!);
    if (!findWeaknesses(failure ? [failure] : [], trials).some((one) => one.code === code)) return true;
  }
  return false;
}
