/** Whole ladders for property tests. They use few addresses, so that their rungs meet. */

const LADDER_DATA = `DATA O:001
0 0
DATA I:001
0 0
DATA B3:1
0 0
DATA T4:2
0 0 0
DATA C5:1
0 0 0
DATA R6:1
0 0 0
DATA N7:7
0 1 2 3 0 0 0 0
DATA F8:1
0 1.5
DATA N9:5
5 0 3 1 2 7
`;

export class Dice {
  constructor(private state: number) {}

  below(limit: number): number {
    this.state = (Math.imul(this.state, 1103515245) + 12345) >>> 0;
    return (this.state >>> 12) % limit;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }
}

/** In a pattern, a lower-case word in braces stands for any text of its list. */
const PARTS = {
  bit: ["B3/0", "B3/1", "B3/2", "O:000/0", "O:000/1", "O:000/2"],
  seen: [
    "{bit}",
    "{bit}",
    "I:000/0",
    "I:000/1",
    "I:000/2",
    "I:000/0",
    "T4:0/DN",
    "T4:1/TT",
    "C5:0/DN",
    "S:1/15",
    "S:0/1",
    "S:0/2",
    "B3/[N7:1]",
    "N7:0/1",
  ],
  word: ["N7:0", "N7:1", "N7:2", "N7:3", "O:001"],
  to: ["{word}", "{word}", "{word}", "F8:0", "N9:[N7:1]", "T4:0.PRE"],
  small: ["0", "1", "2", "3", "5"],
  from: [
    "{word}",
    "{word}",
    "{small}",
    "{small}",
    "I:001",
    "N7:7",
    "F8:0",
    "F8:1",
    "C5:0.ACC",
    "T4:0.ACC",
    "N9:[N7:1]",
    "-2",
    "20000",
    "2.5",
  ],
  whole: ["{word}", "{small}", "I:001"],
  sign: ["+", "-", "*", "|"],
  test: [
    "XIC {seen}",
    "XIC {seen}",
    "XIO {seen}",
    "XIO {seen}",
    "{compare} {from} {from}",
    "LIM {small} {from} {small}",
    "ONS B3/{storage}",
    "BST XIC {seen} NXB XIO {seen} BND",
    "CMP {from} {sign} {from} > {from}",
  ],
  storage: ["16", "17"],
  compare: ["EQU", "NEQ", "GRT", "LEQ"],
  act: [
    "OTE {bit}",
    "OTE {bit}",
    "OTE {bit}",
    "OTL {bit}",
    "OTU {bit}",
    "TON T4:0 0.01 {small} 0",
    "TOF T4:1 0.01 {small} 0",
    "RTO T4:2 1.0 1 0",
    "RES T4:2",
    "CTU C5:0 {small} 0",
    "RES C5:0",
    "MOV {from} {to}",
    "MOV {from} {to}",
    "{math} {from} {from} {to}",
    "CPT {to} ( {from} {sign} {from} ) {sign} {from}",
    "COP #N9:[N7:1] #N7:2 2",
    "SQO #N9:0 7 O:000 R6:0 3 0",
    "BSL #B3:0 R6:1 {bit} 3",
    "FFL {whole} #N9:0 R6:1 3 0",
    "BST OTE {bit} NXB CLR {word} BND",
  ],
  math: ["ADD", "SUB", "MUL", "DIV"],
  rung: ["{act}", "{test} {act}", "{test} {act}", "{test} {test} {act}"],
  main: ["{rung}", "{rung}", "{rung}", "{rung}", "{rung}", "{rung}", "{group}"],
  group: [
    "{test} JMP 1;{rung};LBL 1 {act}",
    "{test} MCR;{rung};{rung};MCR",
    "{test} JSR 3",
    "{test} JSR 4 1 {from} {to}",
    "FOR 2 N7:4 0 2 1;{rung};{test} BRK;NXT 2",
    "{test} TND",
    "{test} UID;{rung};{test} UIE",
  ],
};

export function fill(pattern: string, dice: Dice): string {
  return pattern.replace(/\{(\w+)\}/g, (_, name) => fill(dice.pick(PARTS[name]), dice));
}

/** The rungs of each program file. File 5 is the STI's and file 6 the fault routine, where `settings` say so. */
export function randomLadder(dice: Dice) {
  const main = [];
  for (let count = 2 + dice.below(5); count > 0; count--) {
    const rungs = fill("{main}", dice).split(";");
    const isRepeat = rungs.some(
      (rung) => /^(LBL|FOR)/.test(rung) && main.some((other) => other.slice(0, 3) === rung.slice(0, 3)),
    );
    if (!isRepeat) main.push(...rungs);
  }
  const files = {
    2: [...main, fill("{test} OTE O:000/3", dice)],
    3: fill("{rung};{test} RET;{rung}", dice).split(";"),
    4: fill("SBR N7:5;{test} RET {from};RET N7:5", dice).split(";"),
    5: [fill("{rung}", dice)],
    6: [fill("{test} CLR S:11", dice)],
  };
  const settings = {
    ...(dice.below(4) === 0 && { "S:30": 25, "S:31": 5 }),
    ...(dice.below(6) === 0 && { "S:29": 6 }),
  };
  return { files, settings };
}

export function ladderText(files: Record<number, readonly string[]>): string {
  const sections = Object.entries(files).map(
    ([number, rungs]) => `LADDER ${number}\n${rungs.map((rung) => `SOR ${rung} EOR\n`).join("")}`,
  );
  return `START PLC5_40\n${LADDER_DATA}${sections.join("")}`;
}
