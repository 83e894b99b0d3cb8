import { MAX_COMMANDS, storesStatus, USER_WORDS } from "../database/database-map.js";
import type { Protocol } from "../modbus/frame.js";
import type { Parity } from "../serial/serial-endpoint.js";
import { counted } from "../words.js";

type Values = Readonly<Record<string, number>>;

/** A check that the module makes, and the bit that it sets in the error word when the check fails. */
export interface Rule {
  readonly errorBit: number;
  readonly expected: string;
  /** `group` holds the other words of the same port, or of the backplane set-up. */
  readonly passes: (value: number, group: Values) => boolean;
  /** Default: always. */
  readonly applies?: (group: Values) => boolean;
}

export interface ConfigWord {
  readonly name: string;
  /** Undefined for a code that stands for nothing. */
  readonly meaning: (value: number) => string | undefined;
  /** Its range runs to 65535. */
  readonly unsigned?: boolean;
  readonly rules?: readonly Rule[];
}

export const PortType = { master: 0, slave: 1, passThrough: 2, passThroughSwapped: 3 } as const;
export const PROTOCOLS: readonly Protocol[] = ["rtu", "ascii"];
export const PARITIES: readonly Parity[] = ["none", "odd", "even"];
export const BAUD_CODES: ReadonlyMap<number, number> = new Map([
  ...[110, 150, 300, 600, 1200, 2400, 4800, 9600, 19200, 28800].map((baud) => [baud, baud] as const),
  [384, 38400],
  [576, 57600],
  [115, 115200],
]);

const LAST_USER_WORD = USER_WORDS - 1;
const PORT_TYPE_NAMES = [
  "master",
  "slave",
  "slave with pass-through",
  "slave with pass-through, bytes swapped",
];

const isMaster = (port: Values): boolean => port.type === PortType.master;
const isSlave = (port: Values): boolean =>
  port.type! >= PortType.slave && port.type! <= PortType.passThroughSwapped;
const usesFloats = (port: Values): boolean => port.floatFlag === 1;

const milliseconds = (value: number): string => `${value} ms`;
const databaseWord = (value: number): string => `db:${value}`;
const wordCount = (value: number): string => counted(value, "word");

export function storesCommandErrors(commandErrorPointer: number): boolean {
  return commandErrorPointer >= 0 && commandErrorPointer <= LAST_USER_WORD;
}

function between(errorBit: number, min: number, max: number, applies?: Rule["applies"]): Rule[] {
  return [
    { errorBit, expected: `${min} to ${max}`, passes: (value) => value >= min && value <= max, applies },
  ];
}

function choice(name: string, errorBit: number, names: readonly string[]): ConfigWord {
  const expected = names.map((label, code) => `${code} (${label})`).join(", ");
  return {
    name,
    meaning: (value) => names[value],
    rules: [{ errorBit, expected, passes: (value) => names[value] !== undefined }],
  };
}

function areaStart(name: string, firstErrorBit: number): ConfigWord {
  const expected = `0 to ${LAST_USER_WORD}`;
  const rules: Rule[] = [
    { errorBit: firstErrorBit, expected, passes: (start) => start <= LAST_USER_WORD },
    { errorBit: firstErrorBit + 1, expected, passes: (start) => start >= 0 },
  ];
  return { name, meaning: databaseWord, rules };
}

function areaCount(name: string, firstErrorBit: number, startKey: string): ConfigWord {
  const rules: Rule[] = [
    { errorBit: firstErrorBit, expected: `0 to ${USER_WORDS}`, passes: (count) => count >= 0 },
    {
      errorBit: firstErrorBit + 1,
      expected: `start + count of at most ${USER_WORDS}`,
      passes: (count, backplane) => backplane[startKey]! + count <= USER_WORDS,
    },
  ];
  return { name, meaning: wordCount, rules };
}

function slaveOffset(name: string, functions: string): ConfigWord {
  return {
    name,
    meaning: (value) => `address 0 of ${functions} is at db:${value}`,
    rules: between(10, 0, LAST_USER_WORD, isSlave),
  };
}

function delay(name: string): ConfigWord {
  return { name, meaning: milliseconds, unsigned: true };
}

