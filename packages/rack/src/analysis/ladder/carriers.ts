import {
  type Address,
  binary,
  constantOf,
  converted,
  does,
  type Expression,
  expressionOf,
  type Operand,
  STATUS,
  widthOf,
} from "@mvi71/plc-sim";
import { holds } from "../../inspect/ranges.js";
import type { LadderGraph } from "./graph.js";
import { type InstructionPlace, type Operation, storedFrom, type Touch } from "./operations.js";

/** How a number is worked out from a value. */
export interface Formula {
  /** The word or float in which the value last stood unchanged. */
  readonly base: Address;
  readonly expression: Expression;
}

/** A word to which the ladder takes a value, as it is or converted, scaled or masked. */
export interface Carrier {
  readonly at: number;
  /** Undefined while the word is an exact copy. */
  readonly formula: Formula | undefined;
  /** The reads that find the value here. */
  readonly reads: readonly Touch[];
  /** For each of those reads, the words to which it takes the value next. */
  readonly next: Map<Touch, Carrier[]>;
  /** The word gets nothing but this value or its clamp, so the instruction that writes it only hands the value on. */
  readonly isRelay: boolean;
  /** The last exact copy on the way here that lasts from scan to scan, and the instructions from there to here. */
  readonly copyAt: number;
  readonly via: readonly InstructionPlace[];
  /** The calls that passed the value in as a parameter, the innermost last. */
  readonly calls: readonly Call[];
}

interface Call {
  readonly operation: Operation;
  /** The call's other arguments, each under the word in which the subroutine receives it. */
  readonly inputs: ReadonlyMap<number, Expression>;
}

/** A word in which an instruction stores what it makes of a carrier's value, as a write of its own. */
type Destination = Pick<Carrier, "formula" | "calls"> & { readonly write: Touch };

/** Follows the value in a word through every copy and calculation, as far as a condition, an output or the module. */
export function carriersOf(graph: LadderGraph, first: number): [Carrier, ...Carrier[]] {
  const reads = graph.readsAt(first);
  const unchanged = { formula: undefined, isRelay: true, copyAt: first, via: [], calls: [] };
  const all: [Carrier, ...Carrier[]] = [{ ...unchanged, at: first, reads, next: new Map() }];
  const reached = new Map<Operation, Set<string>>();
  for (const from of all) {
    for (const read of from.reads) {
      const next = destinationsOf(graph, from, read).flatMap(({ write, formula, calls }): Carrier[] => {
        const at = write.start;
        const key = [at, ...calls.map(({ operation }) => operation.order)].join();
        const words = reached.get(write.operation) ?? new Set();
        if (words.has(key)) return [];
        reached.set(write.operation, words.add(key));
        const traffic = graph.trafficAt(at);
        const isEnd = graph.sent.has(at) || graph.program.layout.fileAt(at).type === "O";
        const seeing = isEnd ? [] : traffic.readsSeeing(write);
        const rivals = traffic.rivalsOf(write);
        const lasts = rivals.every((one) => traffic.isClamp(one)) && staysPut(graph, write, from.at);
        const isHandedOver = seeing.length > 0 && seeing.every((one) => traffic.isHandedOver(write, one));
        const isCopy =
          lasts && !formula && write.operation === read.operation && rivals.length + from.via.length === 0;
        return [
          {
            at,
            formula,
            calls,
            reads: seeing,
            next: new Map(),
            isRelay: from.isRelay && !isEnd && (lasts || isHandedOver),
            copyAt: isCopy ? at : from.copyAt,
            via: isCopy ? [] : [...from.via, read.operation.place],
          },
        ];
      });
      from.next.set(read, next);
      all.push(...next);
    }
  }
  return all;
}

/** One read of a value, wherever the ladder has taken it. */
interface ValueRead {
  readonly carrier: Carrier;
  readonly read: Touch;
}

export function readsOfValue(graph: LadderGraph, first: number): ValueRead[] {
  return carriersOf(graph, first).flatMap((carrier) => carrier.reads.map((read) => ({ carrier, read })));
}

/** The value itself picks an element, so most numbers would point outside the file. */
export function isPointer({ carrier, read: { use } }: ValueRead): boolean {
  return !carrier.formula && use.address !== use.operand.address;
}

/** The calls within which a read finds a carrier's value. */
function callsAround({ calls }: Carrier, { use: { rung } }: Touch): readonly Call[] {
  const enters = ({ operation }: Call): boolean =>
    does(operation.instruction, "call")!.file === rung.programFile;
  return calls.slice(0, calls.findLastIndex(enters) + 1);
}

function entryOf(graph: LadderGraph, call: Operation): Operation[] {
  const [first] = graph.steeredBy(call);
  return first ? graph.operationsIn(first).filter((one) => does(one.instruction, "receive")) : [];
}

