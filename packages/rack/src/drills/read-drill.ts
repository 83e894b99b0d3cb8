import { dirname } from "node:path";
import { at, InputError, ProblemList } from "../base/input-error.js";
import { pathFrom, RackLoader, withWarnings } from "../files/rack-file/rack-loader.js";
import { readText } from "../files/read-text.js";
import { validate } from "../files/validate.js";
import { below, type Locator, parseYaml, type YamlDocument } from "../files/yaml-source.js";
import { exchangeFor } from "../operate/outside-request.js";
import { readStep } from "../scenario/read-steps.js";
import type { StepKind } from "../scenario/steps/step-kind.js";
import { BLINKING } from "./clue.js";
import { DrillPlant } from "./drill-plant.js";
import { findDevice } from "./field/devices.js";
import { requireModel, withFieldChanges } from "./field/models.js";
import type { Check, Drill, PlacedStep } from "./format/drill.js";
import type { DrillStep } from "./format/drill-step.js";
import { type DrillOutline, OUTLINES } from "./format/drill-schema.js";
import { CHECK_STEPS, TASK_STEPS, WORK_STEPS } from "./format/steps.js";
import { drawVariables, isMapping, withVariables } from "./format/variables.js";

export interface DrillFile {
  readonly name: string;
  readonly file: string;
  /** Reads the drill and its plant file. From the disk if left out. */
  readonly read?: (file: string) => string;
}

interface Part {
  readonly outline: Partial<DrillOutline>;
  readonly locate: Locator;
}

/** Reads a drill as the seed makes it, and checks every name in it before anything runs. */
export function readDrill(
  { name, file, read = readText }: DrillFile,
  seed: number,
  loader = new RackLoader(),
): Drill {
  const { outline, parts, warnings } = readParts(file, read, seed);
  /** A key of the drill takes the place of the plant's. */
  const locate: Locator = (path) =>
    (parts.findLast((part) => path[0]! in part.outline) ?? parts.at(-1)!).locate(path);
  const problems = new ProblemList();
  const readSteps = (key: "setup" | "fix"): PlacedStep[] =>
    placedSteps(outline[key] ?? [], below(locate, key), WORK_STEPS, problems);
  const [setup, fix] = [readSteps("setup"), readSteps("fix")];
  const checks = parts.flatMap((part) => readChecks(part, problems));
  const lesson = outline.lesson?.map((task, index) => ({
    ...task,
    steps: placedSteps(task.steps ?? [], below(locate, "lesson", index, "steps"), TASK_STEPS, problems),
  }));
  requireParts(outline, checks, locate, problems);
  const rackPlace = locate(["rack"]);
  const plan = problems.collect(rackPlace, () =>
    withWarnings(loader.follow(outline.rack, below(locate, "rack"), dirname(rackPlace.file!)), warnings),
  );
  const drill = plan && {
    ...outline,
    name,
    seed,
    // The sample's slaves belong to the drill, so a link must not remove them.
    plan: { ...withFieldChanges(plan, outline), seed, title: outline.title, builtIn: false },
    hints: outline.hints ?? [],
    setup,
    checks,
    fix,
    lesson,
  };
  if (drill) resolveNames(drill, locate, problems);
  problems.throwIfAny();
  return drill!;
}

/** What a list needs, without the cost of building the rack. */
export function readOutline({ file, read = readText }: DrillFile): DrillOutline {
  return readParts(file, read, 1).outline;
}

function readParts(
  file: string,
  read: (file: string) => string,
  seed: number,
): { outline: DrillOutline; parts: Part[]; warnings: YamlDocument["warnings"] } {
  const written = onlyDocument(file, read(file));
  const given = isMapping(written.value) ? written.value : {};
  if ("steps" in given) {
    throw new InputError([
      { ...written.locate(["steps"]), message: 'This is a scenario. Run it with "mvi71 test".' },
    ]);
  }
  const plantFile =
    typeof given.plant === "string" && given.plant.trim() ? pathFrom(dirname(file), given.plant) : undefined;
  const plants = plantFile
    ? [at(written.locate(["plant"]), () => onlyDocument(plantFile, read(plantFile)))]
    : [];
  const variables = drawVariables([...plants, written], seed);
  const shared = plants.map((plant): Part => {
    const source = withVariables(plant, variables);
    return { outline: validate(OUTLINES.plant, source), locate: source.locate };
  });
  const source = withVariables(written, variables);
  const own = validate(OUTLINES.drill, source);
  return {
    outline: { ...shared[0]?.outline, ...own },
    parts: [...shared, { outline: own, locate: source.locate }],
    warnings: [...plants, written].flatMap(({ warnings }) => warnings),
  };
}

