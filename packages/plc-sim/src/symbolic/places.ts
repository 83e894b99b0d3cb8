import type { Address, DirectAddress } from "../data-table/address.js";
import type { FileLayout } from "../data-table/layout.js";
import { FAULT } from "../runtime/faults.js";
import { add, less, quotient, remainder } from "../terms/integers.js";
import { and, any, choose, not, or, same } from "../terms/logic.js";
import { constant, FALSE, type Term, TRUE } from "../terms/term.js";
import { valuesOf } from "./pointer-values.js";
import type { TableTerms } from "./table-terms.js";

/** One place that an address may lead to. */
export interface Place {
  readonly when: Term;
  readonly at: number;
  readonly bit: number;
}

interface Located {
  readonly places: Place[];
  /** The pointer leads nowhere, and this is the code of the fault. */
  readonly misses: Term;
  readonly code: Term;
  /** An index that is not a constant has crossed into another file, where no place follows it. */
  readonly strays: Term;
}

/** Does with terms what `Layout.locate` does with numbers. */
export function locate(table: TableTerms, address: Address, index: Term): Located {
  const { layout } = table;
  const valueOf = (part: number | Address = 0): Term =>
    typeof part === "number" ? constant(part) : table.read(layout.offsetOf(part as DirectAddress));
  const outside = (term: Term, low: number, high: number): Term =>
    valuesOf(term, table.guard)?.every((value) => value >= low && value <= high)
      ? FALSE
      : or(less(term, Math.max(low, term.low)), less(Math.min(high, term.high), term));
  const choices = (term: Term, low: number, high: number): [number, Term][] => {
    const [first, last] = [Math.max(low, term.low), Math.min(high, term.high)];
    const known = valuesOf(term, table.guard);
    return (known ?? Array.from({ length: last - first + 1 }, (_, at) => first + at))
      .filter((value) => value >= low && value <= high)
      .map((value) => [value, known?.length === 1 ? TRUE : same(term, value)]);
  };
  const [number, bit] = [valueOf(address.file), valueOf(address.bit)];
  const element = add(valueOf(address.element), quotient(bit, 16));
  const indexed = add(element, index);
  const named = choices(number, 0, layout.files.at(-1)!.number).flatMap(([value, when]) => {
    const file = layout.file(value);
    return file ? [{ file, when }] : [];
  });
  const files = named.filter(({ file }) => file.type === address.type);
  const inAny = (test: (file: FileLayout) => Term): Term =>
    any(files.map(({ file, when }) => and(when, test(file))));
  const inTable = ({ start, wordsPerElement }: FileLayout): [number, number] => [
    -Math.floor(start / wordsPerElement),
    Math.floor((layout.totalWords - start) / wordsPerElement) - 1,
  ];
  const shift = index.value as number | undefined;
  const pastTable = (test: (first: number, last: number) => Term): Term =>
    shift === 0 ? FALSE : inAny((file) => test(...inTable(file)));
  const reasons: [Term, number][] = [
    [not(any(named.map(({ when }) => when))), FAULT.INDIRECT_NO_FILE],
    [not(inAny(() => TRUE)), FAULT.INDIRECT_WRONG_TYPE],
    [or(outside(element, 0, Infinity), outside(bit, 0, Infinity)), FAULT.INDIRECT_NEGATIVE],
    [inAny(({ length }) => outside(element, -Infinity, length - 1)), FAULT.INDIRECT_PAST_END],
    [pastTable((first) => outside(indexed, first, Infinity)), FAULT.INDIRECT_NEGATIVE],
    [pastTable((_, last) => outside(indexed, -Infinity, last)), FAULT.INDIRECT_PAST_END],
  ];
  const misses = any(reasons.map(([when]) => when));
  const bits = choices(remainder(bit, 16), 0, 15);
  const places = files.flatMap(({ file, when }) => {
    const [first, last] = inTable(file);
    const elements = choices(
      indexed,
      Math.max(first, shift ?? 0),
      Math.min(last, file.length - 1 + (shift ?? 0)),
    );
    return elements.flatMap(([value, isThere]) =>
      bits.map(([own, isBit]) => ({
        when: and(and(when, isThere), isBit),
        at: file.start + value * file.wordsPerElement + address.word,
        bit: own,
      })),
    );
  });
  return {
    places,
    misses,
    code: reasons.reduceRight((code, [when, own]) => choose(when, own, code), constant(0)),
    strays:
      shift !== undefined
        ? FALSE
        : and(
            not(misses),
            inAny(({ length }) => outside(indexed, 0, length - 1)),
          ),
  };
}
