import { loadRack } from "@mvi71/rack/library";
import { describe, expect, test } from "vitest";
import { runningRack } from "../testing/racks.js";

const READ = { port: 2, slave: 1, function: 3, address: 0 } as const;

function wiredAs(wiring?: string) {
  return runningRack({ data: { "N10:25": 1 }, modules: [{ port1: { interface: wiring } }] });
}

describe("faults of the wiring", () => {
  test.each(["jumper", "polarity", "straight-cable"])("%s ends a poll in -11, and clears", (kind) => {
    const rack = wiredAs();
    rack.fault(kind);
    rack.runFor("3s");
    expect(rack.get("port1.error:0")).toBe(-11);
    expect(rack.why("N15:0").text).toContain(kind);
    rack.clear(kind);
    rack.runFor("3s");
    expect(rack.get("port1.error:0")).toBe(0);
  });

  test.each([
    ["jumper", false],
    ["straight-cable", false],
    ["polarity", true],
  ])("%s leaves a master unanswered, and the analyzer shows bytes: %s", (kind, showsBytes) => {
    const rack = runningRack();
    expect(rack.request(READ)).toHaveLength(1);
    rack.keys("A2B");
    rack.fault(kind, { port: 2 });
    const heard: number[][] = [];
    rack.events$.subscribe((event) => event.port === 2 && event.bytes && heard.push([...event.bytes]));
    expect(rack.request(READ)).toBe("none");
    expect(heard.length > 0).toBe(showsBytes);
    expect(heard.flat().slice(0, 2)).not.toEqual([1, 3]);
  });

  test.each([
    ["rs232", ["polarity"]],
    ["rs422", ["straight-cable"]],
    ["rs485", ["receive-wire", "straight-cable"]],
    [undefined, []],
  ])("a line that is %s refuses only %j", (wiring, refused) => {
    const rack = wiredAs(wiring);
    for (const kind of ["receive-wire", "straight-cable", "polarity", "jumper", "cable"]) {
      if (refused.includes(kind))
        expect(() => rack.fault(kind)).toThrow(/cannot be on port1: it is wired as RS-/);
      else expect(() => rack.fault(kind)).not.toThrow();
    }
  });

  test("the two ends of a cable must have one interface", () => {
    const joined = (far: string) => () =>
      runningRack({
        modules: [{ port1: { interface: "rs485", cable: "port2" }, port2: { interface: far } }],
      });
    expect(joined("rs232")).toThrow("its cable goes to one that is rs232");
    expect(joined("rs485")).not.toThrow();
  });
});

describe("a failed module", () => {
  test("blinks APP, BP and OK once a second, through a power cycle, and nothing else works", () => {
    const rack = runningRack();
    rack.fault("hardware");
    rack.power("cycle");
    rack.runFor("250ms");
    const lights = [0, 1, 2, 3].map(() => {
      const seen = ["OK", "APP", "BP", "P1"].map((name) => rack.get(`led.${name}`)).join();
      rack.runFor("500ms");
      return seen;
    });
    expect(lights).toEqual(["red,on,on,off", "off,off,off,off", "red,on,on,off", "off,off,off,off"]);
    expect([rack.get("module.state"), rack.keys("?"), rack.request(READ)]).toEqual(["failed", "", "none"]);
    rack.clear("hardware");
    rack.runFor("8s");
    expect([rack.get("led.OK"), rack.get("led.IO")]).toEqual(["green", "off"]);
  });
});

describe("a Compact Flash card that is not seated", () => {
  test("keeps a side-connect module from starting at its next boot", () => {
    const rack = loadRack("examples/side-connect/rack.yaml");
    rack.runFor("4s");
    rack.fault("disk");
    rack.runFor("1s");
    expect(rack.get("led.OK")).toBe("green");
    rack.power("cycle");
    rack.runFor("8s");
    expect([rack.get("led.OK"), rack.get("module.state")]).toEqual(["red", "configuring"]);
    rack.clear("disk");
    rack.runFor("4s");
    expect(rack.get("led.OK")).toBe("green");
  });

  test("is nothing to a module on block transfer, but for its drive C", () => {
    const rack = runningRack();
    rack.fault("disk");
    rack.power("cycle");
    rack.runFor("4s");
    expect(rack.get("led.OK")).toBe("green");
    expect(rack.keys("\x1bYDIR\r")).toContain("Not ready reading drive C");
  });
});

test.each(["backplane", "btw", "checksum"])(
  "the processor's I/O light flashes under %s, and not after it",
  (kind) => {
    const rack = runningRack();
    expect(rack.get("led.IO")).toBe("off");
    rack.fault(kind);
    rack.runFor("6s");
    expect(rack.get("led.IO")).toBe("flashing");
    rack.clear(kind);
    rack.runFor("6s");
    expect(rack.get("led.IO")).toBe("off");
  },
);