/** In the order of the configuration file. */
export const BACKPLANE_WORDS = {
  writeStart: areaStart("Write Start Register", 0),
  writeCount: areaCount("Write Register Count", 2, "writeStart"),
  readStart: areaStart("Read Start Register", 4),
  readCount: areaCount("Read Register Count", 6, "readStart"),
  failCount: {
    name: "Backplane Fail Count",
    meaning: (count) =>
      count === 0 ? "the ports never stop" : `the ports stop after ${counted(count, "failure")}`,
    unsigned: true,
  },
  errorStatusPointer: {
    name: "Error Status Pointer",
    meaning: (pointer) => (storesStatus(pointer) ? `status copied to db:${pointer}` : "status not copied"),
  },
} satisfies Record<string, ConfigWord>;

/** In the order of the configuration file, where the guard band stands apart from the rest. */
export const PORT_WORDS = {
  enable: { name: "Enable", meaning: (value) => (value === 0 ? "disabled" : "enabled") },
  type: choice("Type", 0, PORT_TYPE_NAMES),
  floatFlag: choice("Float Flag", 1, ["no floats", "Enron floats"]),
  floatStart: {
    name: "Float Start",
    meaning: (value) => `floats from address ${value} on the wire`,
    rules: between(2, 0, 32767, usesFloats),
  },
  floatOffset: {
    name: "Float Offset",
    meaning: databaseWord,
    rules: between(3, 0, LAST_USER_WORD, usesFloats),
  },
  protocol: choice("Protocol", 4, ["RTU", "ASCII"]),
  baudCode: {
    name: "Baud Rate",
    meaning: (code) => (BAUD_CODES.has(code) ? `${BAUD_CODES.get(code)} baud` : undefined),
    rules: [
      {
        errorBit: 5,
        expected: [...BAUD_CODES]
          .map(([code, baud]) => (code === baud ? code : `${code} (${baud})`))
          .join(", "),
        passes: (code) => BAUD_CODES.has(code),
      },
    ],
  },
  parity: choice("Parity", 6, PARITIES),
  dataBits: { name: "Data Bits", meaning: (value) => counted(value, "bit"), rules: between(7, 5, 8) },
  stopBits: { name: "Stop Bits", meaning: (value) => counted(value, "bit"), rules: between(8, 1, 2) },
  rtsOnMs: delay("RTS On"),
  rtsOffMs: delay("RTS Off"),
  minResponseMs: delay("Minimum Response Time"),
  useCts: { name: "Use CTS Line", meaning: (value) => (value === 0 ? "CTS ignored" : "waits for CTS") },
  slaveId: {
    name: "Slave ID",
    meaning: (id) => `address ${id} as a slave`,
    rules: between(9, 1, 255, isSlave),
  },
  bitInputOffset: slaveOffset("Bit Input Offset", "function 2"),
  wordInputOffset: slaveOffset("Word Input Offset", "function 4"),
  bitOutputOffset: slaveOffset("Bit Output Offset", "functions 1, 5 and 15"),
  holdingOffset: slaveOffset("Holding Register Offset", "functions 3, 6 and 16"),
  commandCount: {
    name: "Command Count",
    meaning: (count) => counted(count, "command"),
    rules: between(11, 0, MAX_COMMANDS, isMaster),
  },
  minCommandDelayMs: delay("Minimum Command Delay"),
  commandErrorPointer: {
    name: "Command Error Pointer",
    meaning: (pointer) =>
      storesCommandErrors(pointer) ? `error list at db:${pointer}` : "error list not stored",
  },
  responseTimeoutMs: delay("Response Timeout"),
  retryCount: {
    name: "Retry Count",
    meaning: (count) => `${counted(Math.max(0, count) + 1, "attempt")} in all`,
  },
  errorDelayCount: {
    name: "Error Delay Counter",
    meaning: (count) =>
      count === 0 ? "no slave is suspended" : `a failed slave misses ${counted(count, "poll")}`,
    unsigned: true,
  },
  guardBandMs: {
    name: "Guard Band Timeout",
    meaning: (value) => (value === 0 ? "the default for the baud rate" : milliseconds(value)),
    unsigned: true,
  },
} satisfies Record<string, ConfigWord>;

/** The setting that a bit of the module's error word, or of a port's, stands for. */
export function settingOfErrorBit(owner: "module" | "port", bit: number): string | undefined {
  const words: ConfigWord[] = Object.values(owner === "module" ? BACKPLANE_WORDS : PORT_WORDS);
  return words.find(({ rules }) => rules?.some(({ errorBit }) => errorBit === bit))?.name;
}
