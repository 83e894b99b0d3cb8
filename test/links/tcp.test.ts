import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { folderWith } from "../testing/cli.js";
import { keepTestsApart } from "../testing/together.js";
import { eventually, runLinked } from "./testing/processes.js";
import { modbusClient, rawClient, tcpServer } from "./testing/sockets.js";

keepTestsApart();

/** Holding register 1000 of slave 1, and the reply that it is 0. */
const READ = Buffer.from("010303e80001047a", "hex");
const REPLY = Buffer.from("0103020000b844", "hex");
const mbap = (transaction, pdu) => Buffer.from(`${transaction}0000000${1 + pdu.length / 2}01${pdu}`, "hex");

/** Writes as fast as the far end reads, until the socket closes. */
function flood(socket, bytes) {
  const block = Buffer.alloc(bytes.length * 4096, bytes);
  const pour = () => socket.write(block, (error) => error || setImmediate(pour));
  pour();
}

describe.concurrent.each([
  ["tcp:0", "raw"],
  ["modbus-tcp:0", "tcp"],
])("modbus-serial on a %s link", (link, how) => {
  it("writes and reads the slave port, and the trace shows its frames", async () => {
    const trace = join(folderWith(), "trace.jsonl");
    const rack = await runLinked(["--port2", link, "--trace", trace]);
    const client = await modbusClient(how, await rack.tcpPort("port2"));
    await client.readHoldingRegisters(1000, 1);
    for (const value of [5, 5, 5]) await client.writeRegister(1000, value);
    await client.writeRegisters(1001, [6, 7]);
    await client.writeCoil(32_000, true);
    expect((await client.readHoldingRegisters(1000, 3)).data).toEqual([5, 6, 7]);
    expect((await client.readCoils(32_000, 2)).data.slice(0, 2)).toEqual([true, false]);
    await expect(client.readHoldingRegisters(20_000, 1)).rejects.toMatchObject({ modbusCode: 2 });
    await rack.finish();
    expect(readFileSync(trace, "utf8")).toMatch(/"port":2,"direction":"received"/);
  });

  it("is answered after clients that drop, flood and never read", async () => {
    const rack = await runLinked(["--port2", link]);
    const port = await rack.tcpPort("port2");
    const request = how === "raw" ? READ : mbap("0001", "0303e80001");
    const dropper = await rawClient(port);
    dropper.socket.write(request.subarray(0, 5), () => dropper.socket.resetAndDestroy());
    const flooder = await rawClient(port, { reads: false });
    flood(flooder.socket, request);
    await eventually(() => expect(flooder.socket.readableLength).toBeGreaterThan(10 * REPLY.length));
    await eventually(async () => {
      const client = await modbusClient(how, port);
      expect((await client.readInputRegisters(1000, 2)).data).toEqual([0, 0]);
    });
    const { status, stderr } = await rack.stop();
    expect([status, stderr.includes("taken the line from another")]).toEqual([0, how === "raw"]);
  });
});

describe.concurrent("the TCP links", () => {
  it("answer a client that has ended its half of the connection", async () => {
    const rack = await runLinked(["--port2", "tcp:0"]);
    const client = await rawClient(await rack.tcpPort("port2"));
    client.socket.end(READ);
    await eventually(() => expect(client.heard).toEqual(REPLY));
  });

  it("keep each gateway client's transactions apart, and drop one that speaks RTU", async () => {
    const rack = await runLinked(["--port2", "modbus-tcp:0"]);
    const port = await rack.tcpPort("port2");
    const [first, second, stranger] = await Promise.all([rawClient(port), rawClient(port), rawClient(port)]);
    const writes = Buffer.concat([mbap("aaaa", "0603e80001"), mbap("bbbb", "0603e80002")]);
    first.socket.write(writes.subarray(0, 15));
    second.socket.write(mbap("cccc", "0303e90001"));
    stranger.socket.write(READ);
    await eventually(() => expect(second.heard).toEqual(mbap("cccc", "03020000")));
    first.socket.end(writes.subarray(15));
    await eventually(() => expect(first.heard).toEqual(writes));
    await rack.says(/does not speak Modbus TCP/);
  });

  it("give a terminal the debug menu, whose analyzer shows a linked port's bytes", async () => {
    const rack = await runLinked(["--port2", "tcp:0", "--debug-port", "tcp:0"]);
    const terminal = await rawClient(await rack.tcpPort("debug port"));
    const master = await rawClient(await rack.tcpPort("port2"));
    terminal.socket.write("A2B");
    await eventually(() => {
      master.socket.write(READ);
      expect(terminal.heard.toString().replace(/\s/g, "")).toContain("[01][03][03][E8][00][01][04][7A]");
    });
  });

  it("dial out, and dial again when the server is back", async () => {
    const replies = [];
    const poll = (socket) => socket.on("data", (bytes) => replies.push(bytes)).write(READ);
    const server = await tcpServer(() => {});
    const rack = await runLinked(["--port2", `connect:127.0.0.1:${server.port}`]);
    await server.close();
    await rack.says(/was lost/);
    await tcpServer(poll, server.port);
    await rack.says(/is back/);
    await eventually(() => expect(Buffer.concat(replies)).toEqual(REPLY));
  });
});

describe.concurrent.runIf(process.platform !== "win32")("a stall of the host", () => {
  it("is no timeout, though it is longer than the response timeout", async () => {
    const requests = [];
    let answer;
    const server = await tcpServer((socket) => {
      answer = () => socket.write(REPLY);
      socket.on("data", (bytes) => requests.push(bytes));
    });
    const set = { "N10:25": 1, "N10:28": 2000, "N11:0": "1,0,600,1,0,1,3,1000" };
    const flags = ["--port1", `connect:127.0.0.1:${server.port}`, "--for", "5s"];
    const rack = await runLinked(flags, { set, print: ["port1.error:0", "port1.sent"] });
    await eventually(() => expect(requests).toEqual([READ]));
    rack.child.kill("SIGSTOP");
    answer();
    await new Promise((resolve) => setTimeout(resolve, 2500));
    rack.child.kill("SIGCONT");
    const { stdout } = await rack.ended;
    expect(JSON.parse(stdout)).toEqual({ timeMs: 5000, points: { "port1.error:0": 0, "port1.sent": 1 } });
  });
});
