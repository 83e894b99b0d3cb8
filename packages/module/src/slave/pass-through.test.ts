import { describe, expect, it } from "vitest";
import { type Bench, runningBench } from "../testing/bench.js";
import { type PortSetup, series, zeros } from "../testing/config-file.js";
import { toHex } from "../testing/test-line.js";

const WRITE = "01 06 00 05 12 34";

function passing(port2: PortSetup = {}): Bench {
  return runningBench({ port2: { type: 2, ...port2 } });
}

/** The pass-through blocks of the next few cycles. The ladder acknowledges each, or sends `answer`. */
function passed({ ladder }: Bench, answer?: number[]): number[][] {
  return series(0, 24)
    .map(() => ladder.cycle(answer))
    .filter((block) => block[1]! > 9000);
}

function block(...words: number[]): number[] {
  return [...words, ...zeros(64 - words.length)];
}

describe("a pass-through port", () => {
  it("sends function 6 as block 9956 with a count, an address and the word, and not to the database", () => {
    const bench = passing();
    expect(bench.line2.ask(WRITE)).toBe(WRITE);
    expect([passed(bench), bench.word(5)]).toEqual([[block(0, 9956, 1, 5, 0x1234)], 0]);
  });

  it("sends function 16 as block 9956, at an address that includes the offset", () => {
    const bench = passing({ holdingOffset: 50 });
    expect(bench.line2.ask("01 10 00 05 00 02 04 00 07 FF FF")).toBe("01 10 00 05 00 02");
    expect(passed(bench)).toEqual([block(0, 9956, 2, 55, 7, -1)]);
  });

  it("sends floats as block 9957, counted in words", () => {
    const bench = passing({ floatFlag: 1 });
    bench.line2.ask("01 10 1B 59 00 01 04 42 C9 00 01");
    expect(passed(bench)).toEqual([block(0, 9957, 2, 2002, 1, 0x42c9)]);
  });

  it("sends function 5 as block 9958 with the bit address, 1 or 0, and the message", () => {
    const bench = passing({ bitOutputOffset: 2 });
    bench.line2.ask("01 05 00 03 FF 00");
    bench.line2.ask("01 05 00 03 00 00");
    expect([passed(bench), bench.word(2)]).toEqual([
      [block(0, 9958, 1, 35, 1, 0x0501, 0x0300, 0x00ff), block(0, 9958, 1, 35, 0, 0x0501, 0x0300, 0)],
      0,
    ]);
  });

  it("refuses a coil whose bit address would not fit in block 9958", () => {
    expect(passing({ bitOutputOffset: 4096 }).line2.ask("01 05 00 00 FF 00")).toBe("01 85 02");
  });

  it("sends function 15 as block 9959 with whole words of data at 4 and their mask at 34", () => {
    const bench = passing();
    bench.line2.ask("01 0F 00 2E 00 04 01 0D");
    expect(passed(bench)).toEqual([block(0, 9959, 2, 2, 0x4000, 0x0003, ...zeros(28), -0x4000, 0x0003)]);
  });

  it("of type 3 swaps the bytes of each register, and of coils and their mask", () => {
    const bench = passing({ type: 3 });
    bench.line2.ask(WRITE);
    bench.line2.ask("01 0F 00 00 00 01 01 01");
    expect(passed(bench).map((words) => [words[4], words[34]])).toEqual([
      [0x3412, 0],
      [0x100, 0x100],
    ]);
  });

  it("splits 123 registers into blocks of 60, 60 and 3", () => {
    const bench = passing();
    bench.line2.ask(`01 10 00 0A 00 7B F6 ${toHex(series(1, 123).flatMap((value) => [0, value]))}`);
    expect(passed(bench)).toEqual([
      block(0, 9956, 60, 10, ...series(1, 60)),
      block(0, 9956, 60, 70, ...series(61, 60)),
      block(0, 9956, 3, 130, 121, 122, 123),
    ]);
  });

  it("splits 800 coils into blocks of 30 and 20 words", () => {
    const bench = passing();
    bench.line2.ask(`01 0F 00 00 03 20 64 ${"FF ".repeat(100)}`);
    const ones = (count: number) => new Array(count).fill(-1);
    expect(passed(bench)).toEqual([
      block(0, 9959, 30, 0, ...ones(60)),
      block(0, 9959, 20, 30, ...ones(20), ...zeros(10), ...ones(20)),
    ]);
  });

  it("passes a broadcast write, and a write to register 7800, which then boots nothing", () => {
    const bench = passing();
    bench.line2.ask("00 06 1E 78 27 0E");
    expect([passed(bench), bench.module.state]).toEqual([[block(0, 9956, 1, 7800, 9998)], "running"]);
  });

  it("answers reads from the database, and functions 22 and 23 with exception 1", () => {
    const bench = passing();
    bench.store(0, [9]);
    expect(bench.line2.ask("01 03 00 00 00 01")).toBe("01 03 02 00 09");
    expect(bench.line2.ask("01 16 00 04 00 F2 00 25")).toBe("01 96 01");
    expect(bench.line2.ask("01 17 00 00 00 01 00 00 00 01 02 00 01")).toBe("01 97 01");
    expect(bench.line2.ask("01 06 1F 40 00 01")).toBe("01 86 02");
    expect(passed(bench)).toEqual([]);
  });
});

