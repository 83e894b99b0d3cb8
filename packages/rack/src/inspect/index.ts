// What the live screen reads and changes in a rack.
export {
  counted,
  describeCommand,
  describeErrorCode,
  hex,
  LED_NAMES,
  type LedName,
  type SerialSettings,
} from "@mvi71/module";
export {
  type Address,
  AddressError,
  does,
  EXTRA_RUNGS_FILE,
  FILE_TYPES,
  formatAddress,
  type Instruction,
  instructionsOf,
  isControl,
  isDirect,
  isOutput,
  type LadderFile,
  markOf,
  type Operand,
  type Processor,
  type Program,
  type Rung,
  type RungElement,
  shortestDecimal,
  type Use,
} from "@mvi71/plc-sim";
export { formatSlot } from "../hardware/backplane/slot.js";
export { describeSerial } from "./summary.js";
export { describeFaultPlace } from "./finding.js";
export {
  describeEvent,
  describeFrame,
  describePort,
  describeTransferEnd,
  nameOfBlock,
  type Omissions,
  readFrame,
} from "./describe-event.js";
export type { FrameEvent, RackEvent, TransferEvent } from "../hardware/rack-event.js";

export {
  FAULTS,
  fitsLine,
  MODULE_FAULTS,
  PORT_FAULTS,
  SLAVE_FAULTS,
  TRANSFER_FAULTS,
} from "../hardware/faults/fault-kinds.js";
export type { FaultKind, FaultPlace, FaultRequest } from "../hardware/faults/fault-request.js";
export type { FieldSlave, SlaveSetup } from "../hardware/field/field-slave.js";
export { formatDatasheetNumber } from "../hardware/field/datasheet-number.js";
export { fromRegisters, toRegisters } from "../hardware/field/register-types.js";
export { pointArea, splitPointName } from "../hardware/rack/points/point-name.js";
export { toNumber } from "../hardware/rack/points/point-row.js";
export type { RackModule } from "../hardware/rack/rack-module.js";
export type { RackPort } from "../hardware/rack/rack-port.js";
export { type AddressNames, addressNames } from "./address-names.js";
export { type Sheet, sheetsOf } from "./sheets.js";
export { cardSlots } from "./other-slots.js";

export type { WordNote } from "./database-words.js";
export { ErrorCode } from "@mvi71/module";
export { type Poll, pollsOf } from "./polls.js";
export { deviceAlarms } from "./device-summary.js";
export { describeDeviceRegisters, describeNamedData, inBrackets } from "./point-names.js";
export { interfaceName, LINE_INTERFACES } from "../hardware/serial/line-interface.js";
