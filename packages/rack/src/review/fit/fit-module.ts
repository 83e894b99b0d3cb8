import { dirname, join } from "node:path";
import { writeExport } from "@mvi71/plc-sim";
import { InputError, type Problem } from "../../base/input-error.js";
import { RepeatedProblems } from "../../base/repeated-problems.js";
import { RackLoader } from "../../files/rack-file/rack-loader.js";
import { mapKeys } from "../../files/rack-file/slave-schema.js";
import type { MapOptions } from "../../files/register-map/map-options.js";
import { type ListedPoint, readPointList } from "../../files/register-map/read-point-list.js";
import { refuseUnwritable, writeNewFiles } from "../../files/result-file.js";
import { keys } from "../../files/schema-parts.js";
import { validate } from "../../files/validate.js";
import { parseYaml } from "../../files/yaml-source.js";
import { parseSlot } from "../../hardware/backplane/slot-names.js";
import { formatDatasheetNumber } from "../../hardware/field/datasheet-number.js";
import { Rack } from "../../hardware/rack/rack.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { saveProgram } from "../../operate/save-program.js";
import { textOf } from "../../operate/save-rack-file.js";
import { Allocator } from "../supervision/index.js";
import { type FitReport, reportFit } from "./fit-report.js";
import { type Additions, fittedRackFile, placeCall } from "./fitted-rack-file.js";
import { DEFAULT_LINE, parseLine } from "./line-settings.js";
import { mergePoints } from "./merge-points.js";
import { type Line, setUpModule } from "./module-setup.js";
import { doubtsOfPlace, placeModule } from "./place-module.js";
import { provePoints } from "./prove-points.js";
import { splicedExport } from "./splice-export.js";
import { writeLadder } from "./write-ladder.js";

/** What the user asks for, as it was typed. */
interface FitRequest {
  readonly slot: string;
  /** The path of the list of points. */
  readonly points: string;
  /** The path to write: a .PC5 or a .yaml. */
  readonly to: string;
  readonly line?: string | undefined;
  /** Port 2's line, if it differs from port 1's. */
  readonly line2?: string | undefined;
  /** The keys of a register map in a rack file, such as "numbering: wire, order: CDAB". */
  readonly map?: string | undefined;
}

interface Listeners {
  readonly onWarnings?: (warnings: readonly Problem[]) => void;
  readonly onProgress?: (done: number, total: number) => void;
}

/** Adds a module to a program, proves that every point moves, and only then writes the result. It replaces no file. */
export function fitModule(plan: RackPlan, request: FitRequest, listeners: Listeners = {}): FitReport {
  const { to } = request;
  const isRackFile = /\.ya?ml$/i.test(to);
  if (!isRackFile && !/\.pc5$/i.test(to))
    throw new InputError(
      `"${to}" is neither an export nor a rack file. Give --to a name that ends in .PC5 or .yaml.`,
    );
  refuseUnwritable(to, "never");
  const slot = parseSlot(request.slot);
  const moduleIndex = placeModule(plan, slot);
  const lineOf = (port: 0 | 1, text = request.line ?? DEFAULT_LINE): Line => ({
    settings: parseLine(text),
    devices: plan.modules[moduleIndex]?.ports[port].slaves ?? [],
  });
  const lines = [lineOf(0), lineOf(1, request.line2)] as const;
  const list = readPointList(request.points, mapOptionsOf(request.map));
  const requests = mergePoints(list.points, ({ port, slave }) =>
    lines[port - 1]!.devices.find(({ id }) => id === slave),
  );
  const setup = setUpModule(requests, lines);
  const warnings = [...list.warnings, ...partlyWritten(list.points), ...doubtsOfPlace(plan, slot)];
  listeners.onWarnings?.(warnings);

  const free = new Allocator(plan.program);
  const prefix = moduleIndex === 0 ? "MCM" : `MCM${moduleIndex + 1}`;
  const ladder = writeLadder(free, setup, slot, prefix);
  const [programFile, call] = [free.programFile(), placeCall(plan)];
  const additions = {
    free,
    programFile,
    fileName: prefix,
    rungs: ladder.rungs,
    call,
    slot,
    moduleIndex,
    list,
  };
  // An export is saved from the rack that this rack file gives, so that both kinds of result are the one that was proved.
  const rackPath = isRackFile ? to : join(dirname(to), "fitted.yaml");
  const text = textOf(fittedRackFile(plan, additions, rackPath));
  const fitted = { ...new RackLoader().loadRackText(rackPath, text), title: plan.title };
  provePoints(fitted, moduleIndex, ladder.points, setup, listeners.onProgress);

  if (isRackFile) writeNewFiles([{ path: to, content: text }]);
  const saved = isRackFile ? { paths: [to], losses: [] } : saveExport(fitted, additions, to);
  return reportFit({ plan: fitted, additions, ladder, setup, saved, warnings });
}

function saveExport(fitted: RackPlan, additions: Additions, path: string): ReturnType<typeof saveProgram> {
  const rack = new Rack(fitted);
  const rewritten = writeExport(rack.processor);
  const spliced = splicedExport(fitted, additions, rewritten);
  const saved = saveProgram(rack, path, spliced ?? rewritten);
  // The spliced text was loaded again and found to be the same program, however it spells it.
  return spliced === undefined ? saved : { ...saved, losses: [] };
}

function mapOptionsOf(text: string | undefined): MapOptions {
  if (text === undefined) return {};
  const [source] = parseYaml("--map", /^\s*\{/.test(text) ? text : `{ ${text} }`);
  return validate(keys(mapKeys), { value: source!.value, locate: () => ({ file: "--map" }) });
}

/** The module cannot write one bit of a register, so its other bits are written too. */
function partlyWritten(points: readonly ListedPoint[]): Problem[] {
  const warnings = new RepeatedProblems();
  for (const point of points) {
    if (point.access !== "write" || point.type !== "bit" || point.table !== "holding") continue;
    const message = `All of ${formatDatasheetNumber(point)} is written, not only this bit. Its bits that have no row go as 0, unless the ladder sets them in the same B word.`;
    warnings.add("register-bit", point.place, message);
  }
  return warnings.all;
}
