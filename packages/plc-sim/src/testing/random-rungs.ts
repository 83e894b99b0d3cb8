import fc from "fast-check";
import { writeFloat } from "../data-table/values.js";
import * as plc from "../index.js";
import { load } from "./plc.js";

const { ACC, PRE, STATUS } = plc;
const FILES = {
  B3: 8,
  T4: 4,
  C5: 4,
  R6: 4,
  N7: 90,
  F8: 20,
  ST9: 4,
  N10: 2,
  BT11: 4,
  PD12: 3,
  MG13: 3,
  B14: 1,
};
export const dataFiles = Object.entries(FILES).map(([name, length]) => ({ name, length, file: "test" }));
/** The pointers are in N10, which no instruction under test writes. B14 holds the rung's state going in and coming out. */
const ADDRESSES =
  `B3/5 B3/40 B3:[N10:0]/3 T4:1/DN N7:2 N7:5 N7:60 B3:1 N7:[N10:0] #N7:10 #N7:[N10:1] #N7:30 #B3:2 F8:1 F8:9
  #F8:3 F8:[N10:1] T4:1 T4:[N10:0] T4:2.ACC C5:1 R6:0 R6:[N10:1] ST9:0 ST9:1 BT11:0 BT11:[N10:0] PD12:0 PD12:1.SP MG13:1`.split(
    /\s+/,
  );
const CONSTANTS = ["0", "1", "3", "-7", "0F0Fh", "300", "2.5"];
const SETTINGS = ["0", "1", "2", "3", "5", "9", "14", "ALL", "INC", "1.0", "0.01"];
const EXPRESSIONS = [
  "N7:2",
  "#N7:30",
  "#F8:3",
  "N7:2 * 3 + N7:[N10:0]",
  "#N7:30 | F8:1",
  "#N7:10 > N7:5",
  "B3:1 AND 15",
];
/** These only work together, so each group is tried as one ladder. */
export const GROUPS = {
  "FOR NXT BRK": ["XIC B14/0 FOR 1 N7:2 0 3 1", "XIC B3/5 BRK", "NXT 1"],
  "JSR SBR RET": ["XIC B14/0 JSR 3 2 N7:2 5 F8:1", "EOR\nLADDER 3\nSOR SBR N7:5 N7:60", "RET N7:6"],
  "JMP LBL": ["XIC B14/0 JMP 1", "MOV N7:2 N7:5", "LBL 1 OTE B3/5"],
};
/** The processor itself keeps its mode, its scan times and its clock in these. */
export const PROCESSORS_WORDS = [1, 8, 9, 18, 19, 20, 21, 22, 23, 81, 82];

export function arbitraryRung({ mnemonic, operands }) {
  const { program } = load("RET");
  const choices = (spec) => {
    if (spec.kind === "setting") return SETTINGS.filter((text) => spec.read(text) !== undefined);
    if (spec.kind === "expression") return EXPRESSIONS;
    if (spec.kind === "list") return [""];
    const constants = CONSTANTS.filter(
      (text) => spec.takesConstant && (text !== "2.5" || spec.expected.includes("float")),
    );
    return [...ADDRESSES.filter((text) => spec.accepts(program.parseAddress(text))), ...constants];
  };
  return fc
    .tuple(...operands.map((spec) => fc.constantFrom(...choices(spec))))
    .map((texts) => [`XIC B14/0 ${mnemonic} ${texts.join(" ")} OTE B14/1`]);
}

/** Random words, but for those that would only make the instruction fault or do nothing. */
export function randomTable(program, seed, changesLengths) {
  const words = program.createDataTable();
  const loaded = words.slice();
  let state = seed;
  const below = (limit) => ((state = (Math.imul(state, 1103515245) + 12345) >>> 0) >>> 12) % limit;
  const anyWord = () => (below(2) ? below(5) : below(65536));
  for (const { name, type, start, end, wordsPerElement } of program.layout.files.filter(
    ({ number }) => number > 2,
  )) {
    for (let at = start; at < end; at++) words[at] = name === "N10" ? below(3) : anyWord();
    for (let at = start; at < end; at += wordsPerElement) {
      if (type === "F" && below(4)) writeFloat(words, at, below(2000) / 8 - 50);
      if (type === "PD")
        for (let word = 2; word < 50; word += 2) writeFloat(words, at + word, below(800) / 8);
      if (type === "T") [words[at + PRE], words[at + ACC]] = [below(200), below(200)];
      if (type === "ST") words[at] = below(6);
      if (type !== "R") continue;
      words[at + PRE] = changesLengths ? below(9) : loaded[at + PRE];
      words[at + ACC] = below(words[at + PRE] + 1);
    }
  }
  for (const at of [STATUS.ARITHMETIC_FLAGS, STATUS.INDEX]) words[at] = below(3);
  // A transfer's control block says where its data is, so it keeps what the rung put there.
  for (const use of program.uses.filter(
    (one) => plc.does(one.instruction, "transfer") && plc.controlBitsOf(one),
  )) {
    const { start, count } = plc.wordsOf(program.layout, use, words) ?? { start: 0, count: 0 };
    words.set(loaded.subarray(start + 1, start + count), start + 1);
  }
  return words;
}
