export {
  BLOCK_WORDS,
  BlockId,
  DATA_WORDS,
  isFormattedId,
  isPassThroughId,
  LAST_DATA_BLOCK,
  PASS_THROUGH_FORMATS,
  type PassThroughFormat,
  portBlock,
  portBlockId,
  READ_DATA_OFFSET,
  WRITE_DATA_OFFSET,
} from "./blocks/block-ids.js";
export type { BlockTransferPort } from "./blocks/block-transfer-port.js";
export { commandBlocks } from "./blocks/command-blocks.js";
export { blockName, describeBlock } from "./blocks/describe-block.js";
export {
  BACKPLANE_LAYOUT,
  CONFIG_WORD_COUNT,
  describeConfigWord,
  PORT_LAYOUTS,
} from "./configuration/config-layout.js";
export {
  BAUD_CODES,
  PARITIES,
  PortType,
  PROTOCOLS,
  settingOfErrorBit,
  storesCommandErrors,
} from "./configuration/config-words.js";
export {
  type Configuration,
  parseConfiguration,
  type PortConfig,
  type PortRole,
} from "./configuration/configuration.js";
export {
  BACKPLANE_SETUP_ADDRESS,
  COMMAND_LIST_ADDRESSES,
  COMMAND_WORDS,
  CONTROL_REGISTER,
  DATABASE_WORDS,
  MAX_COMMANDS,
  USER_WORDS,
  type WordRange,
  storesStatus,
} from "./database/database-map.js";
export type { DatabaseWatcher, IssuedCommand } from "./database/database-watcher.js";
export { describeDatabaseWord } from "./database/describe-database-word.js";
export { LED_NAMES, type LedName } from "./leds.js";
export {
  type Command,
  COMMAND_FIELDS,
  commandEntryError,
  type CommandField,
  commandRange,
  Enable,
  isReadCommand,
  MAX_BITS,
  parseCommand,
  Swap,
  valueCount,
} from "./master/command.js";
export { replyIndexOf, swapsBytes, swapsWords } from "./master/command-data.js";
export { describeCommand } from "./master/describe-command.js";
export { SLAVE_ADDRESSES, SlaveState } from "./master/slave-table.js";
export { McmModule } from "./mcm-module.js";
export { answerRequest, type FloatStore, type SlaveStore } from "./modbus/answer.js";
export { crc16 } from "./modbus/checksum.js";
export { describeException, describePdu } from "./modbus/describe-pdu.js";
export {
  COLON,
  decodeFrame,
  encodeFrame,
  type FramedMessage,
  frameMessage,
  LINE_FEED,
  MAX_FRAME_BYTES,
  type Message,
  messageIn,
  type Protocol,
} from "./modbus/frame.js";
export {
  BROADCAST_ADDRESS,
  dataFunction,
  EXCEPTION_FLAG,
  ExceptionCode,
  exceptionReply,
  isBitTable,
  FunctionCode,
  sameBytes,
  type Table,
  wordAt,
} from "./modbus/pdu.js";
export { decodeReply, encodeRequest, type ModbusReply } from "./modbus/request.js";
export type { ModulePort, QueueRequest } from "./ports/module-port.js";
export { DEFAULT_TIMEOUT_MS } from "./program/program.js";
export { burstEndMs } from "./serial/burst.js";
export { createFramer } from "./serial/create-framer.js";
export type { Framer, ReceivedFrame } from "./serial/framer.js";
export { defaultGuardBandMs } from "./serial/guard-band.js";
export {
  type Burst,
  characterMs,
  type SerialEndpoint,
  type SerialSettings,
} from "./serial/serial-endpoint.js";
export type { SideConnectAdapter } from "./side-connect/side-connect-adapter.js";
export {
  CONTROL_OFFSET,
  describeShortfall,
  sideConnectConfigFile,
  sideConnectFiles,
  STATUS_OFFSET,
} from "./side-connect/side-connect-files.js";
export { describeErrorCode, ErrorCode } from "./status/error-codes.js";
export { describeStatusWord, portStatusOffsets, STATUS_WORD_COUNT } from "./status/status-words.js";
export { Emitter } from "./emitter.js";
export { Timer } from "./time/timer.js";
export {
  copyWords,
  counted,
  hex,
  signed as signedWord,
  type WordDescription,
  wordsOfBytes,
} from "./words.js";
