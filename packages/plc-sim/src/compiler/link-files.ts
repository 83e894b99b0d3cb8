import { SETTLED, type SettledRungs } from "../runtime/settled-rungs.js";
import type { FilePlan } from "./flow.js";
import { withWordsHeld } from "./held-words.js";
import { findTemplates, type Template } from "./rung-templates.js";
import type { CodePiece, RungGroup } from "./rung-groups.js";

/** V8 does not optimise a function of more than 60 kB of bytecode, which is about 28,000 characters. */
const CHUNK_CHARACTERS = 14_000;
/** V8 loads all the words of one test at once, and has registers for about this many. */
const PAIRS_IN_TEST = 6;
const BOUND_PARTS = `const w=machine.words,m=machine,e=m.settled,v=e.pairs,y=e.seen,z=e.waits,g=e.flags;`;

export interface FileCode {
  readonly plan: FilePlan;
  /** The rungs that are jumped to. Each starts a piece. */
  readonly entries: ReadonlySet<number>;
  readonly pieces: readonly CodePiece[];
}

/** The source of a program's functions, which returns its files. */
class Source {
  private text: string;

  constructor(
    head: string,
    private readonly parameters: string,
    private readonly opening: string,
  ) {
    this.text = `${head}const files=[];\n`;
  }

  declare(name: string, value: string): void {
    this.text += `const ${name}=${value};\n`;
  }

  define(name: string, body: string, result: string | number, more = ""): void {
    // The parentheses make V8 compile it at once, and not parse it twice.
    this.declare(
      name,
      `(function(${this.parameters}${more}){let r=0,t=0,u=0,x=0,f=0;${this.opening}\n${body}return ${result};})`,
    );
  }

  /** Writes the files. `place` gives a piece's code. Where it gives none for pieces in a row, `join` gives the code of them all. */
  link(
    files: readonly FileCode[],
    place: (piece: CodePiece) => string | undefined,
    join: (pieces: readonly CodePiece[]) => string,
  ): string {
    const row: CodePiece[] = [];
    const endRow = (): string => (row.length > 0 ? join(row.splice(0)) : "");
    const { parameters } = this;
    for (const { plan, entries, pieces } of files) {
      const { number, rungs } = plan.file;
      let [cases, body, first, length, chunkCount] = ["", "", 0, 0, 0];
      for (const piece of pieces) {
        const placed = place(piece);
        if (placed === undefined) row.push(piece);
        else body += endRow() + placed;
        length += (placed ?? piece.codes.join("")).length;
        const next = piece.nextRung;
        if (next < rungs.length && !entries.has(next) && length < CHUNK_CHARACTERS) continue;
        const name = `f${number}r${first}`;
        this.define(name, body + endRow(), next);
        cases += `case ${first}:if((next=${name}(${parameters}))!==${next})continue;\n`;
        [body, first, length] = ["", next, 0];
        chunkCount++;
      }
      const loop = `(${parameters})=>{for(let next=0;;)switch(next){\n${cases}default:return;}}`;
      const run = chunkCount === 1 && entries.size === 0 ? `f${number}r0` : loop;
      this.text += `files[${number}]={micros:${plan.microsBefore.at(-1)},run:${run}};\n`;
    }
    return `${this.text}return files;`;
  }
}

/**
 * Joins rungs into functions that any machine can run. A group gets a function of its own, so V8 spends
 * nothing on one that stays settled. `parts` opens every function.
 */
export function linkShared(files: readonly FileCode[], parts: string): string {
  const source = new Source("", "w,m", parts);
  const codes = files.flatMap(({ pieces }) => pieces.flatMap((piece) => piece.codes));
  const templated = findTemplates(codes.filter((code) => !code.includes("return")));
  const names = new Map<Template, string>();
  const byTemplate = (code: string): string => {
    const { template, values } = templated.get(code) ?? {};
    if (!template) return code;
    if (!names.has(template)) {
      names.set(template, `q${names.size}`);
      source.define(names.get(template)!, template.body, "f", `,${template.parameters.join()}`);
    }
    return `if(${names.get(template)}(w,m,${values!.join()}))f=1;\n`;
  };
  const codeOf = (piece: CodePiece): string => piece.codes.map(byTemplate).join("");
  return source.link(
    files,
    (piece) => (piece.group ? undefined : codeOf(piece)),
    (row) => {
      const indexes = row.map(({ group }) => group!.index);
      row.forEach((piece, at) => source.define(`s${indexes[at]}`, codeOf(piece), "f"));
      source.declare(`a${indexes[0]}`, `[${indexes.map((index) => `s${index}`).join()}]`);
      return `m.settled.scan(${indexes[0]},a${indexes[0]},m);\n`;
    },
  );
}

/**
 * Joins rungs into functions for one machine alone, whose run has shown which groups are worth trying to skip.
 *
 * @param isWatched The code has coverage or taps, which must find every word in the data table.
 */
export function linkBound(
  files: readonly FileCode[],
  parts: string,
  settled: SettledRungs,
  isWatched: boolean,
): string {
  const source = new Source(BOUND_PARTS, "", parts);
  return source.link(
    files,
    (piece) => {
      const { codes, group } = piece;
      if (!group) return codes.join("");
      if (settled.isActive(group.index)) return group.isBitwise && !isWatched ? undefined : codes.join("");
      source.define(`s${group.index}`, codes.join(""), "f");
      return unlessSettled(group, `s${group.index}`, settled);
    },
    withWordsHeld,
  );
}

/** Writes out `SettledRungs.scan` for one group. In the code, `v`, `y`, `z` and `g` are its `pairs`, `seen`, `waits` and `flags`. */
function unlessSettled({ index, setsFlags }: RungGroup, name: string, { footprints }: SettledRungs): string {
  const { starts, pairs, masks } = footprints;
  const differences = [`z[${index}]^${SETTLED}|m.zone^1`];
  for (let entry = starts[index]!; entry < starts[index + 1]!; entry++) {
    const difference = `v[${pairs[entry]}]^y[${entry}]`;
    differences.push(masks[entry] === -1 ? difference : `(${difference})&${masks[entry]}`);
  }
  const tests: string[] = [];
  for (let first = 0; first < differences.length; first += PAIRS_IN_TEST)
    tests.push(`(${differences.slice(first, first + PAIRS_IN_TEST).join("|")})!==0`);
  const instead = setsFlags ? `else if((t=g[${index}])>=0)w[0]=t;` : "";
  return `if(${tests.join("||")})e.run(${index},${name},m);${instead}\n`;
}
