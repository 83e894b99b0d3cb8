import { type Instruction, isControl } from "../ladder/model.js";
import type { Use } from "../program/cross-reference.js";
import type { Program } from "../program/program.js";
import { reachOf, wordsOf } from "../program/use-words.js";

export interface UseIndex {
  readonly byInstruction: ReadonlyMap<Instruction, readonly Use[]>;
  /** By word, the instructions that store into it, other than as their own control element. */
  readonly stores: ReadonlyMap<number, readonly Use[]>;
}

const indexes = new WeakMap<Program, UseIndex>();

/** A diff makes many scans of one program, and they all share its index. */
export function useIndexOf(program: Program): UseIndex {
  if (!indexes.has(program)) indexes.set(program, indexUses(program));
  return indexes.get(program)!;
}

function indexUses({ layout, uses }: Program): UseIndex {
  const byInstruction = new Map<Instruction, Use[]>();
  const stores = new Map<number, Use[]>();
  for (const use of uses) {
    append(byInstruction, use.instruction, use);
    if (use.access === "read" || isControl(use.operand)) continue;
    const { start = 0, count = 0 } = (use.isCertain ? wordsOf(layout, use) : reachOf(layout, use)) ?? {};
    for (let at = start; at < start + count; at++) append(stores, at, use);
  }
  return { byInstruction, stores };
}

function append<Key>(lists: Map<Key, Use[]>, key: Key, use: Use): void {
  if (lists.has(key)) lists.get(key)!.push(use);
  else lists.set(key, [use]);
}
