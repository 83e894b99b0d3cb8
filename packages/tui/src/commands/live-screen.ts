import { at, Rack, RackLoader } from "@mvi71/rack";
import { switchMap, timer } from "rxjs";
import { sheetActions } from "../panes/change-sheet.js";
import { commandActions } from "../panes/command-form.js";
import { openScreen } from "../screen/open-screen.js";
import { Expectations } from "../session/expectations.js";
import { Project } from "../session/project.js";
import { Rewind } from "../session/rewind.js";
import { DIFF, HOW, INSPECT } from "./jobs.js";
import { planFromFlags } from "./rack-flags.js";
import type { RunFlags } from "./run.js";
import { inThread } from "./threads.js";
import { traceFromFlags } from "./trace-flags.js";
import { keepHeapsSmall } from "./v8-flags.js";

/** Lets an edit reach the screen before its check takes a core, and joins a burst of them. */
const AFTER_EDIT_MS = 300;

/** A rehearsal keeps few of its objects, so a larger space for new ones would only hold garbage. */
const SMALL_HEAP = { resourceLimits: { maxYoungGenerationSizeMb: 6 } };

/** Shows a rack until the user leaves, and says whether that was for the lesson. */
export async function showLive(target: string | undefined, flags: RunFlags): Promise<"lesson" | undefined> {
  await keepHeapsSmall();
  const load = (filesRead?: Set<string>): Rack => {
    const loader = new RackLoader(flags);
    try {
      const loaded = new Rack(planFromFlags(target, flags, loader));
      for (const point of flags.tracePoint ?? []) at({ file: "--trace-point" }, () => loaded.point(point));
      return loaded;
    } finally {
      for (const file of loader.filesRead) filesRead?.add(file);
    }
  };
  const rack = load();
  const trace = await traceFromFlags(flags, rack.plan.sourceFiles);

  // The change sheet, the search for how and the inspection are made in other threads, so that keys and links never wait for them.
  const sheet = sheetActions((plan) => inThread(DIFF, { ...plan, program: undefined }, SMALL_HEAP));
  let project: Project | undefined;
  let history: readonly (Rewind | Expectations)[] = [];
  let sequel: "lesson" | undefined;
  try {
    await openScreen({
      rack,
      inspector(plan) {
        const edited = plan && { programSource: plan.programSource, data: plan.data };
        const inspection$ = inThread(INSPECT, { target, flags, edited }, SMALL_HEAP);
        return timer(edited ? AFTER_EDIT_MS : 0).pipe(switchMap(() => inspection$));
      },
      setUp(session) {
        session.howFinder = (plan, point, value) =>
          inThread(HOW, { plan: { ...plan, program: undefined }, point, value });
        project = new Project(session, load);
        history = [new Rewind(session), new Expectations(session)];
        let endRecording: (() => void) | undefined;
        session.rack$.subscribe((running) => (endRecording = trace?.record(running, running.plan.title)));
        session.rewinds$.subscribe(() => endRecording?.());
      },
      actions: (session, pointInView) => [
        ...history.flatMap((part) => part.actions(pointInView)),
        ...commandActions(session),
        ...sheet(session),
        ...(project?.actions() ?? []),
      ],
      quit: () => project!.quit(),
      startLesson: () => project!.leaveFor(() => (sequel = "lesson")),
    });
  } finally {
    trace?.close();
  }
  return sequel;
}
