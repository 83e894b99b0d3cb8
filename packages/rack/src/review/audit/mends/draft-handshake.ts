// Drafts that change the handshake or the module's configuration.
import { does, formatAddress, instructionsOf, instructionText, type Program } from "@mvi71/plc-sim";
import type { BlockingContact, Hold } from "../../../analysis/diagnosis/stalled-transfer.js";
import { inWords } from "../../../base/lists.js";
import { named } from "../../../inspect/address-names.js";
import { branch, queueWrites, series, transferBit } from "../../supervision/index.js";
import type { Weakness } from "../weaknesses.js";
import type { Draft } from "./draft.js";
import type { Workshop } from "./workshop.js";

/** Five seconds at the usual failure time, which a short upset does not reach. */
const FAIL_COUNT = 10;
const MOST_HOLDS = 3;

export function draftsToStopPorts({ steady }: Workshop, { shownBy: [{ outcome }] }: Weakness): Draft[] {
  const { failCountPlace: place } = steady.modules.find(
    ({ name }) => name === outcome.seen!.serving[0]!.module,
  )!;
  const summary = `Set Backplane Fail Count to ${FAIL_COUNT}, so that the ports stop.`;
  return place.kind === "address" ? [{ summary, data: { [place.address]: FAIL_COUNT } }] : [];
}

/** One draft serves every command of a module, because they share the BTW. */
export function draftsToQueueWrites(shop: Workshop, { code, shownBy: [{ outcome }] }: Weakness): Draft[] {
  const { program, free, steady } = shop;
  const [first] = code === "write-lost" ? outcome.lostWrites! : outcome.seen!.zerosWritten;
  const { module, isEvent } = steady.paths[first!.path]!;
  if (isEvent) return [];
  return shop.once(`queue ${module}`, () => {
    const [link, [write], commands] = [
      shop.linkOf(module),
      shop.transfersOf(module, "write"),
      shop.commandsToQueue(module),
    ];
    const places = commands.map(({ port, index }) =>
      shop.setupOf(module).ports[port - 1]!.commands[index]!.where("enable"),
    );
    const enables = places.flatMap((place) => (place.kind === "address" ? place.address : []));
    if (!link || !write || enables.length < places.length) return [];
    const queues = [...new Set(commands.map(({ port }) => port))].map((port) =>
      queueWrites(free, link, {
        port,
        commands: commands.flatMap((one) => (one.port === port ? one.index : [])),
        writeBuffer: write.data.replace("#", ""),
      }),
    );
    const rung = program.rungs.findIndex(
      (one) => one.programFile === write.programFile && one.number === write.rung,
    );
    const instructions = instructionsOf(program.rungs[rung]!.elements);
    const place = instructions.findIndex((one) => does(one, "transfer")?.direction === "write");
    const names = inWords(commands.map(({ port, index }) => `port ${port} command ${index}`));
    return [
      {
        summary: `Give ${names} Enable 0, and have the ladder queue ${commands.length > 1 ? "them" : "it"} again and again once the write blocks have crossed. Enable 1 would send the zeros that a boot leaves in the module, and Enable 2 sends each change only once.`,
        first: [...link.rungs, ...queues.flatMap(({ rungs }) => rungs)],
        rewrites: [
          {
            rung,
            place,
            text: branch(
              ...queues.map(({ beforeWrite }) => beforeWrite),
              instructionText(instructions[place]!),
            ),
          },
        ],
        data: Object.fromEntries(enables.map((address) => [address, 0])),
      },
    ];
  });
}

