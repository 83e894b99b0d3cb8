import { symbolOf } from "../../inspect/address-names.js";
import { DatabaseOrigins } from "./database-origins.js";
import { Execution } from "./execution.js";
import type { Focus } from "./focus.js";
import { findIdleWriters, isStanding } from "./idle-writers.js";
import { MOST_DEPTH, type Reading, UNRECORDED } from "./origin.js";
import { cellsOf } from "./point-cells.js";
import type { Recorder } from "./recorder.js";
import { findStoppedLink } from "./stopped-link.js";
import { TableOrigins } from "./table-origins.js";
import { type IdleWriter, isHeld, isSameInstruction, type Why, type WhyStep } from "./why.js";
import { BitMix } from "./word-origins.js";

/** So many steps, with the age and a stopped link, fit 24 rows. */
const STEPS_ON_A_SCREEN = 18;
/** For a reader that is a program, or that can scroll. */
export const MOST_STEPS = 60;
/** What it costs to follow a child. The cheapest are followed first, so the data's own path is never cut short. */
const COST = { first: 0.01, other: 1, pointer: 3 };

interface Node {
  readonly reading: Reading;
  readonly parent: Node | undefined;
  readonly depth: number;
  readonly cost: number;
  /** The value itself came this way, and not only a condition or a pointer. */
  readonly isData: boolean;
  /** It goes on being written this way, unlike what a latch once saw. */
  readonly isLive: boolean;
  readonly isSealedIn: boolean;
  children: Node[];
  cut: WhyStep["cut"];
}

export interface Question {
  /** The most steps to give. */
  readonly room?: number | undefined;
  /** Only these of the values that follow in a row from the point. */
  readonly values?: { readonly first: number; readonly count: number };
  /** Told of each value whose last write, or last change, was not recorded. */
  readonly onGap?: (focus: Focus) => void;
}

/** Why a point has the value that it has now. */
export function explain(
  recorder: Recorder,
  point: string,
  { room = STEPS_ON_A_SCREEN, values, onGap }: Question = {},
): Why {
  const { rack } = recorder;
  const roots = cellsOf(recorder, point, values && values.first + values.count)
    .slice(values?.first)
    .slice(0, room)
    .map((cell, index) => nodeOf(cell.read(), undefined, index));
  grow(roots, room);
  const nodes = roots.flatMap(flatten);
  for (const { reading } of nodes) {
    const { origin } = reading;
    const isLost = origin === UNRECORDED || (origin instanceof BitMix && origin.bits.includes(UNRECORDED));
    if (isLost || sinceOf(reading) === UNRECORDED) focusOn(reading, isLost).forEach((one) => onGap?.(one));
  }
  // A reading that is passed on to another slave is no newer for that.
  const arrivals = nodes.filter((node) => isArrival(node) && !lineage(node.parent).some(isArrival));
  const sendings = nodes.filter((node) => isModbus(node) && !lineage(node.parent).some(isModbus));
  const crossings = arrivals.some(({ isData }) => isData) ? arrivals : sendings;
  const counted = crossings.filter(({ isData }) => isData);
  const times = (counted.length > 0 ? counted : crossings.filter(({ isLive }) => isLive)).map(
    ({ reading }) => reading.origin.timeMs,
  );
  const { reading: standing, writers } = firstUnwritten(recorder, roots[0]);
  const lastCause = standing?.origin.causeOf(standing);
  const others = writers.filter(({ writer }) => !isSameInstruction(lastCause!, writer));
  const isShared = others.length > (lastCause?.kind === "rung" ? 0 : 1);
  const edits = recorder.edits.list();
  const stopped = findStoppedLink(
    recorder,
    nodes.filter(({ isLive }) => isLive).map((node) => ({ reading: node.reading, isData: isMainPath(node) })),
    isShared ? standing : undefined,
  );
  // The last writer waits only because the link that feeds it has stopped, unless its own state holds it.
  const isStarved = stopped !== undefined && stopped.by !== "rung";
  const listed = writers.filter((one) => !isStarved || others.includes(one) || isHeld(one.reasons));
  return {
    value: rack.get(point),
    ...(times.length > 0 && { ageMs: Math.round((rack.timeMs - Math.min(...times)) * 1000) / 1000 }),
    steps: nodes.map((node) => stepOf(recorder, node)),
    ...(stopped && { stopped }),
    ...(standing &&
      listed.length > 0 && {
        unwritten: {
          point: standing.memory.nameOf(standing.word, standing.bit, standing.width),
          writers: listed,
        },
      }),
    ...(edits.length > 0 && { edits }),
  };
}

/** The idle writers of the point or, if it has none and hangs on one value that stands still, of that value. */
function firstUnwritten(
  recorder: Recorder,
  root: Node | undefined,
): { reading?: Reading; writers: IdleWriter[] } {
  for (let node = root; node?.isLive;) {
    const { reading } = node;
    // A write that the next one built on, as in a calculation of several steps, was not lost.
    const used = flatten(node).filter((one) => isSamePlace(one.reading, reading));
    const isUsed = ({ writer, reasons }: IdleWriter): boolean =>
      reasons[0]!.kind === "overwritten" &&
      used.some(({ reading: one }) => isSameInstruction(one.origin.causeOf(one), writer));
    const found = node === root || isStanding(recorder, reading) ? findIdleWriters(recorder, reading) : [];
    const writers = found.filter((writer) => !isUsed(writer));
    if (writers.length > 0) return { reading, writers };
    const sources: Node[] = node.children.filter(
      ({ reading: one }) => !one.role || one.condition?.isTrue === false,
    );
    node = sources.length === 1 ? sources[0] : undefined;
  }
  return { writers: [] };
}

