import type { Command } from "@mvi71/module";
import { groupedBy } from "../../base/grouped.js";
import type { ListedPoint } from "../../files/register-map/read-point-list.js";
import type { Slot } from "../../hardware/backplane/slot.js";
import { formatDatasheetNumber } from "../../hardware/field/datasheet-number.js";
import {
  type Allocator,
  freshRungs,
  type Link,
  type NewRung,
  queueWrites,
  series,
  superviseLink,
  watchSilence,
  wordAfter,
  type WriteQueue,
} from "../supervision/index.js";
import { isFloat } from "./conversions.js";
import { Handshake } from "./handshake.js";
import { describeRequest, widthOf } from "./merge-points.js";
import type { ModuleSetup, PlacedRequest } from "./module-setup.js";
import { movePoints, moveRungs } from "./point-rungs.js";

/** A point with what the ladder has for it. */
export interface FittedPoint {
  readonly point: ListedPoint;
  readonly request: PlacedRequest;
  readonly address: string;
  /** Where its registers start, if it is not a plain copy of them. */
  readonly raw: string | undefined;
  readonly good: string;
  /** Where the ladder keeps the error code of its command. */
  readonly error: string;
}

export interface Ladder {
  /** The rungs of one new program file. */
  readonly rungs: readonly NewRung[];
  /** In the order of their rows. */
  readonly points: readonly FittedPoint[];
  readonly handshake: Handshake;
  readonly linkGood: string;
}

/** @param prefix The start of the symbols that belong to the module. */
export function writeLadder(free: Allocator, setup: ModuleSetup, slot: Slot, prefix: string): Ladder {
  const { configuration, requests } = setup;
  const handshake = new Handshake(free, setup, prefix);
  const { readBuffer, writeBuffer, readControl, writeControl } = handshake;
  const commandsOf = (port: number): Command[] =>
    requests.filter((request) => request.port === port).map(({ command }) => command);
  const commands = [commandsOf(1), commandsOf(2)] as const;
  const link: Link = superviseLink(free, {
    readBuffer,
    readControl,
    writeControl,
    configuration,
    commands,
    prefix,
  });
  const writes = groupedBy(
    requests.filter(({ access }) => access === "write"),
    ({ port }) => port,
  );
  const queues = new Map<number, WriteQueue>(
    [...writes].map(([port, own]) => [
      port,
      queueWrites(free, link, { port, writeBuffer, commands: own.map(({ index }) => index) }),
    ]),
  );
  const silences = new Map(link.ports.map((port) => [port.number, watchSilence(free, link, port.number)]));
  const transfers = handshake.rungs(
    slot,
    [...queues.values()].map(({ beforeWrite }) => beforeWrite),
  );

  const points: FittedPoint[] = [];
  const rungs = { read: [] as NewRung[], write: [] as NewRung[] };
  requests.forEach((request, number) => {
    const { access, port, index } = request;
    const subject = describeRequest(request);
    const stem = `${deviceStem(request)}_${formatDatasheetNumber(request)}${access === "write" ? "_W" : ""}`;
    const error = free.label(wordAfter(handshake.errors, number), `${stem}_ERR`, `Error code: ${subject}`);
    const moves = movePoints(free, request, handshake.wordOf(access, request.offset));
    const [firstCopies, ...copies] = moves.copies;
    const {
      fresh,
      rungs: [goodRung],
    } = freshRungs(free, {
      linkGood: access === "read" ? link.good : queues.get(port)!.tried,
      errorWords: [error],
      name: `${stem}_OK`,
      subject,
      whileFresh: access === "read" ? firstCopies : [],
    });
    const text = series(silences.get(port)?.answering, goodRung!.text);
    if (access === "read") {
      const comment = `Command ${index} of port ${port} reads ${subject}. Its points keep their last values while ${fresh} is off.`;
      rungs.read.push({ text, comment }, ...moveRungs(request, { ...moves, copies }, `XIC ${fresh}`));
    } else {
      const comment = `${fresh} is on while the writes are going out, and the last one to ${subject} succeeded.`;
      rungs.write.push(...moveRungs(request, moves), { text, comment });
    }
    for (const [point, address] of moves.addresses)
      points.push({ point, request, address, raw: moves.raw.get(point), good: fresh, error });
  });
  points.sort((a, b) => a.point.place.line! - b.point.place.line!);
  namePoints(free, points);
  nameRawWords(free, points);
  setFirstValues(free, points);
  return {
    // The link's rungs come before the transfers, so every block that they have counted is stored before a point uses it.
    rungs: [
      ...link.rungs,
      ...[...silences.values()].flatMap((silence) => silence?.rungs ?? []),
      ...[...queues.values()].flatMap((queue) => queue.rungs),
      ...titled("Points to write", rungs.write),
      ...transfers,
      ...titled("Points that are read", rungs.read),
    ],
    points,
    handshake,
    linkGood: link.good,
  };
}

function titled(title: string, rungs: readonly NewRung[]): NewRung[] {
  return rungs.map((rung, index) => (index === 0 ? { ...rung, title } : rung));
}

function deviceStem({ port, slave }: Pick<ListedPoint, "port" | "slave">): string {
  return `${port === 2 ? "P2_" : ""}S${slave}`;
}

/** A name that several devices have gets its device in front, as a mere count would look like a slave's address. */
function namePoints(free: Allocator, points: readonly FittedPoint[]): void {
  const namesakes = groupedBy(points, ({ point }) => point.name.toUpperCase());
  for (const { point, address } of points) {
    const { name, slave, access, bit, unit } = point;
    const register = `${formatDatasheetNumber(point)}${bit === undefined ? "" : `.${bit}`}`;
    const isShared = namesakes
      .get(name.toUpperCase())!
      .some((other) => deviceStem(other.point) !== deviceStem(point));
    const symbol =
      isShared || !/[a-z]/i.test(name)
        ? `${deviceStem(point)}_${/[a-z]/i.test(name) ? name : register}`
        : name;
    const place = `${access === "read" ? "from" : "to"} slave ${slave} ${register}`;
    free.label(
      address,
      symbol,
      [name.replaceAll("_", " "), unit && `(${unit})`, place].filter(Boolean).join(" "),
    );
  }
}

/** A converted point's registers are named after it, so that a list of registers leads to the point. */
function nameRawWords(free: Allocator, points: readonly FittedPoint[]): void {
  const names = new Map(free.symbols.map(({ address, name }) => [address, name]));
  for (const { point, address, raw } of points) {
    const [symbol, width] = [names.get(address)!, widthOf(point)];
    for (let index = 0; raw !== undefined && index < width; index++) {
      const word = wordAfter(raw, index);
      const ending = `RAW${width > 1 ? index + 1 : ""}`;
      if (!names.has(word))
        names.set(
          free.label(
            word,
            symbol,
            `Register ${width > 1 ? `${index + 1} ` : ""}of ${symbol} at ${address}`,
            ending,
          ),
          symbol,
        );
    }
  }
}

/** A point that is written starts with its row's value, since the device gets it as soon as the link is good. */
function setFirstValues(free: Allocator, points: readonly FittedPoint[]): void {
  for (const { point, address } of points) {
    if (point.access === "write" && point.value)
      free.data[address] = [isFloat(point) ? point.value : (point.value << 16) >> 16];
  }
}
