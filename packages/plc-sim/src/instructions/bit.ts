import { writeBit } from "../data-table/values.js";
import { and, not } from "../terms/logic.js";
import { FALSE, TRUE } from "../terms/term.js";
import { MICROS, coil, contact, outputBox, type InstructionDefinition } from "./definition.js";
import { bit, integer, word, type SettingSpec } from "./operand-specs.js";

function oneShotBox(mnemonic: string, title: string, firesOn: 0 | 1): InstructionDefinition {
  return outputBox(mnemonic, title, {
    operands: [bit("Storage Bit", "read-write"), integer("Output Bit", 0, 15), word("Output Word", "write")],
    micros: MICROS.WORD,
    effects: (_, outputBit) => ({ kind: "one-shot", bits: { 2: 1 << outputBit.value! } }),
    everyScan(emit) {
      const fires = firesOn === 1 ? `${emit.rung}&~${emit.bit(0)}` : `~${emit.rung}&${emit.bit(0)}`;
      return emit.writeBitOfWord(emit.at(2), emit.setting(1), `(${fires})`) + emit.writeBit(0, emit.rung);
    },
    prescan(words, at, operands) {
      writeBit(words, at(0), firesOn);
      writeBit(words, at(2) + operands[1]!.value!, 0);
    },
    meaning(on) {
      const fires = firesOn === 1 ? and(on.power, not(on.bit(0))) : and(not(on.power), on.bit(0));
      on.at(2, (at) => on.table.setBits(at, 1 << on.setting(1), fires));
      on.writeBit(0, on.power);
    },
    prescanMeaning(on) {
      on.writeBit(0, firesOn === 1 ? TRUE : FALSE);
      on.at(2, (at) => on.table.setBits(at, 1 << on.setting(1), FALSE));
    },
  });
}

const IO_GROUP: SettingSpec = {
  kind: "setting",
  label: "I/O Group",
  expected: "an octal rack and group, such as 012 or I:012",
  read(upper) {
    const digits = /^(?:[IO]:)?([0-7]{1,3})$/.exec(upper)?.[1];
    return digits === undefined ? undefined : parseInt(digits, 8);
  },
};

/** The image tables are the only I/O there is, and they are always up to date. */
function immediateIo(mnemonic: string, title: string): InstructionDefinition {
  return coil(mnemonic, title, {
    operands: [IO_GROUP],
    micros: MICROS.FILE,
    effects: () => ({ kind: "other" }),
    whenTrue: () => "",
    meaning: () => {},
  });
}

export const BIT_INSTRUCTIONS: readonly InstructionDefinition[] = [
  contact("XIC", "Examine If Closed", {
    operands: [bit("Bit", "read")],
    micros: MICROS.BIT,
    mark: "",
    effects: () => ({ kind: "contact", closedBy: 1 }),
    test: (emit) => `w[${emit.at(0)}]>>${emit.bitNumber(0)}`,
    meaning: (on) => on.pass(on.bit(0)),
  }),
  contact("XIO", "Examine If Open", {
    operands: [bit("Bit", "read")],
    micros: MICROS.BIT,
    mark: "/",
    effects: () => ({ kind: "contact", closedBy: 0 }),
    test: (emit) => `~w[${emit.at(0)}]>>${emit.bitNumber(0)}`,
    meaning: (on) => on.pass(not(on.bit(0))),
  }),
  coil("OTE", "Output Energize", {
    operands: [bit("Bit", "write")],
    micros: MICROS.BIT,
    mark: "",
    effects: () => ({ kind: "coil" }),
    everyScan: (emit) => emit.writeBit(0, emit.rung),
    prescan: (words, at) => writeBit(words, at(0), 0),
    meaning: (on) => on.writeBit(0, on.power),
    prescanMeaning: (on) => on.writeBit(0, FALSE),
  }),
  coil("OTL", "Output Latch", {
    operands: [bit("Bit", "write")],
    micros: MICROS.BIT,
    mark: "L",
    effects: () => ({ kind: "latch", state: 1 }),
    whenTrue: (emit) => emit.writeBit(0, "1"),
    branchFree: (emit) => `w[${emit.at(0)}]|=${emit.rung}<<${emit.bitNumber(0)};`,
    meaning: (on) => on.writeBit(0, TRUE),
  }),
  coil("OTU", "Output Unlatch", {
    operands: [bit("Bit", "write")],
    micros: MICROS.BIT,
    mark: "U",
    effects: () => ({ kind: "latch", state: 0 }),
    whenTrue: (emit) => emit.writeBit(0, "0"),
    branchFree: (emit) => `w[${emit.at(0)}]&=~(${emit.rung}<<${emit.bitNumber(0)});`,
    meaning: (on) => on.writeBit(0, FALSE),
  }),
  contact("ONS", "One Shot", {
    operands: [bit("Storage Bit", "read-write")],
    micros: MICROS.BIT,
    effects: () => ({ kind: "one-shot" }),
    everyScan: (emit) => `t=${emit.bit(0)};${emit.writeBit(0, emit.rung)}${emit.rung}&=~t;`,
    prescan: (words, at) => writeBit(words, at(0), 1),
    meaning(on) {
      const wasOn = on.bit(0);
      on.writeBit(0, on.power);
      on.pass(not(wasOn));
    },
    prescanMeaning: (on) => on.writeBit(0, TRUE),
  }),
  oneShotBox("OSR", "One Shot Rising", 1),
  oneShotBox("OSF", "One Shot Falling", 0),
  immediateIo("IIN", "Immediate Input"),
  immediateIo("IOT", "Immediate Output"),
];
