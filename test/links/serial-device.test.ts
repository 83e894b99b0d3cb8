import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { SerialPort } from "serialport";
import { expect, it, onTestFinished } from "vitest";
import { keepTestsApart } from "../testing/together.js";
import { eventually, mvi71, ptyPair, runLinked } from "./testing/processes.js";
import { modbusClient } from "./testing/sockets.js";
import { describeWith } from "./testing/tools.js";

keepTestsApart();

const stty = (path) => execFileSync("stty", ["-a", "-F", path], { encoding: "utf8" });

describeWith(["socat"], "a serial device on a pty", () => {
  it.concurrent("takes the ladder's baud rate and stop bits, and new ones at a warm boot", async () => {
    const { near, folder } = await ptyPair();
    const rackFile = join(folder, "rack.yaml");
    const rungs = ["EQU N15:100 1 ONS B3:0/15 BST MOV 4800 N10:12 NXB MOV 2 N10:15 NXB OTL B3:1/0 BND"];
    writeFileSync(rackFile, JSON.stringify({ rungs, modules: [{ port1: { link: near } }] }));
    const rack = await runLinked([rackFile, "--port2", "modbus-tcp:0"]);
    await eventually(() => expect(stty(near)).toMatch(/speed 19200 .* -cstopb/s));
    await (await modbusClient("tcp", await rack.tcpPort("port2"))).writeRegister(100, 1);
    await rack.says(/port1: master, RTU, 4800 baud, 8N2/);
    await eventually(() => expect(stty(near)).toMatch(/speed 4800 .* cstopb/s));
  });

  it.concurrent("gives a terminal the debug menu at 57,600 baud", async () => {
    const { near, far } = await ptyPair();
    await runLinked(["--debug-port", near, "--port2", "tcp:0"]);
    const terminal = new SerialPort({ path: far, baudRate: 57_600 });
    onTestFinished(() => new Promise((resolve) => terminal.close(resolve)));
    let screen = "";
    terminal.on("data", (text) => (screen += text)).write("?");
    await eventually(() => expect(screen).toMatch(/Data Analyzer/i));
    expect(stty(near)).toMatch(/speed 57600 .* -cstopb/s);
  });

  it.concurrent("is refused with a remedy while another rack has it", async () => {
    const { near } = await ptyPair();
    await runLinked(["--port2", near]);
    const { status, stderr } = await mvi71("run", "--port1", near).ended;
    expect([status, stderr]).toEqual([2, expect.stringMatching(/port1: .*near is busy\. Close the program/)]);
  });
});
