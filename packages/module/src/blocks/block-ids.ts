import { PORT_INDEXES, type PortIndex, USER_WORDS } from "../database/database-map.js";

export const BLOCK_WORDS = 64;
export const DATA_WORDS = 60;
/** A read block begins with its own ID and the write ID asked for; a write block with its ID alone. */
export const READ_DATA_OFFSET = 2;
export const WRITE_DATA_OFFSET = 1;
/** A pass-through block has read ID 0, or 9996 if unformatted, and names itself as the write block that it wants back. */
export const PASS_THROUGH_ID_WORD = 1;
export const LAST_DATA_BLOCK = Math.ceil(USER_WORDS / DATA_WORDS);

export const BlockId = {
  empty: 0,
  status: -1,
  configurationRequest: -2,
  configuration: 9000,
  configurationBack: -9000,
  passRegisters: 9956,
  passFloats: 9957,
  passCoil: 9958,
  passCoils: 9959,
  passMessage: 9996,
  sendConfiguration: 9997,
  warmBoot: 9998,
  coldBoot: 9999,
} as const;

/** The families of IDs that name a port: the first ID for each port, and how many there are. */
const PORT_BLOCKS = {
  event: { first: [1000, 2000], count: 256 },
  disableSlaves: { first: [3000, 3100], count: 1 },
  enableSlaves: { first: [3001, 3101], count: 1 },
  slaveStatus: { first: [3002, 3102], count: 5 },
  commandControl: { first: [5001, 5101], count: 6 },
  commandList: { first: [6000, 6100], count: 17 },
} as const;

export type PortBlockKind = keyof typeof PORT_BLOCKS;

export interface PortBlock {
  readonly kind: PortBlockKind;
  readonly port: PortIndex;
  /** Its place in its family, from 0. */
  readonly index: number;
}

const PORT_BLOCK_KINDS = Object.keys(PORT_BLOCKS) as PortBlockKind[];

export function portBlock(id: number): PortBlock | undefined {
  for (const kind of PORT_BLOCK_KINDS) {
    for (const port of PORT_INDEXES) {
      const index = id - PORT_BLOCKS[kind].first[port];
      if (index >= 0 && index < PORT_BLOCKS[kind].count) return { kind, port, index };
    }
  }
  return undefined;
}

export function portBlockId({ kind, port, index }: PortBlock): number {
  return PORT_BLOCKS[kind].first[port] + index;
}

/** What a port of type 2 sends: blocks 9956 to 9959, or the whole message in block 9996. */
export const PASS_THROUGH_FORMATS = ["formatted", "unformatted"] as const;
export type PassThroughFormat = (typeof PASS_THROUGH_FORMATS)[number];

export function isFormattedId(id: number): boolean {
  return id >= BlockId.passRegisters && id <= BlockId.passCoils;
}

export function isPassThroughId(id: number): boolean {
  return isFormattedId(id) || id === BlockId.passMessage;
}

/** The command list goes back to the processor under the negatives of the IDs that brought it. */
export function isCommandListBackId(id: number): boolean {
  return portBlock(-id)?.kind === "commandList";
}