function onlyDocument(file: string, text: string): YamlDocument {
  const [source, second] = parseYaml(file, text);
  if (!source)
    throw new InputError([
      { file, message: "This file is empty. The manual's page on drills lists the keys of a drill file." },
    ]);
  if (!second) return source;
  throw new InputError([{ ...second.locate([]), message: 'A file holds one drill. Remove the "---" line.' }]);
}

function placedSteps(
  entries: readonly unknown[],
  locate: Locator,
  kinds: readonly StepKind<DrillStep>[],
  problems: ProblemList,
): PlacedStep[] {
  return entries.flatMap((value, index) => {
    const place = locate([index]);
    const step = problems.collect(place, () => readStep({ value, locate: below(locate, index) }, kinds));
    if (step?.sweepMs !== undefined)
      problems.add(place, 'A drill runs once, so it cannot sweep. Remove "sweep".');
    return step ? { ...step, place } : [];
  });
}

function readChecks({ outline, locate }: Part, problems: ProblemList): Check[] {
  return (outline.checks ?? []).map(({ name, steps: entries }, index) => {
    const locateStep = below(locate, "checks", index, "steps");
    const steps = placedSteps(entries, locateStep, CHECK_STEPS, problems);
    if (steps.length === entries.length && !steps.some((step) => step.isCheck))
      problems.add(locateStep([]), 'This checks nothing. Add a "follow", an "expect" or a "reply".');
    return { name, steps };
  });
}

function requireParts(
  outline: DrillOutline,
  checks: readonly Check[],
  locate: Locator,
  problems: ProblemList,
): void {
  if (outline.lesson) {
    for (const key of ["suspects", "hints", "clue", "cause", "fix"] as const)
      if (outline[key])
        problems.add(locate([key]), `A lesson has no fault to find. Remove "${key}" or "lesson".`);
    outline.lesson.forEach(({ until }, index) => {
      if (until && !until.startsWith("captur") && !outline.terminal)
        problems.add(
          locate(["lesson", index, "until"]),
          'The terminal is connected already. Add "terminal: {}".',
        );
    });
    return;
  }
  const parts = { checks: checks[0], clue: outline.clue, cause: outline.cause, fix: outline.fix?.[0] };
  for (const [key, part] of Object.entries(parts))
    if (part === undefined) problems.add(locate([key]), `A drill needs "${key}". Add it.`);
}

function resolveNames(drill: Drill, locate: Locator, problems: ProblemList): void {
  const plant = problems.collect(locate(["rack"]), () => new DrillPlant(drill));
  if (!plant) return;
  const { rack } = plant;
  const resolve = (path: readonly PropertyKey[], attempt: () => unknown): void =>
    void problems.collect(locate(path), attempt);
  const resolveReadouts = (readouts: Record<string, string> = {}, ...path: PropertyKey[]): void =>
    Object.entries(readouts).forEach(([label, point]) => resolve([...path, label], () => rack.point(point)));

  resolve(["rack"], () => rack.module());
  resolveReadouts(drill.hmi, "hmi");
  drill.devices?.forEach((device, index) => {
    resolve(["devices", index], () => findDevice(rack, device));
    resolveReadouts(device.display, "devices", index, "display");
  });
  drill.models?.forEach((model, index) => resolve(["models", index], () => requireModel(rack, model)));
  drill.lines?.forEach(({ module }, index) => resolve(["lines", index], () => rack.module(module)));
  const slaves = rack.modules.flatMap(({ ports }) => ports.flatMap((port) => port.slaves.all));
  drill.suspects?.forEach((id, index) => {
    if (!slaves.some((slave) => slave.id === id))
      problems.add(
        locate(["suspects", index]),
        `The rack has no slave ${id}. Give the id of one of its slaves.`,
      );
  });
  drill.polls?.forEach((poll, index) =>
    resolve(["polls", index], () => [rack.module(poll.module), exchangeFor(poll)]),
  );
  const resolveLeds = (leds: Record<string, string> = {}, ...path: PropertyKey[]): void =>
    Object.entries(leds).forEach(([name, state]) =>
      resolve([...path, "leds", name], () =>
        rack.point(`led.${name}`).valuesOf(state === BLINKING ? "off" : state),
      ),
    );
  resolveLeds(drill.clue?.leds, "clue");
  drill.lesson?.forEach(({ leds }, index) => resolveLeds(leds, "lesson", index));
  const parts = [...drill.checks, ...(drill.lesson ?? [])];
  for (const step of [...drill.setup, ...parts.flatMap(({ steps }) => steps), ...drill.fix])
    problems.collect(step.place, () => step.bind(rack, plant));
}