export function draftsToRecover({ program }: Workshop, { shownBy: [{ outcome }] }: Weakness): Draft[] {
  const all = outcome.stall?.cause?.holds ?? [];
  const holds = [...new Map(all.map((hold) => [hold.address, hold])).values()].slice(0, MOST_HOLDS);
  return holds.flatMap((hold): Draft[] => {
    const name = named(program, hold.address);
    const same = all.filter(({ address }) => address === hold.address);
    if (hold.kind === "transfer" && hold.isRungTrue) {
      const own = instructionsOf(program.rungs[hold.transfer.rung]!.elements)[hold.transfer.place]!;
      const text = series(`XIO ${transferBit(hold.control, "EN")}`, instructionText(own));
      return [
        {
          summary: "Start the transfer again whenever it is not enabled.",
          rewrites: [{ ...hold.transfer, text }],
        },
      ];
    }
    const [gate] = hold.contacts;
    if (gate?.rung === hold.transfer.rung && (hold.kind === "outside" || hold.kind === "one-shot")) {
      const { control } = program.blockTransfers.find(
        (one) => program.rungs[gate.rung] === program.rungsOf(one.programFile)[one.rung],
      )!;
      const text = branch(
        gate.instruction,
        `XIC ${transferBit(control, "ER")} XIO ${transferBit(control, "EN")}`,
      );
      return [{ summary: "Start the transfer again after an error.", rewrites: [{ ...gate, text }] }];
    }
    const awaited = [...same, ...hold.releases.flatMap(({ waitsFor }) => waitsFor)].flatMap(
      goingOnAfterErrors,
    );
    const isKept = hold.kind === "latch" || hold.kind === "word";
    const reset =
      hold.kind === "word" ? `CLR ${hold.address}` : `${hold.value ? "OTU" : "OTL"} ${hold.address}`;
    const gates = same.flatMap(({ contacts: [contact], transfer }) =>
      contact?.rung === transfer.rung ? { ...contact, text: "" } : [],
    );
    return [
      ...(awaited.length > 0
        ? [
            {
              summary: "Go on after a transfer that ends in ER, as after one that ends in DN.",
              rewrites: awaited,
            },
          ]
        : []),
      ...(isKept
        ? [
            {
              summary: `Reset ${name} on the first scan, because leaving Run cancels a transfer with neither DN nor ER.`,
              first: [{ comment: "", text: `XIC S:1/15 ${reset}` }],
            },
          ]
        : []),
      ...(gates.length > 0 && hold.kind !== "transfer"
        ? [{ summary: `Keep the transfers running whatever ${name} holds.`, rewrites: gates }]
        : []),
    ];
  });
}

/** Rewrites a contact that waits for a transfer to succeed. */
function goingOnAfterErrors(hold: Hold): (BlockingContact & { text: string })[] {
  const contact = hold.contacts.at(-1);
  if (hold.kind !== "transfer" || hold.ending !== "error" || !contact) return [];
  const isOpenedByError = contact.value === 1;
  return [
    {
      ...contact,
      text: isOpenedByError ? "" : branch(contact.instruction, `XIC ${transferBit(hold.control, "ER")}`),
    },
  ];
}

/** Leaves out a master's write whose pointer is outside its file. A pointer of the process is the engineer's to bound. */
export function draftsToBoundPointers(
  { program }: Workshop,
  { failure, shownBy: [{ outcome }] }: Weakness,
): Draft[] {
  const fault = outcome.majorFault!;
  const rung = program.rungs.findIndex(
    ({ programFile, number }) => programFile === fault.programFile && number === fault.rung,
  );
  if (failure?.fault !== "master" || rung < 0) return [];
  const rewrites = instructionsOf(program.rungs[rung]!.elements).flatMap((instruction, place) => {
    const limits = instruction.operands.flatMap((operand) =>
      operand.access === "write" ? limitOn(program, operand) : [],
    );
    return limits.length > 0 ? { rung, place, text: series(...limits, instructionText(instruction)) } : [];
  });
  return rewrites.length > 0
    ? [{ summary: "Leave out a write whose address is outside the file.", rewrites }]
    : [];
}

function limitOn(
  { layout }: Program,
  { address, elements = 1 }: Program["uses"][number]["operand"],
): string[] {
  const file = typeof address?.file === "number" ? layout.file(address.file) : undefined;
  if (!file || !address) return [];
  if (typeof address.element !== "number")
    return [`LIM 0 ${formatAddress(address.element)} ${file.length - elements}`];
  return typeof address.bit === "object"
    ? [`LIM 0 ${formatAddress(address.bit)} ${16 * (file.length - address.element) - 1}`]
    : [];
}
