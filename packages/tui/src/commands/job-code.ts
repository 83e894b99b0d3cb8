import { constants, getPriority, setPriority } from "node:os";
import { groupedBy, type RackPlan } from "@mvi71/rack";
import { compilePlan, editsOf, withEdits } from "@mvi71/rack/operate";
import { type Experiment, Laboratory, withChanges, withoutAbsentModules } from "@mvi71/rack/review/audit";
import { diffWithExport } from "@mvi71/rack/review/diff";
import { findHow } from "@mvi71/rack/review/how";
import { drafterOf } from "@mvi71/rack/review/starter";
import { inspectPlan } from "../session/health.js";
import {
  AUDIT,
  claim,
  DIFF,
  DRAFT_SUITE,
  HELP_WITH_SUITE,
  HOW,
  INSPECT,
  RUN_SUITE,
  serve,
  serveInCrew,
} from "./jobs.js";
import { planFromFlags } from "./rack-flags.js";
import { helpWithSuite } from "./spare-cores.js";
import { runSuite } from "./test-suite.js";

/** Groups the places of an audit's items. All the long failures in a state that the search found form one lot, so that only one thread has to reach that state. */
function lotsOf(items: readonly [version: number, experiment: Experiment][]): number[][] {
  const lots = groupedBy(items.keys(), (index) => {
    const [version, { kind, state }] = items[index]!;
    return kind === "watch" && state > 0 ? `${version} ${state}` : index;
  });
  return [...lots.values()];
}

/** A command audits only one rack, so a thread loads it once for all the rounds. */
let audited: RackPlan | undefined;

serveInCrew(AUDIT, ({ target, flags, versions, items, next }, post) => {
  const plan = (audited ??= withoutAbsentModules(planFromFlags(target, flags)));
  // The items come version by version, so only the present one is kept.
  let present: { version: number; laboratory: Laboratory } | undefined;
  const lots = lotsOf(items);
  for (const lot of claim(next, lots.length))
    for (const index of lots[lot]!) {
      const [version, experiment] = items[index]!;
      const { changes, steady } = versions[version]!;
      if (present?.version !== version)
        present = {
          version,
          laboratory: new Laboratory(changes ? withChanges(plan, changes) : plan, steady),
        };
      post([index, present.laboratory.run(experiment)]);
    }
});

serveInCrew(DRAFT_SUITE, ({ basis, items, next }, post) => {
  const draft = drafterOf(basis);
  for (const index of claim(next, items.length)) post([index, draft(items[index]!)]);
});

await serve(DIFF, async (plan, post) => post(await diffWithExport(compilePlan(plan))));

await serve(HOW, async ({ plan, point, value }, post) =>
  post({ how: await findHow(compilePlan(plan), point, value, { onProgress: (doing) => post({ doing }) }) }),
);

await serve(INSPECT, ({ target, flags, edited }, post) => {
  // The screen comes first, but only on Linux does a thread have a priority of its own.
  if (process.platform === "linux") setPriority(Math.min(getPriority() + 5, constants.priority.PRIORITY_LOW));
  const loaded = planFromFlags(target, flags);
  const changed = { ...loaded, ...edited };
  inspectPlan(edited ? withEdits(changed, editsOf(changed)) : loaded, post);
});

await serve(HELP_WITH_SUITE, ({ suite, taken, port }) => helpWithSuite(suite, taken, port));

await serve(RUN_SUITE, async ({ paths, flags, interruption }, post) => {
  // A worker's own streams would hold their text back until it yields.
  for (const stream of ["stdout", "stderr"] as const)
    process[stream].write = (text) => (post({ stream, text: String(text) }), true);
  post(await runSuite(paths, flags, () => Atomics.load(interruption, 0)));
});
