import { BlockId } from "../blocks/block-ids.js";
import { PortType } from "../configuration/config-words.js";
import { answerRequest, type SlaveStore } from "../modbus/answer.js";
import type { Message } from "../modbus/frame.js";
import { dataFunction, ExceptionCode, exceptionReply, FunctionCode, wordAt } from "../modbus/pdu.js";
import type { PortContext } from "../ports/port-driver.js";
import { swapBytes } from "../words.js";
import { databaseStore } from "./database-store.js";
import { coilBlock, maskedBitBlocks, messageBlock, registerBlocks } from "./pass-through-blocks.js";
import type { PassThroughQueue } from "./pass-through-queue.js";

/** Block 9958 has one word for the bit address. */
const LAST_BIT_ADDRESS = 0xffff;

/** Answers reads from the database, and turns writes into blocks for the ladder. */
export class PassThrough {
  private readonly store: SlaveStore;
  private captured = { address: 0, values: [] as number[] };

  constructor(
    private readonly port: PortContext,
    private readonly queue: PassThroughQueue,
  ) {
    const capture = (address: number, value: number): void => {
      if (this.captured.values.push(value) === 1) this.captured.address = address;
    };
    this.store = databaseStore(port.database, port.config, { write: capture, writeBit: capture });
  }

  answer(message: Message): Uint8Array {
    const code = message.pdu[0]!;
    if (!dataFunction(code)) return exceptionReply(code, ExceptionCode.illegalFunction);
    this.captured = { address: 0, values: [] };
    const reply = answerRequest(message.pdu, this.store);
    if (this.captured.values.length === 0) return reply;
    const enqueue = (blocks: Int16Array[]): Uint8Array =>
      this.queue.add(this.port.index, blocks) ? reply : exceptionReply(code, ExceptionCode.busy);
    if (this.queue.format === "unformatted" && this.port.config.type === PortType.passThrough) {
      const block = messageBlock(message);
      return block ? enqueue([block]) : exceptionReply(code, ExceptionCode.illegalValue);
    }
    if (code === FunctionCode.writeCoil && this.captured.address > LAST_BIT_ADDRESS) {
      return exceptionReply(code, ExceptionCode.illegalAddress);
    }
    return enqueue(this.blocks(message));
  }

  private blocks(message: Message): Int16Array[] {
    const { captured, store } = this;
    if (message.pdu[0] === FunctionCode.writeCoil) return [coilBlock(captured, message)];
    // Manual 5.2.12: type 3 swaps all the bytes of the data. Assumed: those of the mask too.
    const swapped = this.port.config.type === PortType.passThroughSwapped;
    if (message.pdu[0] === FunctionCode.writeCoils) return maskedBitBlocks(captured, swapped);
    const floats = store.floats !== undefined && wordAt(message.pdu, 1) >= store.floats.start;
    const values = swapped ? captured.values.map(swapBytes) : captured.values;
    return registerBlocks(floats ? BlockId.passFloats : BlockId.passRegisters, {
      address: captured.address,
      values,
    });
  }
}
