import { formatProblem, type Problem } from "../../base/input-error.js";
import { formatSlot } from "../../hardware/backplane/slot.js";
import { formatDatasheetNumber } from "../../hardware/field/datasheet-number.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import type { Additions } from "./fitted-rack-file.js";
import { formatLine } from "./line-settings.js";
import type { ModuleSetup } from "./module-setup.js";
import type { Ladder } from "./write-ladder.js";

interface ReportedPoint {
  readonly name: string;
  /** Its row in the list. */
  readonly row: number;
  readonly port: number;
  readonly slave: number;
  /** Its datasheet number, with the bit if it is one of a register. */
  readonly register: string;
  readonly access: "read" | "write";
  readonly type: string;
  readonly command: number;
  readonly address: string;
  readonly symbol: string;
  readonly good: string;
  readonly goodSymbol: string;
  /** The word that holds its command's error code. */
  readonly error: string;
}

/** What was fitted. It is also the command's JSON. */
export interface FitReport {
  readonly written: readonly string[];
  readonly slot: string;
  /** The name that points give the module. */
  readonly module: string;
  readonly programFile: number;
  readonly rungs: number;
  /** The one rung that was added to an existing file. */
  readonly call: { readonly file: number; readonly rung: number };
  /** The new data files, with their lengths. */
  readonly files: Readonly<Record<string, number>>;
  readonly configuration: string;
  readonly ports: readonly { port: number; line: string; commands: number; file: string }[];
  readonly link: string;
  readonly warmBoot: string;
  readonly status: string;
  readonly points: readonly ReportedPoint[];
  readonly warnings: readonly string[];
  /** What the program has and the export could not hold, each as a phrase. */
  readonly losses: readonly string[];
}

interface Fit {
  readonly plan: RackPlan;
  readonly additions: Additions;
  readonly ladder: Ladder;
  readonly setup: ModuleSetup;
  readonly saved: { readonly paths: readonly string[]; readonly losses: readonly string[] };
  readonly warnings: readonly Problem[];
}

export function reportFit({ plan, additions, ladder, setup, saved, warnings }: Fit): FitReport {
  const { program } = plan;
  const { free, programFile, slot, moduleIndex } = additions;
  const { handshake } = ladder;
  const symbolOf = (address: string): string => program.symbolAt(address)!.name;
  const call = program
    .rungsOf(additions.call.file)
    .findLast(({ edit }) => edit?.text === `JSR U:${programFile}`)!;
  return {
    written: saved.paths,
    slot: formatSlot(slot),
    module: plan.modules[moduleIndex]!.name,
    programFile,
    rungs: ladder.rungs.length,
    call: { file: call.programFile, rung: call.number },
    files: free.files,
    configuration: handshake.configFile,
    ports: handshake.commandLists.map(({ port, file }) => {
      const { settings, commandCount } = setup.configuration.ports[port - 1]!;
      return { port, line: formatLine(settings!), commands: commandCount, file };
    }),
    link: ladder.linkGood,
    warmBoot: handshake.warmBoot,
    status: handshake.status,
    points: ladder.points.map(({ point, request, address, good, error }) => ({
      name: point.name || symbolOf(address),
      row: point.place.line!,
      port: point.port,
      slave: point.slave,
      register: `${formatDatasheetNumber(point)}${point.bit === undefined ? "" : `.${point.bit}`}`,
      access: point.access,
      type: point.type,
      command: request.index,
      address,
      symbol: symbolOf(address),
      good,
      goodSymbol: symbolOf(good),
      error,
    })),
    warnings: warnings.map(formatProblem),
    losses: saved.losses,
  };
}
