import { existsSync } from "node:fs";
import { dirname, extname, isAbsolute, join, relative } from "node:path";
import { loadProgram, type ProgramSource } from "@mvi71/plc-sim";
import { at, InputError } from "../../base/input-error.js";
import { pointArea } from "../../hardware/rack/points/point-name.js";
import type { Assignment, RackPlan, Warning } from "../../hardware/rack/rack-plan.js";
import { HIDDEN_TXT } from "../file-errors.js";
import { readText } from "../read-text.js";
import { MapFiles } from "../register-map/map-files.js";
import { SAMPLE_PROGRAM, SAMPLE_RACK } from "../sample-files.js";
import { validate } from "../validate.js";
import { type Locator, NOWHERE, parseYaml } from "../yaml-source.js";
import { planChassis } from "./plan-chassis.js";
import { planEdits } from "./plan-edits.js";
import { planHmi } from "./plan-links.js";
import { planRacks } from "./plan-racks.js";
import { planRequirements } from "./plan-requirements.js";
import { planTransfersEnd } from "./plan-transfers-end.js";
import { type ProgramFiles, readProgramFiles } from "./program-files.js";
import { type RackFile, rackFileSchema } from "./rack-schema.js";

const RACK_FILE_KEY = /^(program|modules|rungs|data|steps):(\s|$)/m;

interface LoaderOptions {
  readonly skipUnsupported?: boolean | undefined;
}

/** A path as a file names it: relative to that file, with either kind of slash. */
export function pathFrom(folder: string, path: string): string {
  const resolved = isAbsolute(path) ? path : join(folder, path);
  return existsSync(resolved) ? resolved : resolved.replaceAll("\\", "/");
}

/** Turns targets and rack files into plans. It reads each target and compiles each program once, so make a new one to reload. */
export class RackLoader {
  private readonly programs = new Map<string, ReturnType<typeof loadProgram>>();
  private readonly targets = new Map<string | undefined, RackPlan>();
  /** Every file that it has read or tried to, for those who watch them. */
  readonly filesRead = new Set<string>();

  constructor(private readonly options: LoaderOptions = {}) {}

  /** A rack file or a ladder export. Without one, the built-in sample. */
  load(target?: string): RackPlan {
    if (!this.targets.has(target)) this.targets.set(target, this.readTarget(target));
    return this.targets.get(target)!;
  }

  private readTarget(target: string | undefined): RackPlan {
    if (target === undefined) {
      const { file, locate } = parseRackFile(SAMPLE_RACK.file, SAMPLE_RACK.text);
      return {
        ...this.plan({ ...file, program: undefined }, locate, "."),
        title: "the sample",
        builtIn: true,
      };
    }
    if (!/\.(ya?ml|json)$/i.test(target)) return this.readExport(target);
    this.filesRead.add(target);
    return this.loadRackText(target, readText(target));
  }

  /** The plan that a rack file of this name would give if it held this text. */
  loadRackText(target: string, text: string): RackPlan {
    const { file, locate, warnings: doubts } = parseRackFile(target, text);
    const plan = this.plan(file, locate, dirname(target));
    const empty: Warning = {
      code: "empty-rack-file",
      file: target,
      message: "This file has no keys, so the sample ladder runs.",
    };
    const warnings = Object.keys(file).length === 0 ? [empty] : [...doubts, ...plan.warnings];
    return { ...plan, title: target, sourceFiles: [target, ...plan.sourceFiles], warnings };
  }

  private readExport(target: string): RackPlan {
    const files = this.readProgram(target);
    try {
      return this.assemble({}, NOWHERE, files);
    } catch (error) {
      const isMisnamed = /\.(ya?ml|json)\.txt$/i.test(target);
      if (!(error instanceof InputError) || !(isMisnamed || RACK_FILE_KEY.test(files.ladder!.text)))
        throw error;
      const remedy = isMisnamed ? HIDDEN_TXT : 'Give it a name that ends in ".yaml".';
      const message = `This looks like YAML, but a file named "${extname(target)}" is read as ladder. ${remedy}`;
      throw new InputError([{ file: target, message }]);
    }
  }

  /** The rack that another file gives: as a path from `folder`, as keys in place, or by default the sample. */
  follow(rack: string | RackFile | undefined, locate: Locator, folder: string): RackPlan {
    if (typeof rack === "object") return this.plan(rack, locate, folder);
    return this.load(rack === undefined ? undefined : pathFrom(folder, rack));
  }

  /** From the keys of a rack file, wherever they stood. Paths are relative to `folder`. */
  plan(file: RackFile, locate: Locator, folder: string): RackPlan {
    const { program } = file;
    if (program === undefined) return this.assemble(file, locate, SAMPLE_PROGRAM, folder);
    const files =
      program === "none" ? {} : at(locate(["program"]), () => this.readProgram(pathFrom(folder, program)));
    return this.assemble(file, locate, files, folder);
  }

