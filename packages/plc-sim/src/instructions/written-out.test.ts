import fc from "fast-check";
import { expect, it } from "vitest";
import { Plc, scanned } from "../testing/plc.js";

it("TOD and FRD agree with a word's hexadecimal digits, for every word", () => {
  const plc = new Plc(
    "SOR FRD N7:0 N7:1 EOR SOR XIC S:0/1 MOV -1 N7:1 EOR SOR TOD N7:0 N7:2 EOR SOR XIC S:0/1 MOV -1 N7:2 EOR",
  );
  const words = plc.processor.integerFile(7);
  const wrong = [];
  for (let bits = 0; bits <= 0xffff; bits++) {
    words[0] = bits;
    plc.scan();
    const digits = bits.toString(16);
    if (words[1] !== (/[a-f]/.test(digits) ? -1 : Number(digits))) wrong.push(`FRD ${digits}h`);
    if ((words[2] & 0xffff) !== (bits > 9999 ? 0xffff : parseInt(String(bits), 16)))
      wrong.push(`TOD ${bits}`);
  }
  expect(wrong).toEqual([]);
});

it("COP and FLL of any length go upwards a word at a time, and stop at the end of the file", () => {
  const start = Array.from({ length: 100 }, (_, index) => index + 1);
  const element = fc.oneof(fc.nat(12), fc.integer({ min: 90, max: 99 }));
  const check = (mnemonic, from, to, length) => {
    const expected = [...start];
    for (let offset = 0; offset < length && to + offset < 100; offset++) {
      if (mnemonic === "FLL") expected[to + offset] = start[from];
      else if (from + offset < 100) expected[to + offset] = expected[from + offset];
    }
    const source = `${mnemonic === "COP" ? "#" : ""}N7:${from}`;
    const plc = scanned(`${mnemonic} ${source} #N7:${to} ${length}`, { "N7:0": start });
    expect([...plc.row("N7:0", 100), plc.get("F8:0")]).toEqual([...expected, 0]);
  };
  const length = fc.oneof(fc.nat(10), fc.nat(50));
  fc.assert(fc.property(fc.constantFrom("COP", "FLL"), element, element, length, check), {
    seed: 71,
    numRuns: 200,
  });
});

// An instruction that reaches its timer through a pointer always calls the helper, so it shows the plain way.
it("a TON that is passed over while idle keeps time as one that is always run", () => {
  const change = fc.oneof(
    fc.tuple(fc.constantFrom("B3:0/0", "T4:0/TT", "T4:0/EN", "T4:0/DN"), fc.nat(1)),
    fc.tuple(fc.constant("T4:0.ACC"), fc.nat(2)),
  );
  const turns = fc.array(fc.tuple(fc.array(change, { maxLength: 4 }), fc.nat(60)), { size: "large" });
  const timesOf = (timer, given) => {
    const plc = new Plc(`XIC B3:0/0 TON ${timer} 1.0 2 0`, { "T4:0.PRE": 2 });
    return given.map(([changes, scans]) => {
      for (const [address, value] of changes) plc.set({ [address]: value });
      plc.scans(scans);
      return ["T4:0/EN", "T4:0/TT", "T4:0/DN", "T4:0.ACC"].map((address) => plc.get(address));
    });
  };
  const check = (given) => void expect(timesOf("T4:0", given)).toEqual(timesOf("T4:[N7:0]", given));
  fc.assert(fc.property(turns, check), { seed: 71, numRuns: 60 });
});

it("a float that is stored in line has the bits and flags that Math.fround gives it", () => {
  const plc = new Plc("SOR MUL F8:0 F8:1 F8:2 EOR");
  const check = (left, right) => {
    plc.scan({ "F8:0": [left, right] });
    const product = Math.fround(left * right);
    const flags = [!Number.isFinite(product), product === 0, product < 0].map(Number);
    expect(["S:0/1", "S:0/2", "S:0/3"].map((flag) => plc.get(flag))).toEqual(flags);
    expect(Math.fround(plc.get("F8:2"))).toBe(product);
  };
  const float = fc.float({ noNaN: true, noDefaultInfinity: true });
  fc.assert(fc.property(float, float, check), { seed: 71, numRuns: 300 });
});

it("a running timer counts the whole ticks in the time since it started, at any scan time", () => {
  const check = (scanTimeMs, base) => {
    const plc = new Plc(`RTO T4:0 ${base} 30000 0`, {}, { scanTimeMs }).scan();
    for (let scans = 1; scans <= 150; scans++) {
      plc.clock.advance(scanTimeMs);
      expect(plc.get("T4:0.ACC")).toBe(Math.floor((scans * scanTimeMs) / (1000 * Number(base))));
    }
  };
  fc.assert(fc.property(fc.integer({ min: 1, max: 40 }), fc.constantFrom("0.01", "1.0"), check), {
    seed: 71,
    numRuns: 20,
  });
});

it("a transfer that starts again follows whatever has changed in its control block and its data", () => {
  const change = fc.oneof(
    fc.tuple(fc.constant("BT10:0.RLEN"), fc.integer({ min: 0, max: 3 })),
    fc.tuple(fc.constant("BT10:0.ELEM"), fc.nat(2)),
    fc.tuple(fc.constant("BT10:0.FILE"), fc.constantFrom(3, 7)),
    fc.tuple(fc.constant("BT10:0.RGS"), fc.nat(17)),
    fc.tuple(fc.constantFrom("N7:2", "B3:2"), fc.nat(99)),
  );
  const check = (turns) => {
    const plc = new Plc("XIO BT10:0/EN BTW 000 1 0 BT10:0 N7:0 2 No");
    const sent = [];
    plc.processor.transferRequests$.subscribe((transfer) => {
      const { rack, group, module, words, length } = transfer;
      sent.push([16 * rack + 2 * group + module, ...words.subarray(0, length)]);
      transfer.complete();
    });
    for (const changes of turns) {
      plc.set(Object.fromEntries(changes)).scans(2);
      const [slot, file, element, length] = plc.all("BT10:0.RGS BT10:0.FILE BT10:0.ELEM BT10:0.RLEN");
      const [name, room] = file === 3 ? ["B3", 10 - element] : ["N7", 64];
      expect(sent.splice(0)).toEqual([[slot, ...plc.row(`${name}:${element}`, length || room)]]);
    }
  };
  fc.assert(fc.property(fc.array(fc.array(change, { maxLength: 2 })), check), { seed: 71, numRuns: 50 });
});
