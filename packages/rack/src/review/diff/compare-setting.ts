import {
  exportedRung,
  EXTRA_RUNGS_FILE,
  formatAddress,
  linesOf,
  type Rung,
  sectionHeaderOf,
} from "@mvi71/plc-sim";
import { unlessRefused } from "../../base/input-error.js";
import { sameSlot, type Slot } from "../../hardware/backplane/slot.js";
import type { Assignment, RackPlan } from "../../hardware/rack/rack-plan.js";
import { addressOfPoint } from "../../inspect/point-source.js";
import { compilePlan, editsOf } from "../../operate/edit-program.js";
import { presetsOf } from "./compare-rungs.js";
import type { WordedDifference } from "./diff-report.js";
import { rungKey } from "./rung-key.js";
import type { Version } from "./version.js";

const UNREAD_CODES = ["unread-config", "unread-data", "skipped-file"];

/** An export that no rack file came with. */
function isBare({ sourceFiles: [first], programFile }: RackPlan): boolean {
  return first !== undefined && first === programFile;
}

/** What a rack file sets outside the program's own data: slaves, cards and inputs. */
function fieldData({ data, program }: RackPlan): Assignment[] {
  return data.filter(({ point }) => (addressOfPoint(program, point)?.type ?? "I") === "I");
}

/** The plan with its program as the export has it, which is what the plant runs. */
export function asExported(plan: RackPlan): RackPlan {
  if (!plan.programSource.ladder) return plan;
  const { rungEdits, dataFiles } = editsOf(plan);
  const data = fieldData(plan);
  if (rungEdits.length + dataFiles.length === 0) return { ...plan, data };
  return compilePlan({
    ...plan,
    programSource: { ...plan.programSource, rungEdits: [], dataFiles: [], ladderFiles: [] },
    data,
  });
}

/** An export alone has no devices, so it goes in the other version's rack, if that has a rack file. */
export function inSameRack(
  old: RackPlan,
  changed: RackPlan,
): { plans: [RackPlan, RackPlan]; notes: string[] } {
  if (isBare(old) === isBare(changed)) return { plans: [old, changed], notes: [] };
  const [guest, host] = isBare(old) ? [old, changed] : [changed, old];
  const housed = house(guest, host);
  const hasDevices = compareRacks(guest, housed).length > 0;
  return {
    plans: isBare(old) ? [housed, changed] : [old, housed],
    notes: hasDevices ? [`${guest.title} has no rack file, so it ran in the rack of ${host.title}.`] : [],
  };
}

function house(guest: RackPlan, host: RackPlan): RackPlan {
  const table = { program: host.program, words: host.program.createDataTable() };
  const extraRungs = host.program.rungs
    .filter(({ programFile }) => programFile === EXTRA_RUNGS_FILE)
    .map((rung) => ({ file: rung.file, line: rung.line, text: exportedRung(rung, table) }));
  const isAimedAt = (slot: Slot | undefined): boolean =>
    guest.program.blockTransfers.some((transfer) => sameSlot(transfer, slot));
  const modules = host.modules.map((module, index) => {
    const own = guest.modules[index];
    const stays =
      module.sideConnect !== undefined || isAimedAt(module.slot) || !own?.slot || own.isSlotGuessed;
    return stays ? module : { ...module, slot: own.slot };
  });
  const source = { ...guest.programSource, extraRungs };
  // If those rungs do not load, the two racks differ, which is reported.
  const loaded =
    (extraRungs.length > 0 && unlessRefused(() => compilePlan({ ...guest, programSource: source }))) || guest;
  const { title, program, programSource, programFile, sourceFiles } = loaded;
  // The warnings of a load have a severity. The others are about the rack.
  const warnings = [
    ...loaded.warnings.filter((one) => "severity" in one),
    ...host.warnings.filter((one) => !("severity" in one)),
  ];
  const data = fieldData(host).map((one) => ({ ...one, point: withoutSymbol(host, one) }));
  return { ...host, title, program, programSource, programFile, sourceFiles, warnings, modules, data };
}

function withoutSymbol({ program }: RackPlan, { point }: Assignment): string {
  if (!addressOfPoint(program, point)) return point;
  return point.replace(/^[^,]*/, (name) => formatAddress(program.parseAddress(name)));
}

/** Leaves out where a thing was written, and the order of keys. */
function contentOf(value: unknown): string {
  return JSON.stringify(value ?? null, (key, part: unknown) => {
    if (key === "place" || key === "isSlotGuessed") return undefined;
    if (part instanceof Map) return [...part].sort();
    const isRecord = typeof part === "object" && part !== null && !Array.isArray(part);
    return isRecord ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => a.localeCompare(b))) : part;
  });
}