  /** From the keys of a rack file and a program that is already in memory. */
  assemble(file: RackFile, locate: Locator, files: ProgramFiles, folder = "."): RackPlan {
    const programSource = this.programSource(file, locate, files);
    const { program, diagnostics } = this.compile(programSource);
    if (!program) throw new InputError(diagnostics.filter(({ severity }) => severity === "error"));
    const data = Object.entries(file.data ?? {}).map(([point, value]): Assignment => {
      return { point, value, place: locate(["data", point]) };
    });
    const bare: RackPlan = {
      title: files.ladder?.file ?? "no program",
      program,
      programSource,
      programFile: files.ladder?.file,
      sourceFiles:
        files === SAMPLE_PROGRAM ? [] : [files.ladder, files.symbols].flatMap((read) => read?.file ?? []),
      warnings: diagnostics.filter((one) => one.severity === "warning"),
      modules: [],
      cards: [],
      remoteRacks: new Map(),
      lastStates: planRacks(file, locate),
      data: [],
      scanTimeMs: file.scanTime,
      transfersEnd: at(locate(["transfersEnd"]), () => planTransfersEnd(file, program)),
      messageResult: file.messages,
      seed: file.seed ?? 1,
      hmi: planHmi(file, locate),
      requirements: planRequirements(file.requirements, locate),
    };
    const maps = new MapFiles((name) => {
      const path = pathFrom(folder, name);
      this.filesRead.add(path);
      return path;
    });
    return planChassis(withData(bare, data), file, locate, maps);
  }

  private readProgram(path: string): ProgramFiles {
    this.filesRead.add(path);
    const files = readProgramFiles(path);
    if (files.symbols) this.filesRead.add(files.symbols.file);
    return files;
  }

  private programSource(file: RackFile, locate: Locator, files: ProgramFiles): ProgramSource {
    const placeOf = (...path: PropertyKey[]): { file: string; line: number | undefined } => {
      const place = locate(path);
      return { file: place.file ?? "rack", line: place.line };
    };
    return {
      ...files,
      extraRungs: file.rungs?.map((text, index) => ({ ...placeOf("rungs", index), text })),
      extraSymbols: file.symbols?.map(({ description = "", ...symbol }, index) => ({
        ...placeOf("symbols", index),
        ...symbol,
        description,
      })),
      ladderFiles:
        file.ladders &&
        Object.entries(file.ladders).map(([number, name]) => ({
          ...placeOf("ladders", number),
          number: Number(number),
          name,
        })),
      rungEdits: file.edits && planEdits(file.edits, locate),
      dataFiles: Object.entries(file.files ?? {}).map(([name, length]) => ({
        ...placeOf("files", name),
        name,
        length,
      })),
      skipUnsupported: this.options.skipUnsupported || file.skipUnsupported,
    };
  }

  private compile(source: ProgramSource): ReturnType<typeof loadProgram> {
    const key = JSON.stringify(source);
    if (!this.programs.has(key)) this.programs.set(key, loadProgram(source));
    return this.programs.get(key)!;
  }
}

/** Scenarios that share a rack file share its plan, so one with nothing to add stays the same object. */
export function withWarnings(plan: RackPlan, warnings: readonly Warning[]): RackPlan {
  return warnings.length === 0 ? plan : { ...plan, warnings: [...plan.warnings, ...warnings] };
}

/** Adds points to set before power-up, and warns of those that power-up will undo. */
export function withData(plan: RackPlan, data: readonly Assignment[]): RackPlan {
  const warnings = data
    .filter(({ point }) => pointArea(point) === "database")
    .map(({ point, place }): Warning => ({
      ...place,
      code: "database-cleared",
      message: `${point} is set before power-up, and the module clears its database when it boots. Set the data table or a slave instead.`,
    }));
  return { ...plan, data: [...plan.data, ...data], warnings: [...plan.warnings, ...warnings] };
}

function parseRackFile(
  path: string,
  text: string,
): { file: RackFile; locate: Locator; warnings: readonly Warning[] } {
  const [source, second] = parseYaml(path, text);
  if (!source) return { file: {}, locate: () => ({ file: path }), warnings: [] };
  if (typeof source.value === "object" && "steps" in source.value!) {
    throw new InputError([
      { ...source.locate(["steps"]), message: 'This is a scenario. Run it with "mvi71 test".' },
    ]);
  }
  if (second) {
    throw new InputError([
      { ...second.locate([]), message: 'A rack file holds one rack. Remove the "---" line.' },
    ]);
  }
  return { file: validate(rackFileSchema, source), locate: source.locate, warnings: source.warnings };
}

/** A path as a file in a folder gives it: relative, and with forward slashes. */
export function pathTo(folder: string, path: string): string {
  return relative(folder, path).replaceAll("\\", "/");
}
