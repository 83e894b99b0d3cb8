import { MESSAGE, MESSAGE_WORD, TRANSFER } from "../data-table/file-types.js";
import type { Address } from "../data-table/address.js";
import type { MessageBits } from "../runtime/messages.js";
import { encodeMessage } from "../symbolic/request-terms.js";
import { MICROS, outputBox, prescanBits, type InstructionDefinition } from "./definition.js";
import { wholeWords } from "./effects.js";
import { controlBlock, type ListSpec, type SettingSpec } from "./operand-specs.js";

const DETAIL: SettingSpec = { kind: "setting", label: "Setup", expected: "any text", read: () => 0 };
const DETAILS: ListSpec = {
  kind: "list",
  label: "Setup",
  isFreeText: true,
  specsFor: (texts) => texts.map(() => DETAIL),
};

function bitsOf({ type }: Address): MessageBits {
  return type === "MG" ? MESSAGE : TRANSFER;
}

function clearStatus(control: Address): ReturnType<typeof prescanBits> {
  const { EN, ST, DN, ER, EW, NR } = bitsOf(control);
  return prescanBits(0, EN | ST | DN | ER | EW | NR);
}

export const MESSAGE_INSTRUCTION: InstructionDefinition = outputBox("MSG", "Message", {
  operands: [controlBlock("MG", 1), DETAILS],
  micros: MICROS.FILE,
  effects: ({ address }) => ({
    kind: "message",
    control: {
      state: {
        ...wholeWords(0, MESSAGE_WORD.ERR),
        ...(address!.type === "MG" && wholeWords(MESSAGE_WORD.DLEN)),
      },
    },
  }),
  everyScan: (emit) =>
    `m.messages.scan(${emit.rung},${emit.at(0)},${emit.constant(bitsOf(emit.address(0)))},m.nowUs);`,
  meaning: (on) => encodeMessage(on, bitsOf(on.address(0))),
  prescan: (words, at, operands) => clearStatus(operands[0]!.address!).prescan(words, at, operands),
  prescanMeaning: (on) => clearStatus(on.address(0)).prescanMeaning(on),
});
