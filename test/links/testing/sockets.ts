import { once } from "node:events";
import { connect, createServer } from "node:net";
import ModbusRTU from "modbus-serial";
import { whenTestEnds } from "../../testing/together.js";

export const LOOPBACK = "127.0.0.1";

/** A raw client. `heard` gathers what comes back, unless the client is one that never reads. */
export async function rawClient(port, { reads = true } = {}) {
  const socket = connect(port, LOOPBACK).on("error", () => socket.destroy());
  whenTestEnds(() => socket.destroy());
  await once(socket, "connect");
  const client = { socket, heard: Buffer.alloc(0) };
  if (reads) socket.on("data", (bytes) => (client.heard = Buffer.concat([client.heard, bytes])));
  return client;
}

/** modbus-serial as a master of slave 1. Its "telnet" port carries raw RTU frames. */
export async function modbusClient(how, port) {
  const client = new ModbusRTU();
  await client[how === "raw" ? "connectTelnet" : "connectTCP"](LOOPBACK, { port });
  whenTestEnds(() => client.destroy(() => {}));
  client.setID(1);
  client.setTimeout(10_000);
  return client;
}

export async function tcpServer(onClient, port = 0) {
  const sockets = new Set();
  const server = createServer((socket) => {
    sockets.add(socket.on("error", () => socket.destroy()));
    onClient(socket);
  });
  const close = () => {
    for (const socket of sockets) socket.destroy();
    return new Promise((resolve) => server.close(resolve));
  };
  whenTestEnds(close);
  await once(server.listen(port, LOOPBACK), "listening");
  return { port: server.address().port, close };
}
