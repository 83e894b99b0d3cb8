import { expect, it } from "vitest";
import { keepTestsApart } from "../testing/together.js";
import { eventually, ptyPair, runLinked, start } from "./testing/processes.js";
import { LOOPBACK } from "./testing/sockets.js";
import { describeWith } from "./testing/tools.js";

keepTestsApart();

const RTU = ["-m", "rtu", "-b", "19200", "-P", "none"];

/** One poll of slave 1, by the addresses on the wire. */
async function mbpoll(...args) {
  const { status, stdout, stderr } = await start("mbpoll", ["-1", "-0", "-a", "1", "-o", "10", ...args])
    .ended;
  const values = [...stdout.matchAll(/^\[\d+\]:\s+(\d+)/gm)].map(([, value]) => Number(value));
  return status === 0 && stderr === "" ? values : stderr.trim();
}

describeWith(["socat", "mbpoll"], "mbpoll as master", () => {
  it.concurrent("writes and reads the slave port over a pty", async () => {
    const { near, far } = await ptyPair();
    const rack = await runLinked(["--port2", near], { print: ["db:1000,L3", "db:2000"] });
    expect(await mbpoll(...RTU, "-r", "1000", far, "7")).toEqual([]);
    expect(await mbpoll(...RTU, "-r", "1001", far, "8", "9")).toEqual([]);
    expect(await mbpoll(...RTU, "-t", "0", "-r", "32002", far, "1")).toEqual([]);
    expect(await mbpoll(...RTU, "-r", "1000", "-c", "125", far)).toEqual([7, 8, 9, ...Array(122).fill(0)]);
    expect(await mbpoll(...RTU, "-r", "20000", far)).toContain("Illegal data address");
    expect(await rack.finish()).toEqual({ "db:1000,L3": [7, 8, 9], "db:2000": 4 });
  });

  it.concurrent("reads the ladder's data through the Modbus TCP gateway", async () => {
    const rack = await runLinked(["--port2", "modbus-tcp:0"], { set: { "N16:10": 4321 } });
    const tcp = ["-m", "tcp", "-p", String(await rack.tcpPort("port2"))];
    await eventually(async () => expect(await mbpoll(...tcp, "-r", "250", LOOPBACK)).toEqual([4321]));
  });

  it.concurrent("is answered again when an unplugged device returns", async () => {
    const { near, far, folder, unplug } = await ptyPair();
    const rack = await runLinked(["--port2", near]);
    expect(await mbpoll(...RTU, "-r", "1000", far, "7")).toEqual([]);
    await unplug();
    await rack.says(/near was unplugged/);
    await ptyPair(folder);
    await rack.says(/near is back/);
    expect(await mbpoll(...RTU, "-r", "1000", far)).toEqual([7]);
    const { status, stderr } = await rack.stop();
    expect([status, stderr.match(/no modem lines/g).length]).toEqual([0, 1]);
  });
});
