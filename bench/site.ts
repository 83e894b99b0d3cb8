// Sites of two sizes for the audit's benchmark. Their ladders use every reading, and supervise none.
import { commandFile, configFile } from "../packages/module/src/testing/config-file.js";
import { seededRandom } from "../packages/rack/src/base/random.js";
import { exportText } from "../scripts/plant/export-text.js";
import { branch, Project } from "../scripts/plant/project.js";

interface SiteSize {
  readonly rungs: number;
  /** On each of the two ports. */
  readonly commands: number;
  readonly slaves: number;
  /** How many registers each command moves. */
  readonly width: number;
}

export const SMALL_SITE: SiteSize = { rungs: 500, commands: 5, slaves: 2, width: 4 };
/** It fills both command lists and nearly all of the database. */
export const BIG_SITE: SiteSize = { rungs: 5000, commands: 100, slaves: 25, width: 20 };

const BLOCK_WORDS = 60;
const BLOCKS_IN_FILE = 16;
const FILE_WORDS = BLOCK_WORDS * BLOCKS_IN_FILE;
const RUNGS_IN_FILE = 500;
const [READ_FILE, WRITE_FILE, LIST_FILE] = [20, 30, 11];

const wordIn = (file: number, word: number): string =>
  `N${file + Math.floor(word / FILE_WORDS)}:${word % FILE_WORDS}`;
const wholeBlocks = (words: number): number => BLOCK_WORDS * Math.ceil(words / BLOCK_WORDS);
const zeros = (count: number): number[] => Array<number>(count).fill(0);

export function siteExport(size: SiteSize): string {
  const project = new Project();
  const writes = (2 * size.commands) / 5;
  const readCount = wholeBlocks((2 * size.commands - writes) * size.width + 2 * size.commands);
  const writeCount = wholeBlocks(writes * size.width);
  const { lists, logic } = tanks(size, readCount);
  const master = (port: number): object => {
    return { type: 0, commands: lists[port], timeout: 200, errorsAt: readCount - (2 - port) * size.commands };
  };
  const areas = { readStart: 0, readCount, writeStart: readCount, writeCount, failCount: 10 };
  project.append("N10", configFile({ ...areas, port1: master(0), port2: master(1) }));
  lists.forEach((list, port) =>
    project.append(`N${LIST_FILE + port}`, [...commandFile(list), ...zeros(FILE_WORDS + 40)].slice(0, 1000)),
  );
  for (const [file, length] of Object.entries({ B3: 1, B13: 400, N7: 300, N14: 1000 }))
    project.append(file, zeros(length));
  project.append("BT9", Array<string>(2).fill("0X0000 0 0 0 0 0"));

  const main = project.program(2, "MAIN");
  main("XIO BT9:0/EN XIO BT9:1/EN BTR 000 3 0 BT9:0 N7:100 64 No");
  main(`XIC BT9:0/DN ONS B3/0 ${branch("JSR U:3", "JSR U:4", "BTW 000 3 0 BT9:1 N7:200 64 No")}`);
  addPaging(project, readCount, writeCount);
  const rungs = [...logic, ...interlocks(project, size.rungs - logic.length, 2 * size.commands)];
  for (let first = 0; first < rungs.length; first += RUNGS_IN_FILE) {
    const number = 10 + first / RUNGS_IN_FILE;
    const add = project.program(number, `AREA${number}`);
    for (const text of rungs.slice(first, first + RUNGS_IN_FILE)) add(text);
    main(`JSR U:${number}`);
  }
  return exportText(project, "SITE");
}

/** Four commands in five read a tank's level and flow. The fifth runs a pump while the tank before it is high. */
function tanks(
  { commands, slaves, width }: SiteSize,
  readCount: number,
): { lists: number[][][]; logic: string[] } {
  const [lists, logic]: [number[][][], string[]] = [[[], []], []];
  let [read, written] = [0, 0];
  for (let index = 0; index < 2 * commands; index++) {
    const list = lists[Math.floor(index / commands)]!;
    const [slave, register] = [1 + (list.length % slaves), 50 * Math.floor(list.length / slaves)];
    if (index % 5 < 4) {
      list.push([1, read, 0, width, 0, slave, 3, register]);
      logic.push(`GRT ${wordIn(READ_FILE, read)} ${600 + index} OTE B13/${index}`);
      logic.push(`DIV ${wordIn(READ_FILE, read + 1)} 10 N14:${index}`);
      read += width;
    } else {
      list.push([1, readCount + written, 0, width, 0, slave, 16, 2000 + register]);
      logic.push(`XIC B13/${index - 1} MOV 1 ${wordIn(WRITE_FILE, written)}`);
      logic.push(`XIO B13/${index - 1} MOV 0 ${wordIn(WRITE_FILE, written)}`);
      written += width;
    }
  }
  return { lists, logic };
}

function addPaging(project: Project, readCount: number, writeCount: number): void {
  const [reading, writing] = [project.program(3, "READ"), project.program(4, "WRITE")];
  const page = (id: string, first: number, copy: string): string =>
    `LIM ${first} ${id} ${first + BLOCKS_IN_FILE - 1} ${branch(`CPT N7:0 ( ${id} - ${first} ) * 60`, copy)}`;
  const files = (file: number, words: number): [file: string, firstBlock: number][] =>
    Array.from({ length: Math.ceil(words / FILE_WORDS) }, (_, at) => [
      `N${file + at}`,
      1 + at * BLOCKS_IN_FILE,
    ]);
  for (const [file, first] of files(READ_FILE, readCount)) {
    project.append(file, zeros(FILE_WORDS));
    reading(page("N7:100", first, `COP #N7:102 #${file}:[N7:0] 60`));
  }
  reading("EQU N7:100 -1 COP #N7:102 #N7:10 33");
  writing("MOV N7:101 N7:200");
  for (const [file, first] of files(WRITE_FILE, writeCount)) {
    project.append(file, zeros(FILE_WORDS));
    writing(page("N7:101", first, `COP #${file}:[N7:0] #N7:201 60`));
  }
  writing("EQU N7:101 9000 COP #N10:0 #N7:201 60");
  [6000, 6100].forEach((first, port) => {
    writing(page("N7:101", first, `COP #N${LIST_FILE + port}:[N7:0] #N7:201 60`));
    writing(`EQU N7:101 ${first + BLOCKS_IN_FILE} COP #N${LIST_FILE + port}:${FILE_WORDS} #N7:201 40`);
  });
}

/** Seeded rungs that join the tanks' bits, the inputs and one another. */
function interlocks(project: Project, count: number, tankBits: number): string[] {
  const random = seededRandom(1);
  const below = (limit: number): number => Math.floor(random() * limit);
  return Array.from({ length: count }, (_, index) => {
    const [other, own] = [`B13/${tankBits + below(count)}`, `B13/${tankBits + index}`];
    if (index % 40 === 0) {
      const preset = 50 + below(500);
      return `XIC ${other} TON T4:${project.append("T4", [`0X0000 ${preset} 0`])} 0.01 ${preset} 0`;
    }
    return [
      `XIC B13/${below(tankBits)} XIO ${other} OTE ${own}`,
      `XIC I:001/${below(8)} XIO ${other} OTE ${own}`,
      `${branch(`XIC ${other}`, `XIC I:002/${below(8)}`)} OTE ${own}`,
      `XIC ${other} MOV ${below(100)} N14:${500 + below(500)}`,
    ][index % 4]!;
  });
}
