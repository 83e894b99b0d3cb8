import { describe, expect, it } from "vitest";
import { describeBlock, describeDatabaseWord, describeErrorCode, describePdu } from "./index.js";
import { fromHex } from "./testing/test-line.js";

describe("a block in a trace", () => {
  it.each([
    ["read", [2, 1], "block 2 (read data 60-119), asks for 1"],
    ["read", [-2, 9000, 0, 0x20], "block -2 (configuration errors: port 1 0x0020), asks for 9000"],
    ["read", [-6116, -6116], "block -6116 (port 2 commands 96-99 sent back), asks for -6116"],
    ["read", [0, 9958, 1, 35, 1], "block 0 (pass-through: bit 35 = 1), asks for 9958"],
    ["read", [3106, 1], "block 3106 (port 2 status of slaves 240-255), asks for 1"],
    ["read", [1000, 1, 0], "block 1000 (port 1 event refused), asks for 1"],
    ["write", [2005, 32, 1, 0, 5, 7], "block 2005 (port 2 event: write 1 coil to slave 5 at 7 from db:2/0)"],
    ["write", [3000, 2, 5, 6, 7], "block 3000 (port 1 disable slaves 5 6)"],
    ["write", [5102, 4, 9, 1], "block 5102 (port 2 queue commands 4 9)"],
    ["write", [9995], "block 9995 (unknown)"],
    ["write", [9996], "block 9996 (acknowledges pass-through)"],
    ["read", [9996, 9996, 6], "block 9996 (pass-through: a message of 6 bytes), asks for 9996"],
  ] as const)("%s %j reads as %s", (direction, words, text) => {
    expect(describeBlock(direction, Int16Array.from(words))).toBe(text);
  });
});

describe("a Modbus message in a trace", () => {
  it.each([
    ["request", "03 02 BC 00 04", "read 4 holding registers at 700"],
    ["reply", "03 04 03 84 FF FF", "holding registers: 900 -1"],
    ["request", "0F 00 13 00 03 01 05", "write 3 coils at 19: 1 0 1"],
    ["reply", "06 00 01 00 03", "wrote holding register 1: 3"],
    ["reply", "83 02", "exception 2 (illegal data address) to function 3"],
    ["request", "10 00 01 00 02 04 00", "function 16 (malformed): 00 01 00 02 04 00"],
  ] as const)("%s %s reads as %s", (direction, pdu, text) => {
    expect(describePdu(fromHex(pdu), direction)).toBe(text);
  });
});

describe("a database word", () => {
  it.each([
    [5004, -1, "Backplane Fail Count", "the ports stop after 65535 failures"],
    [5016, 576, "Port 1 Baud Rate", "57600 baud"],
    [5064, 0, "Port 2 Error Delay Counter", "no slave is suspended"],
    [5069, 12, "Port 2 Guard Band Timeout", "12 ms"],
    [6197, 700, "Port 1 Command 99 Destination Address", "address 700 on the wire, counted from 0"],
    [6406, 15, "Port 2 Command 0 Function", "write coils"],
    [7800, 9998, "Command Code", "warm boot"],
  ])("%i holding %i is %s: %s", (address, value, name, meaning) => {
    expect(describeDatabaseWord(address, value)).toEqual({ name, meaning });
  });

  it.each([
    [5201, 35, 3, "db:35"],
    [5201, 35, 15, "db:2/3"],
    [5203, 4, 2, "4 discrete inputs"],
    [5203, 4, 6, "1 holding register, whatever the count"],
    [5204, 1, 3, "words swapped"],
    [5204, 1, 4, "no swap, as function 4 ignores it"],
  ])("%i holding %i, in a command with function %i, means %s", (address, value, code, meaning) => {
    expect(describeDatabaseWord(address, value, code)?.meaning).toBe(meaning);
  });

  it.each([0, 4999, 5006, 5208, 6200, 7801])("%i has no name", (address) => {
    expect(describeDatabaseWord(address, 0)).toBeUndefined();
  });
});

describe("an error code", () => {
  it.each([
    [2, "illegal data address"],
    [-11, "timeout"],
    [253, "slave address"],
    [-44, "count"],
  ])("%i is explained by %s", (code, cause) => {
    expect(describeErrorCode(code)).toContain(cause);
  });
});