/** Nothing for a value outside the data table. */
export function focusOn({ memory, word, bit }: Reading, isDeep: boolean): Focus[] {
  if (!(memory instanceof TableOrigins)) return [];
  const { number, start } = memory.layout.fileAt(word);
  return [{ file: number, offset: word - start, mask: bit === undefined ? -1 : 1 << bit, isDeep }];
}

function grow(roots: readonly Node[], room: number): void {
  const open = [...roots];
  const grown: Node[] = [];
  let left = room - roots.length;
  for (let node = open.shift(); node; node = open.sort((a, b) => a.cost - b.cost).shift()) {
    const { reading, depth } = node;
    const sources = distinct(reading.origin.sourcesOf(reading));
    if (node.cut || (sources.length === 0 && !reading.origin.isForgotten)) continue;
    if (
      grown.some((other) => other.reading.origin === reading.origin && isSamePlace(other.reading, reading))
    ) {
      node.cut = "repeat";
      continue;
    }
    const shown = depth < MOST_DEPTH ? sources.slice(0, left) : [];
    if (shown.length < sources.length || reading.origin.isForgotten) node.cut = "limit";
    const parent = node;
    node.children = shown.map((source, index) => nodeOf(source, parent, index));
    left -= shown.length;
    grown.push(node);
    open.push(...node.children);
  }
}

function nodeOf(read: Reading, parent: Node | undefined, index: number): Node {
  const above = lineage(parent);
  const sealedAt = above.findIndex(({ isSealedIn }) => isSealedIn);
  // Below a seal-in's own write, the chain is that of an earlier scan, where the same rungs have other things to say.
  const earlier = (sealedAt < 0 ? above : above.slice(0, sealedAt + 1)).find(
    ({ reading }) => isSamePlace(reading, read) && writerOf(reading) === writerOf(read),
  );
  const since = earlier && sealedAt < 0 && earlier.reading.value === read.value ? sinceOf(read) : undefined;
  const cost = read.role === "pointer" ? COST.pointer : index === 0 && !read.role ? COST.first : COST.other;
  const isPassedOn = parent?.reading.origin.link !== undefined || isMomentary(parent);
  return {
    reading: since ? { ...read, origin: since } : read,
    parent,
    depth: above.length,
    cost: (parent?.cost ?? 0) + cost + (since && read.value === 1 ? COST.pointer : 0),
    isData: (parent?.isData ?? true) && !read.role,
    isLive:
      !parent ||
      (((parent.isLive && isPassedOn) || isRestart(parent)) && !earlier && read.role !== "pointer"),
    isSealedIn: since !== undefined,
    children: [],
    cut: earlier && !since ? "loop" : undefined,
  };
}

/** What resets a watchdog timer has to go on doing so, even where the timeout was latched. */
function isRestart(node: Node | undefined): boolean {
  const timer = node?.parent?.reading;
  return timer !== undefined && !node!.reading.role && "timer" in timer.origin.causeOf(timer);
}

/** It is worked out from its children whenever it is read. */
function isMomentary(node: Node | undefined): boolean {
  const kind = node?.reading.origin.causeOf(node.reading).kind;
  return kind === "parts" || kind === "output-scan" || kind === "follows";
}

/** A setpoint that was loaded, and that some idle rung could change, has not stopped. */
function isMainPath({ isData, reading, parent }: Node): boolean {
  return isData && (reading.origin.by !== "initial" || !parent || parent.children.length === 1);
}

function isModbus({ reading }: Node): boolean {
  return reading.origin.by === "modbus" && reading.origin.causeOf(reading).kind !== "parts";
}

function isArrival(node: Node): boolean {
  return isModbus(node) && node.reading.memory instanceof DatabaseOrigins;
}

function sinceOf(reading: Reading): Reading["origin"] | undefined {
  return reading.origin instanceof Execution ? reading.origin.sinceOf(reading) : undefined;
}

function writerOf({ origin }: Reading): unknown {
  return origin instanceof Execution ? origin.site : (origin.link ?? origin.by);
}

function isSamePlace(a: Reading, b: Reading): boolean {
  return a.memory === b.memory && a.word === b.word && a.bit === b.bit;
}

/** An expression may name a word twice. */
function distinct(readings: readonly Reading[]): Reading[] {
  const isSame = (a: Reading, b: Reading): boolean => isSamePlace(a, b) && a.condition === b.condition;
  return readings.filter((reading, index) => readings.findIndex((other) => isSame(other, reading)) === index);
}

/** A node and those above it, nearest first. */
function lineage(node: Node | undefined): Node[] {
  return node ? [node, ...lineage(node.parent)] : [];
}

function flatten(node: Node): Node[] {
  return [node, ...node.children.flatMap(flatten)];
}

function stepOf({ rack }: Recorder, node: Node): WhyStep {
  const { reading, depth, isSealedIn, cut } = node;
  const { memory, word, bit, width, value, origin, role, condition } = reading;
  const { program } = rack.plan;
  const point = memory.nameOf(word, bit, width);
  const cause = origin.causeOf(reading);
  const symbol = memory instanceof TableOrigins ? symbolOf(program, point) : "";
  const since = isSealedIn ? undefined : sinceOf(reading);
  return {
    point,
    value,
    timeMs: origin.timeMs,
    depth,
    by: origin.by,
    ...(cause.kind === "rung" && { file: cause.file, rung: cause.rung }),
    ...(cause.kind === "rung" && cause.isBeforeEdit && { isBeforeEdit: true }),
    ...(symbol && { symbol }),
    ...(role && { role }),
    ...(condition && { condition }),
    ...(since && since !== UNRECORDED && { sinceMs: since.timeMs }),
    ...(isSealedIn && { isSealedIn }),
    ...(cut && { cut }),
    cause,
  };
}
