import { basename, dirname, extname, relative } from "node:path";
import { Document } from "yaml";
import { unlessRefused } from "../../base/input-error.js";
import { inWords } from "../../base/lists.js";
import { deriveSeed } from "../../base/random.js";
import { pathFrom, type RackLoader } from "../../files/rack-file/rack-loader.js";
import { rackFileSchema } from "../../files/rack-file/rack-schema.js";
import { readText } from "../../files/read-text.js";
import { parseYaml } from "../../files/yaml-source.js";
import { yamlText } from "../../files/yaml-text.js";
import { DrillPlant } from "../drill-plant.js";
import type { Drill } from "../format/drill.js";
import { isMapping } from "../format/variables.js";
import { readDrill } from "../read-drill.js";
import { verifyDrill } from "../verify.js";
import { checksOf, deviceSettings, lineOf, sitePapers } from "./site-papers.js";
import { type Reading, refuseToDrill, type Survey, surveyOf } from "./survey.js";
import { siteOf, type Trouble, TROUBLES } from "./troubles.js";

/** A kind of fault that will not show on this many readings is passed over. */
const READINGS_TRIED = 2;
const READINGS_NAMED = 3;

interface MadeDrill {
  readonly drill: Drill;
  /** Its kind of fault, which gives the answer away. */
  readonly fault: string;
  /** The drill file that it was read from. */
  readonly text: string;
}

/** Whether a file is a program or a rack file, and not a drill. */
export function isPlantFile(file: string): boolean {
  const text = readText(file);
  const isYaml = /\.(ya?ml|json)$/i.test(file);
  // A drill file may have any name, and no export has these keys.
  if (!isYaml) return !/^[\s{]*["']?(title|order)["']?\s*:/m.test(text);
  const value = parseYaml(file, text)[0]?.value;
  const given = isMapping(value) ? Object.keys(value).filter((key) => key !== "version") : [];
  return (
    given.some((key) => key in rackFileSchema.shape) &&
    !given.some((key) => key === "title" || key === "order")
  );
}

/**
 * Makes a drill on a program or a rack file, and proves it sound. Seeds in a row give different kinds of fault.
 * @param savedAs Where its text will be saved, which its path to the target starts from.
 */
export function makeDrill(target: string, seed: number, loader: RackLoader, savedAs?: string): MadeDrill {
  const file = savedAs ?? `${basename(target, extname(target))}-seed${seed}.drill.yaml`;
  const rack = savedAs === undefined ? target : relative(dirname(savedAs), target).replaceAll("\\", "/");
  const plan = loader.load(pathFrom(dirname(file), rack));
  const survey = surveyOf(plan);
  const readings = rotated(survey.readings, deriveSeed(seed, 0)).slice(0, READINGS_TRIED);
  for (const [fault, troubleAt] of rotated(Object.entries(TROUBLES), seed)) {
    for (const reading of readings) {
      const trouble = troubleAt(siteOf(survey, reading, lineOf(reading.port)));
      if (!trouble) continue;
      const heading = `A drill on ${rack}, made with seed ${seed}. Edit it as you like, and then run "mvi71 drill" on it with --verify.`;
      const text = textOf(heading, outlineOf(survey, reading, trouble, rack));
      const drill = unlessRefused(() =>
        soundDrill(
          readDrill({ name: target, file, read: () => text }, seed, loader),
          survey.readings.indexOf(reading),
        ),
      );
      if (drill) return { drill, fault, text };
    }
  }
  return refuseToDrill(
    plan,
    'Every fault was tried, and after none did the plant work again through a power cycle. See what "mvi71 audit" says.',
  );
}

function rotated<Item>(items: readonly Item[], by: number): Item[] {
  return [...items.slice(by % items.length), ...items.slice(0, by % items.length)];
}

/** Besides what any drill must do, it must spoil the very reading that its hints are about. */
function soundDrill(drill: Drill, check: number): Drill | undefined {
  const spoilsIt = DrillPlant.broken(drill).play(drill.checks[check]!.steps) !== undefined;
  return spoilsIt && verifyDrill(drill).length === 0 ? drill : undefined;
}

/** What the operators have noticed. Of many readings, they name first those that they would see standing still. */
function complaintOf(
  { readings }: Survey,
  reading: Reading,
  { isNarrow }: Trouble,
): { title: string; report: string } {
  const spoilt = isNarrow ? [reading] : readings.filter(({ port }) => port === reading.port);
  if (spoilt.length > 1) {
    const names = spoilt
      .sort((one, other) => Number(one.isSteady) - Number(other.isSteady))
      .map(({ name }) => name);
    return {
      title: "Several readings do not follow the field",
      report: `several readings do not follow the field, among them ${inWords(names.slice(0, READINGS_NAMED))}`,
    };
  }
  const { name, description, step } = reading;
  const details = [name !== step.to && step.to, description.replace(/\s+/g, " ").trim()].filter(Boolean);
  const subject = details.length > 0 ? `${name} (${details.join(", ")})` : name;
  return { title: `${name} does not follow the field`, report: `${subject} does not follow the field` };
}

function outlineOf(survey: Survey, reading: Reading, trouble: Trouble, rack: string): object {
  const { command } = reading;
  const { level, story, setup, suspectsDevice, hints, clue, cause, fix } = trouble;
  const { title, report } = complaintOf(survey, reading, trouble);
  return {
    version: 1,
    title,
    level,
    order: `${story} The operators now report that ${report}.`,
    rack,
    ...sitePapers(survey),
    setup: [
      ...deviceSettings(survey),
      { wait: `${survey.study.rack.timeMs / 1000}s` },
      ...setup,
      ...changeInField(reading),
    ],
    checks: checksOf(survey),
    suspects: suspectsDevice ? [command.slave] : [],
    hints,
    clue,
    cause,
    fix,
  };
}

/** A value that hardly moves would look right however stale it was, so the field moves on after the fault. */
function changeInField({ isSteady, shown, step, command }: Reading): object[] {
  if (!isSteady) return [];
  const value = command.movesBits
    ? 1 - shown
    : step.float
      ? { float: step.max, order: step.float }
      : step.max;
  return [{ set: { [step.follow]: value } }];
}

function textOf(heading: string, outline: object): string {
  // In a drill file a dollar sign begins a variable, and the plant's own texts must stay as they are.
  const escaped: unknown = JSON.parse(JSON.stringify(outline).replaceAll("$", "$$$$"));
  return yamlText([heading], new Document(escaped), 2, { blockQuote: "literal" });
}
