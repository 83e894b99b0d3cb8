import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith } from "../testing/cli.js";
import { keepTestsApart } from "../testing/together.js";
import { eventually, ptyPair, pymodbus, runLinked } from "./testing/processes.js";
import { modbusClient } from "./testing/sockets.js";
import { describeWith } from "./testing/tools.js";

keepTestsApart();

const PROTOCOLS = [
  ["rtu", 0],
  ["ascii", 1],
];

/** Enable, database address, poll interval, count, swap, slave, function and the slave's address. */
const COMMANDS = [
  [1, 240, 0, 1, 0, 5, 6, 150],
  [1, 241, 0, 2, 0, 5, 16, 151],
  [1, 243 * 16, 0, 1, 0, 5, 5, 0],
  [1, 244 * 16, 0, 3, 0, 5, 15, 1],
  [1, 0, 0, 3, 0, 5, 3, 150],
  [1, 3 * 16, 0, 4, 0, 5, 1, 0],
  [1, 4 * 16, 0, 8, 0, 5, 2, 0],
  [1, 5, 0, 100, 0, 5, 4, 10],
  [1, 190, 0, 1, 0, 5, 3, 5000],
];

describeWith(["socat", "pymodbus 3.0"], "pymodbus over a pty", () => {
  it.concurrent.each(PROTOCOLS)(
    "as an %s master, reads back what it wrote to the slave port",
    async (protocol, code) => {
      const { near, far } = await ptyPair();
      const rack = await runLinked(["--port2", near], {
        set: { "N10:36": code },
        print: ["db:1000,L3", "db:2000"],
      });
      const { stdout, stderr } = await pymodbus("master", protocol, far).ended;
      expect(stdout, stderr).not.toBe("");
      expect(JSON.parse(stdout)).toEqual({
        failedWrites: [],
        holding: [111, ...Array(100).keys()],
        input: [111, 0],
        coils: [true, false, true, true],
        discrete: [true, false, true, true],
        exception: 2,
      });
      expect(await rack.finish()).toEqual({ "db:1000,L3": [111, 0, 1], "db:2000": 0b1101 });
    },
  );

  it.concurrent.each(PROTOCOLS)(
    "as an %s slave, exchanges data with the ladder by all eight functions",
    async (protocol, code) => {
      const { near, far } = await ptyPair();
      await pymodbus("slave", protocol, far).says(/ready/);
      const rackFile = join(folderWith({ "rack.yaml": 'rungs: ["COP #N15:2 #N16:10 4"]' }), "rack.yaml");
      const set = {
        "N10:11": code,
        "N10:25": COMMANDS.length,
        "N10:28": 5000,
        "N11:0": COMMANDS.flatMap((command) => [...command, 0, 0]).join(),
        "N16:2": "33,1,6",
      };
      const print = ["db:104", "N15:2,L4"];
      const rack = await runLinked([rackFile, "--port1", near, "--port2", "modbus-tcp:0"], { set, print });
      const scada = await modbusClient("tcp", await rack.tcpPort("port2"));
      const expected = [33, 0b1101, 0b10101010, 2010];
      await eventually(async () => {
        // The ladder has sent back what it read.
        expect((await scada.readHoldingRegisters(250, 4)).data).toEqual(expected);
        expect((await scada.readHoldingRegisters(200, 9)).data).toEqual([0, 0, 0, 0, 0, 0, 0, 0, 2]);
      });
      expect(await rack.finish()).toEqual({ "db:104": 2109, "N15:2,L4": expected });
    },
  );
});