function partsOf(plan: RackPlan): Map<string, unknown> {
  const { program, modules, cards, remoteRacks, lastStates, scanTimeMs, transfersEnd, messageResult, seed } =
    plan;
  const ofModules = modules.flatMap(({ ports, ...module }): [string, unknown][] => [
    [`module ${module.name}`, { ...module, debugLink: undefined }],
    ...ports.flatMap(({ slaves, cable }, index): [string, unknown][] => {
      const port = `${modules.length > 1 ? `${module.name}.` : ""}port${index + 1}`;
      return [
        [`the cable of ${port}`, cable],
        [`the list of slaves on ${port}`, slaves && true],
        ...(slaves ?? []).map(({ contents, ...slave }): [string, unknown] => [
          `${port} slave ${slave.id}`,
          { ...slave, name: undefined, contents: contents?.map(contentOf).sort() },
        ]),
      ];
    }),
  ]);
  const rungs = program.rungs.filter(({ programFile }) => programFile === EXTRA_RUNGS_FILE);
  const texts = rungs.map((rung) => [rungKey(program, rung), ...presetValues(rung)]);
  const some = <Item>(items: readonly Item[]): readonly Item[] | undefined =>
    items.length > 0 ? items : undefined;
  const values = fieldData(plan).map((one): [string, unknown] => [
    `the value of ${withoutSymbol(plan, one)}`,
    one.value,
  ]);
  const parts: [string, unknown][] = [
    ...ofModules,
    ...values,
    ['"rungs"', some(texts)],
    ['"cards"', some([...cards.map(contentOf).sort(), ...remoteRacks])],
    ['"racks"', some([...lastStates].sort())],
    ['"scanTime"', scanTimeMs],
    ['"transfersEnd"', transfersEnd],
    ["the result of messages", messageResult],
    ['"seed"', seed],
  ];
  return new Map(parts.filter(([, value]) => value !== undefined));
}

function presetValues(rung: Rung): unknown[] {
  return presetsOf(rung).map(({ value }) => value);
}

/** What differs in the simulated racks, apart from the programs and the links to this computer. A module that is `refitted` is work at the plant, and is told there. */
export function compareRacks(old: RackPlan, changed: RackPlan, refitted: readonly string[] = []): string[] {
  const [before, after] = [partsOf(old), partsOf(changed)];
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((name) => {
    if (refitted.some((module) => name === `module ${module}`)) return [];
    if (contentOf(before.get(name)) === contentOf(after.get(name))) return [];
    return `${!before.has(name) ? "Added" : after.has(name) ? "Changed" : "Removed"}: ${name}`;
  });
}

export function compareForces(old: Version, changed: Version): WordedDifference[] {
  const [before, after] = [old, changed].map(({ fresh: { processor } }) => {
    const forces = processor.forces.list();
    const states = new Map(forces.map(({ address, value }) => [address, value ? "forced on" : "forced off"]));
    return forces.length > 0
      ? states.set("All forces", processor.forces.enabled ? "enabled" : "disabled")
      : states;
  }) as [Map<string, string>, Map<string, string>];
  return [...new Set([...before.keys(), ...after.keys()])]
    .map((where) => ({ where, from: before.get(where) ?? null, to: after.get(where) ?? null }))
    .filter(({ from, to }) => from !== to);
}

/** By header: the text of each section of the export that loading passed over. */
function unreadSections({ warnings, programSource: { ladder } }: RackPlan): Map<string, string> {
  const passedOver = warnings.filter(({ code, line }) => UNREAD_CODES.includes(code) && line !== undefined);
  const sections = new Map<string, string>();
  const lines = passedOver.length > 0 ? linesOf(ladder?.text ?? "") : [];
  for (const { line } of passedOver) {
    const first = lines.findLastIndex((text, index) => index < line! && sectionHeaderOf(text));
    if (first < 0) continue;
    const next = lines.findIndex((text, index) => index > first && sectionHeaderOf(text));
    const body = lines.slice(first + 1, next < 0 ? undefined : next).join("\n");
    const { keyword, argument } = sectionHeaderOf(lines[first]!)!;
    const header = `${keyword} ${argument.replace(/:\d+$/, "")}`.trim().toUpperCase();
    const words = body
      .replace(/%[^%\n]*%/g, " ")
      .trim()
      .split(/\s+/);
    sections.set(header, `${sections.get(header) ?? ""} ${words.join(" ")}`);
  }
  return sections;
}

/** These can only be compared as text, and only if both exports have them. */
export function compareUnread(old: RackPlan, changed: RackPlan): { unread: string[]; notes: string[] } {
  const [before, after] = [unreadSections(old), unreadSections(changed)];
  const alone = (own: typeof before, other: typeof before, { title }: RackPlan): string[] =>
    [...own.keys()]
      .filter((header) => !other.has(header))
      .map((header) => `${header} of ${title} is not simulated, and was not compared.`);
  return {
    unread: [...before]
      .filter(([header, text]) => (after.get(header) ?? text) !== text)
      .map(([header]) => header),
    notes: [...alone(before, after, old), ...alone(after, before, changed)],
  };
}