/** A call hands an input to its subroutine, and a return hands a result back to the call that brought the value. */
function passedOn(graph: LadderGraph, from: Carrier, read: Touch): Destination[] {
  const { operation } = read;
  const around = callsAround(from, read);
  const isCall = does(operation.instruction, "call") !== undefined;
  if (around.some((call) => call.operation === operation)) return [];
  const receivers = isCall ? entryOf(graph, operation) : around.slice(-1).map((call) => call.operation);
  const { label } = read.use.operand;
  const sent = operation.instruction.operands.filter((operand) => operand.label === label);
  return receivers.flatMap(({ writes }) => {
    const pairs = writes.slice(0, sent.length).map((write, index) => {
      const { base, expression } = formulaOf(graph, from, read, expressionOf(sent[index]!));
      return { write, base, expression: converted(expression, write.use.address.kind) };
    });
    const own = pairs[sent.indexOf(read.use.operand)];
    if (!own || own.write.use.address.kind === "structure") return [];
    const others = pairs.filter((pair) => pair !== own);
    const inputs = new Map(others.map(({ write, expression }) => [write.start, expression]));
    const isSame = own.write.use.address.kind === read.use.address.kind;
    const calls = isCall ? [...around, { operation, inputs }] : around.slice(0, -1);
    return { write: own.write, formula: isSame ? from.formula : own, calls };
  });
}

function destinationsOf(graph: LadderGraph, from: Carrier, read: Touch): Destination[] {
  const { use, operation } = read;
  if (use.address !== use.operand.address) return [];
  if (does(use.instruction, "call", "return")) return passedOn(graph, from, read);
  const calls = callsAround(from, read);
  const store = does(use.instruction, "copy", "compute");
  const write = storedFrom(read, from.at) ?? operation.writes.find((one) => one.use.operand === store?.to);
  if (!store || !write?.count) return [];
  const { kind } = write.use.address;
  // Half of a scaled float is no number, so a formula survives only a copy between files of one kind.
  if (store.kind === "copy")
    return !from.formula || kind === use.address.kind ? [{ write, formula: from.formula, calls }] : [];
  // A running total holds more than the value, and a fill or a sum of a file has no one place for it.
  const readsItself =
    write.start !== from.at &&
    operation.reads.some((one) => one.mask & write.mask && holds(one, write.start));
  const width = widthOf({ address: write.use.address });
  const isWordForWord = write.count <= width && (write.use.operand.isFile || !use.operand.isFile);
  if (readsItself || !isWordForWord || kind === "structure") return [];
  const { base, expression } = formulaOf(graph, from, read, store.value, (write.start - write.first) / width);
  return [{ write, formula: { base, expression: converted(expression, kind) }, calls }];
}

/** Rewrites part of an instruction in terms of a carrier's base, with a plain address for each pointer and file. */
function formulaOf(graph: LadderGraph, from: Carrier, read: Touch, part: Expression, element = 0): Formula {
  const addressOf = (operand: Operand): Address | undefined =>
    addressIn(graph, read.operation, operand, element);
  const base = from.formula?.base ?? addressOf(read.use.operand)!;
  const rewrite = (expression: Expression): Expression => {
    if (expression.kind === "unary") return { ...expression, argument: rewrite(expression.argument) };
    if (expression.kind === "binary")
      return binary(rewrite(expression.left), expression.operator, rewrite(expression.right));
    const address = addressOf(expression.operand);
    if (!address) return expression;
    const at = graph.program.layout.locateNow(address, graph.words) >> 4;
    const known = at === from.at ? from.formula?.expression : callsAround(from, read).at(-1)?.inputs.get(at);
    return known ?? expressionOf({ label: "", text: "", address });
  };
  return { base, expression: rewrite(part) };
}

function addressIn(
  { program: { layout } }: LadderGraph,
  { reads, writes }: Operation,
  operand: Operand,
  element: number,
): Address | undefined {
  const touch = [...reads, ...writes].find(
    ({ use }) => use.operand === operand && use.address === operand.address,
  );
  if (!touch) return undefined;
  const { address, isFile } = operand;
  const at = Math.min(
    touch.first + (isFile ? element * widthOf({ address: address! }) : 0),
    layout.totalWords - 1,
  );
  const holder = layout.elementAt(at);
  return { ...holder, word: at - layout.offsetOf(holder), kind: address!.kind };
}

/** A write through a pointer always takes one source to one place if the pointer never moves, or moves with the source's. */
function staysPut(graph: LadderGraph, { use, operation }: Touch, source: number): boolean {
  if (use.isCertain) return true;
  const sightings = graph
    .operationsIn(operation.rung)
    .filter(({ instruction }) => instruction === operation.instruction);
  if (sightings.length > 1)
    return sightings.filter(({ reads }) => reads.some((read) => holds(read, source))).length === 1;
  const pointers = operation.reads
    .filter((read) => read.use.operand === use.operand)
    .map(({ start }) => start);
  return [...pointers, ...(use.address.indexed && !use.operand.isFile ? [STATUS.INDEX] : [])].every((at) => {
    const stores = graph.writesAt(at).filter((write) => !write.operation.flags.includes(write));
    const constants = new Set(stores.map((write) => constantOf(write.use.instruction)));
    return constants.size <= 1 && !constants.has(undefined);
  });
}
