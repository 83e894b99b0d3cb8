import { isDirect } from "../data-table/address.js";
import { TRANSFER, TRANSFER_WORD } from "../data-table/file-types.js";
import type { Operand } from "../ladder/model.js";
import { MINOR_FAULT } from "../runtime/faults.js";
import type { Machine } from "../runtime/machine.js";
import {
  MAX_TRANSFER_WORDS,
  storeData,
  storeSetup,
  type TransferSetup,
} from "../runtime/transfer-control-block.js";
import { encodeTransfer } from "../symbolic/request-terms.js";
import { MICROS, outputBox, prescanBits, type InstructionDefinition } from "./definition.js";
import { type ControlBits, minorFaultBit, wholeWords } from "./effects.js";
import { controlBlock, file, integer, stored, type SettingSpec } from "./operand-specs.js";

const { EN, ST, DN, ER, EW, NR } = TRANSFER;
/** Where these stand among the operands of a BTR or BTW. */
export const [CONTROL_BLOCK, DATA_FILE] = [3, 4];
const INTEGER_CONTROL_WORDS = 5;

const RACK: SettingSpec = {
  kind: "setting",
  label: "Rack",
  expected: "an octal number from 0 to 77, with no digit 8 or 9",
  read: (upper) => (/^0*[0-7]{1,2}$/.test(upper) ? parseInt(upper, 8) : undefined),
};

const CONTINUOUS: SettingSpec = {
  kind: "setting",
  label: "Continuous",
  expected: "Yes or No",
  read: (upper) => (/^(YES|Y|1)$/.test(upper) ? 1 : /^(NO|N|0)$/.test(upper) ? 0 : undefined),
};

export function transferSetupOf(
  direction: TransferSetup["direction"],
  operands: readonly Operand[],
): TransferSetup {
  const [rack, group, module, , , length, continuous] = operands.map((operand) => operand.value!);
  return {
    direction,
    rack: rack!,
    group: group!,
    module: module!,
    length: length!,
    continuous: continuous === 1,
  };
}

function request(machine: Machine, setup: TransferSetup, control: number): void {
  if (!machine.transfers.request(control, setup)) machine.minorFault(MINOR_FAULT.QUEUE_FULL);
  // 1785-6.2.1, 8-18, for Classic processors. Assumed of Enhanced ones.
  if (!machine.isInFaultRoutine) return;
  machine.transfers.finishAtOnce(control);
  machine.settled.disturb();
}

/** A transfer whose control block a pointer picks stores its length there each time that it starts. */
function controlBits({ address }: Operand): ControlBits {
  const last = address!.type === "BT" ? TRANSFER_WORD.RGS : TRANSFER_WORD.ELEM;
  const state = { ...wholeWords(0), ...wholeWords(TRANSFER_WORD.DLEN, last) };
  return { state, settings: wholeWords(TRANSFER_WORD.RLEN) };
}

function blockTransfer(
  mnemonic: string,
  title: string,
  direction: TransferSetup["direction"],
): InstructionDefinition {
  const access = direction === "read" ? "write" : "read";
  const lengthInElements = (operands: readonly Operand[]): number => {
    const words = operands[5]!.value || MAX_TRANSFER_WORDS;
    return operands[DATA_FILE]!.address!.kind === "float" ? Math.ceil(words / 2) : words;
  };
  return outputBox(mnemonic, title, {
    operands: [
      RACK,
      integer("Group", 0, 7),
      integer("Module", 0, 1),
      { ...controlBlock("BT", INTEGER_CONTROL_WORDS), ignoresMark: true },
      { ...file("Data File", access, "numbers", lengthInElements), stopsAtFileEnd: true },
      stored(integer("Length", 0, MAX_TRANSFER_WORDS), "Control Block", TRANSFER_WORD.RLEN),
      CONTINUOUS,
    ],
    micros: MICROS.FILE,
    effects: (...operands) => ({
      kind: "transfer",
      direction,
      control: controlBits(operands[CONTROL_BLOCK]!),
      status: minorFaultBit(MINOR_FAULT.QUEUE_FULL),
    }),
    everyScan(emit) {
      const control = emit.block(CONTROL_BLOCK, INTEGER_CONTROL_WORDS);
      const setup = emit.constant(transferSetupOf(direction, emit.operands));
      const start = emit.guarded(() => {
        // An address that is not known until now could not be stored at load.
        const late = !emit.isFixed(CONTROL_BLOCK) || !emit.isFixed(DATA_FILE);
        const setUp = emit.isFixed(CONTROL_BLOCK)
          ? ""
          : `${emit.pure(storeSetup, "w", "m.layout", control, setup)};`;
        const point = late ? `${emit.pure(storeData, "w", "m.layout", control, emit.at(DATA_FILE))};` : "";
        return `${setUp}${point}${emit.call(request, setup, control)};`;
      });
      const release = `if(!${emit.rung}&&m.transfers.isBusy[${control}]===0)w[${control}]&=${~EN};`;
      return `if(w[${control}]&${EN}){${release}}else if(${emit.rung}){${start}}`;
    },
    meaning: (on) => encodeTransfer(on, CONTROL_BLOCK, DATA_FILE, direction),
    ...prescanBits(CONTROL_BLOCK, EN | ST | DN | ER | EW | NR),
    load(words, layout, operands) {
      const [control, data] = [operands[CONTROL_BLOCK]!.address!, operands[DATA_FILE]!.address!];
      if (!isDirect(control)) return;
      storeSetup(words, layout, layout.offsetOf(control), transferSetupOf(direction, operands));
      if (isDirect(data)) storeData(words, layout, layout.offsetOf(control), layout.offsetOf(data));
    },
  });
}

export const BLOCK_TRANSFER_INSTRUCTIONS: readonly InstructionDefinition[] = [
  blockTransfer("BTR", "Block Transfer Read", "read"),
  blockTransfer("BTW", "Block Transfer Write", "write"),
];
