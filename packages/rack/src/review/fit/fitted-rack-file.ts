import { basename, dirname, isAbsolute, join } from "node:path";
import { DEFAULT_MAIN_PROGRAM, does, instructionsOf, MAIN_PROGRAM_WORDS, STATUS } from "@mvi71/plc-sim";
import { type Document, isCollection, isMap, isScalar, isSeq, visit } from "yaml";
import { InputError } from "../../base/input-error.js";
import { pathFrom, pathTo } from "../../files/rack-file/rack-loader.js";
import type { PointList } from "../../files/register-map/read-point-list.js";
import { parseYaml } from "../../files/yaml-source.js";
import { documentOf } from "../../files/yaml-text.js";
import { describeSlot, sameSlot, type Slot, slotKeys } from "../../hardware/backplane/slot.js";
import { Rack } from "../../hardware/rack/rack.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import { startingDocument, textOf } from "../../operate/save-rack-file.js";
import type { Allocator, NewRung } from "../supervision/index.js";
import { byDevice, maxCountOf } from "./merge-points.js";

/** All that fitting adds to a plan. */
export interface Additions {
  readonly free: Allocator;
  readonly programFile: number;
  readonly fileName: string;
  readonly rungs: readonly NewRung[];
  readonly call: Call;
  readonly slot: Slot;
  /** The module's place in `modules`. */
  readonly moduleIndex: number;
  readonly list: PointList;
}

/** Where the one JSR goes, as an edit says it. */
interface Call {
  readonly file: number;
  readonly rung: 0 | "end";
}

/** The call goes last in the first main program, so that no rung changes its number, unless the scan may not get that far. */
export function placeCall(plan: RackPlan): Call {
  const { words } = new Rack(plan).processor;
  const isRun = (word: number, index: number): boolean =>
    words[word] !== 0 && ((words[STATUS.MAIN_PROGRAM_INHIBIT]! >> index) & 1) === 0;
  const listed = MAIN_PROGRAM_WORDS.find(isRun);
  const file = listed === undefined ? DEFAULT_MAIN_PROGRAM : words[listed]!;
  if (plan.program.outline.find(`FOREIGN ${file}`)) {
    const message = `The main program, file ${file}, is not ladder, so no JSR can be added to it. Name a ladder file in S:80.`;
    throw new InputError([{ file: plan.title, message }]);
  }
  const rungs = plan.program.rungsOf(file);
  const mayEndEarly = rungs.some(({ elements }) =>
    instructionsOf(elements).some((one) => does(one, "end", "return", "zone")),
  );
  return { file, rung: mayEndEarly && rungs.some(({ exportNumber }) => exportNumber === 0) ? 0 : "end" };
}

/** The rack file that the plan came from, or one that would give it, with the module added. Its paths start from the folder of `path`. */
export function fittedRackFile(plan: RackPlan, additions: Additions, path: string): Document {
  const { free, programFile, fileName, rungs, call, slot } = additions;
  const document = movedDocument(plan, path);
  const append = (key: string, value: unknown, flow = true): void => {
    if (!isSeq(document.get(key))) document.set(key, document.createNode([]));
    const list = document.get(key);
    if (isSeq(list)) Object.assign(list, { flow: false }).add(document.createNode(value, { flow }));
  };
  const put = (key: string, name: string | number, value: unknown): void => {
    if (!isMap(document.get(key))) document.set(key, document.createNode({}));
    const map = document.get(key);
    if (isMap(map)) Object.assign(map, { flow: false }).set(name, document.createNode(value, { flow: true }));
  };
  if (plan.programSource.skipUnsupported) document.set("skipUnsupported", true);
  addModule(document, plan, additions, path);
  if (!plan.program.ladderFiles.some(({ number }) => number === call.file)) put("ladders", call.file, "MAIN");
  put("ladders", programFile, fileName);
  const comment = `Exchanges data with the MVI71-MCM in ${describeSlot(slot)}. It must run in every scan.`;
  append("edits", { ...call, insert: `JSR U:${programFile}`, comment }, false);
  for (const { text, title, comment } of rungs)
    append(
      "edits",
      { file: programFile, rung: "end", title: title?.toUpperCase(), comment, insert: text },
      false,
    );
  for (const [name, length] of Object.entries(free.files)) put("files", name, length);
  for (const [point, values] of Object.entries(free.data))
    put("data", point, values.length > 1 ? values : values[0]);
  for (const { name, address, description } of free.symbols)
    append("symbols", { name, address, description });
  return document;
}

/** A rack file names its program and its maps from its own folder. */
function movedDocument(plan: RackPlan, path: string): Document {
  const [source] = plan.sourceFiles;
  if (source === undefined || source === plan.programFile) return startingDocument(plan, path);
  const document = withoutAliases(startingDocument(plan, join(dirname(source), basename(path))), source);
  visit(document, {
    Pair(_, { key, value }) {
      if (!isScalar(key) || (key.value !== "program" && key.value !== "map")) return;
      const name = isMap(value) ? value.get("file", true) : value;
      if (
        isScalar(name) &&
        typeof name.value === "string" &&
        name.value !== "none" &&
        !isAbsolute(name.value)
      )
        name.value = pathTo(dirname(path), pathFrom(dirname(source), name.value));
    },
  });
  return document;
}

/** A slave that is added to a list with an anchor would be added wherever that list is used again. */
function withoutAliases(document: Document, file: string): Document {
  let hasAlias = false;
  visit(document, { Alias: () => void (hasAlias = true) });
  return hasAlias ? documentOf(parseYaml(file, textOf(document))[0]!.value) : document;
}

/** Lists the module with a slave for each device, whose map is the list of points. */
function addModule(
  document: Document,
  plan: RackPlan,
  { slot, moduleIndex, list }: Additions,
  path: string,
): void {
  if (!document.has("modules"))
    document.set(
      "modules",
      document.createNode(plan.modules.map((one) => (one.slot ? slotKeys(one.slot) : {}))),
    );
  const modules = document.get("modules");
  if (isCollection(modules)) modules.flow = false;
  if (moduleIndex === plan.modules.length) document.addIn(["modules"], document.createNode({}));
  for (const [key, value] of Object.entries(slotKeys(slot)))
    document.setIn(["modules", moduleIndex, key], value);
  const emptied = plan.cards.findIndex((card) => sameSlot(card.slot, slot));
  if (emptied >= 0) document.deleteIn(["cards", emptied]);

  const file = pathTo(dirname(path), list.file);
  const map = Object.keys(list.options).length > 0 ? { file, ...list.options } : file;
  for (const own of byDevice(list.points)) {
    const { port, slave: id } = own[0];
    const { slaves = [], link, cable } = plan.modules[moduleIndex]?.ports[port - 1] ?? {};
    // A line that leads to real devices or to another port has no simulated ones added.
    if (link ?? cable) continue;
    const place = ["modules", moduleIndex, `port${port}`, "slaves"];
    const listed = slaves.findIndex((slave) => slave.id === id);
    if (!document.hasIn(place)) document.setIn(place, document.createNode([]));
    if (listed < 0)
      document.addIn(place, document.createNode({ id, maxCount: maxCountOf(own), map }, { flow: true }));
    else if (!slaves[listed]!.map)
      document.setIn([...place, listed, "map"], document.createNode(map, { flow: true }));
  }
}
