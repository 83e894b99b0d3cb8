import { describe, expect, it } from "vitest";
import { studyOf } from "../../analysis/study/study.js";
import { RackLoader } from "../../files/rack-file/rack-loader.js";
import { NOWHERE } from "../../files/yaml-source.js";
import { Rack } from "../../hardware/rack/rack.js";
import { changesOf } from "../changes.js";
import { CommandLists } from "./command-lists.js";
import { type CommandTerms, NEW_COMMAND } from "./datasheet-terms.js";
import { storeCommand } from "./store-command.js";

const METER: CommandTerms = { ...NEW_COMMAND, slave: "7", register: "40101" };

function listsOf(rack: Rack) {
  return new CommandLists(rack, 0, studyOf(changesOf(rack).plans().edited).addresses[0]!);
}

/** One read block, and one block of commands, with `count` of them in use. */
function smallLadder(count: number, { rungs = [] as string[], files = {} } = {}) {
  const config = [
    240,
    60,
    0,
    60,
    0,
    -1,
    1,
    0,
    0,
    7000,
    2000,
    0,
    19200,
    0,
    8,
    1,
    0,
    0,
    0,
    0,
    1,
    0,
    0,
    0,
    0,
    count,
    0,
    50,
    500,
  ];
  const text = [
    "XIO BT20:0/EN XIO BT20:1/EN BTR 0 0 0 BT20:0 N7:410 64 No",
    "EQU N7:410 1 COP #N7:412 #N15:0 60",
    "MOV N7:411 N7:310",
    "EQU N7:411 1 COP #N16:0 #N7:311 60",
    "EQU N7:411 9000 COP #N10:0 #N7:311 60",
    "EQU N7:411 6000 COP #N11:0 #N7:311 60",
    ...rungs,
    "XIO BT20:0/EN XIO BT20:1/EN BTW 0 0 0 BT20:1 N7:310 64 No",
  ].join("\n");
  const commands = Array.from({ length: count }, (_, index) => [1, index, 0, 1, 0, 5, 3, index, 0, 0]).flat();
  const data = { "N10:0": config, ...(count > 0 && { "N11:0": commands }) };
  return new Rack(
    new RackLoader().assemble({ data, files }, NOWHERE, { ladder: { file: "small.txt", text } }),
  );
}

function store(rack: Rack, index: number) {
  const lists = listsOf(rack);
  return storeCommand(lists, lists.draft({ port: 1, index }, METER));
}

describe("a command in datasheet terms", () => {
  const lists = listsOf(smallLadder(2));
  const draft = (terms: Partial<CommandTerms>) => lists.draft({ port: 1, index: 2 }, { ...METER, ...terms });

  it.each<[Partial<CommandTerms>, number[]]>([
    [{}, [3, 100, 1, 10]],
    [{ register: "400701", type: "32-bit integer", count: "3", place: "db:20" }, [3, 700, 6, 20]],
    [{ register: "30001", place: "N15:7" }, [4, 0, 1, 7]],
    [{ register: "10017", count: "20", place: "N15:3/4" }, [2, 16, 20, 52]],
    [{ register: "00001", action: "write", count: "8", place: "N16:1" }, [15, 0, 8, 3856]],
    [{ register: "holding:9", action: "write one (function 5 or 6)" }, [6, 9, 1, 240]],
  ])("%j is function, address, count and database address %j, with no warning", (terms, expected) => {
    const { command, warnings } = draft(terms);
    expect([command.function, command.deviceAddress, command.count, command.internalAddress]).toEqual(
      expected,
    );
    expect(warnings).toEqual([]);
    expect(draft(lists.termsOf(command)).command).toEqual(command);
  });

  it.each<[Partial<CommandTerms>, string]>([
    [{ register: "101" }, "datasheet number"],
    [{ register: "40000" }, "datasheet number"],
    [{ register: "30001", action: "write" }, "cannot be written"],
    [{ type: "32-bit float", count: "51" }, "from 1 to 50"],
    [{ order: "CDAB, word-swapped" }, "no words to swap"],
    [{ place: "N16:0" }, "stores read data in N15:0-59"],
  ])("%j is refused", (terms, message) => expect(() => draft(terms)).toThrow(message));

  it.each<[Partial<CommandTerms>, string]>([
    [{ place: "N15:58", count: "4" }, "would not store db:60-61"],
    [{ place: "db:500", action: "write" }, "would not supply db:500"],
    [{ place: "N15:1" }, "shares db:1 with port 1 command 1"],
    [{ place: "N15:52" }, "shares db:52 with port 1's error list"],
    [
      { register: "30001", type: "32-bit float", order: "CDAB, word-swapped" },
      "the ladder must put these in order",
    ],
  ])("%j draws a warning", (terms, warning) =>
    expect(draft(terms).warnings).toEqual([expect.stringContaining(warning)]),
  );
});

describe("storing a command", () => {
  it("finds a list that was empty", () => {
    expect(store(smallLadder(0), 0)).toEqual({
      address: "N11:0",
      countAddress: "N10:25",
      bootBit: undefined,
      lacksWarmBoot: true,
    });
  });

  it("follows a list that goes on in another file", () => {
    const rack = smallLadder(6, { rungs: ["EQU N7:411 6001 COP #N12:0 #N7:311 60"] });
    expect(store(rack, 6).address).toBe("N12:0");
    expect([rack.get("N12:5"), rack.plan]).toEqual([7, rack.loadedPlan]);
  });

  it("enlarges a list's file that is too short", () => {
    const rack = smallLadder(2, { files: { N11: 20 } });
    store(rack, 2);
    expect(rack.get("N11:25,L5")).toEqual([7, 3, 100, 0, 0]);
  });

  it.each([
    [6, [], "It must copy 60 words from N11:60 into block 6001"],
    [2, ["MOV 2 N10:25"], "sets port 1's Command Count back to 2"],
    [2, ["CLR N11:25"], "would not send port 1 command 2"],
  ])("changes nothing if the ladder would not send command %i, with %j", (count, rungs, message) => {
    const rack = smallLadder(count, { rungs });
    expect(() => store(rack, count)).toThrow(message);
    expect(changesOf(rack).isUnsaved).toBe(false);
  });
});