describe("the pass-through queue", () => {
  it("offers a write again every 500 ms until its own ID comes back", () => {
    const bench = passing();
    bench.line2.ask(WRITE);
    expect(passed(bench, [9958])).toHaveLength(1);
    bench.run(499);
    expect(passed(bench, [1])).toHaveLength(0);
    bench.run(1);
    expect(passed(bench)).toHaveLength(1);
    bench.run(500);
    expect(passed(bench)).toHaveLength(0);
  });

  it("takes no acknowledgement for a block that no BTR has taken", () => {
    const bench = passing();
    bench.line2.ask(WRITE);
    bench.ladder.cycle([9956]);
    expect(passed(bench)).toHaveLength(1);
  });

  it("takes turns with the pages, and skips none of them", () => {
    const bench = passing();
    bench.line2.ask(WRITE);
    bench.line2.ask(WRITE);
    expect(bench.ladder.nextIds(6).join(" ")).toBe("0,1 0,9956 1,2 0,9956 2,1 -1,2");
  });

  it.each([
    [8, {}],
    [1, { passThroughQueueDepth: 1 }],
  ])("holds %i writes in order, and answers the next with exception 6", (depth, options) => {
    const bench = runningBench({ port2: { type: 2 } }, options);
    const replies = series(1, depth + 1).map((value) => bench.line2.ask(`01 06 00 00 00 0${value}`));
    expect(replies.slice(-2)).toEqual([`01 06 00 00 00 0${depth}`, "01 86 06"]);
    expect(passed(bench).map((words) => words[4])).toEqual(series(1, depth));
    expect(bench.line2.ask(WRITE)).toBe(WRITE);
  });

  it("gives each port its own share", () => {
    const bench = runningBench({ port1: { type: 2 }, port2: { type: 2 } }, { passThroughQueueDepth: 1 });
    expect([bench.line2.ask(WRITE), bench.line1.ask(WRITE)]).toEqual([WRITE, WRITE]);
  });

  it("is emptied by a boot", () => {
    const bench = passing();
    bench.line2.ask(WRITE);
    bench.ladder.btw([9998]);
    bench.configure();
    expect(passed(bench)).toEqual([]);
  });
});

describe("unformatted pass-through", () => {
  const unformatted = (type = 2) => runningBench({ port2: { type } }, { passThrough: "unformatted" });
  const registers = (count: number) =>
    `01 10 00 00 ${toHex(Uint8Array.of(0, count, 2 * count, ...zeros(2 * count)))}`;

  it.each([
    [WRITE, [6, 0, 0x0601, 0x0500, 0x3412]],
    ["01 10 00 05 00 01 02 12 34", [9, 0, 0x1001, 0x0500, 0x0100, 0x1202, 0x0034]],
  ])("sends %s as block 9996, once, and not to the database", (request, words) => {
    const bench = unformatted();
    bench.line2.ask(request);
    expect([passed(bench), bench.word(5)]).toEqual([[block(9996, 9996, ...words)], 0]);
  });

  it("offers the block again until a BTW of 9996 acknowledges it", () => {
    const bench = unformatted();
    bench.line2.ask(WRITE);
    passed(bench, [9956]);
    bench.run(600);
    expect(passed(bench)).toHaveLength(1);
    bench.run(600);
    expect(passed(bench)).toEqual([]);
  });

  it("takes a message of 119 bytes, and answers one of 121 with exception 3", () => {
    const bench = unformatted();
    expect([bench.line2.ask(registers(56)), bench.line2.ask(registers(57))]).toEqual([
      "01 10 00 00 00 38",
      "01 90 03",
    ]);
    expect(passed(bench).map((words) => words[2])).toEqual([119]);
  });

  it("leaves a port of type 3 formatted", () => {
    const bench = unformatted(3);
    bench.line2.ask(WRITE);
    expect(passed(bench)).toEqual([block(0, 9956, 1, 5, 0x3412)]);
  });
});
