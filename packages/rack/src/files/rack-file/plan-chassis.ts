import { type BlockTransferUse, describeRung } from "@mvi71/plc-sim";
import { ProblemList } from "../../base/input-error.js";
import { describeSlot, sameSlot, type Slot } from "../../hardware/backplane/slot.js";
import type { RemoteRate } from "../../hardware/backplane/transfer-timing.js";
import type { CardPlan, ModulePlan, RackPlan, Warning } from "../../hardware/rack/rack-plan.js";
import type { MapFiles } from "../register-map/map-files.js";
import { below, type Locator } from "../yaml-source.js";
import { findModuleSlots } from "./find-module-slots.js";
import { seemsToSendConfiguration } from "./handshake-transfers.js";
import { type NamedModule, planLink, planPorts } from "./plan-ports.js";
import type { ModuleEntry, RackFile, SlotEntry } from "./rack-schema.js";

const FIRST_SLOT: Slot = { rack: 0, group: 0, module: 0 };

interface Seat {
  readonly slot: Slot;
  readonly remote: RemoteRate | undefined;
  readonly locate: Locator;
}

/** Adds the modules and cards of a rack file to a plan that has only its program so far. */
export function planChassis(bare: RackPlan, file: RackFile, locate: Locator, maps: MapFiles): RackPlan {
  const problems = new ProblemList();
  const search = findModuleSlots(bare);
  const cardSeats = (file.cards ?? []).map((entry, index) =>
    seat(entry, statedSlot(entry) ?? FIRST_SLOT, below(locate, "cards", index)),
  );
  // An export by itself gets every module that its ladder configures.
  const found = search.slots.filter((slot) => !cardSeats.some((card) => sameSlot(slot, card.slot)));
  const named = nameModules(file.modules ?? [{}, ...found.slice(1).map(() => ({}))], locate, problems);
  const stated = [...named.map(({ entry }) => statedSlot(entry)), ...cardSeats.map(({ slot }) => slot)];
  const isFree = (slot: Slot): boolean => !stated.some((other) => sameSlot(slot, other));
  const free = search.slots.filter(isFree);
  // A guess takes the place of a card that may be working, so something must say that there is a module at all.
  const isExpected = file.modules !== undefined || seemsToSendConfiguration(bare.program);
  const guesses = isExpected ? search.candidates.filter(isFree) : [];
  const unused = [...guesses];
  const slots = named.map(
    ({ entry }) =>
      statedSlot(entry) ?? (entry.sideConnect === undefined ? (free.shift() ?? unused.shift()) : undefined),
  );
  const moduleSeats = named.flatMap(({ entry, locate }, index) => {
    if (entry.sideConnect !== undefined)
      slots[index] ??= free.shift() ?? spareSlot([...slots, ...stated, ...bare.program.blockTransfers]);
    return slots[index] ? [seat(entry, slots[index], locate)] : [];
  });
  const seats = [...moduleSeats, ...cardSeats];
  refuseSharedSlots(seats, problems);
  const remoteRacks = findRemoteRacks(seats, problems);
  const ports = planPorts(named, maps, problems);
  problems.throwIfAny();

  const modules = named.map(({ name, entry, locate }, index): ModulePlan => ({
    name,
    slot: slots[index],
    isSlotGuessed: guesses.some((guess) => guess === slots[index]),
    sideConnect: entry.sideConnect,
    transferTimeoutMs: entry.transferTimeout,
    passThroughQueueDepth: entry.passThroughQueue,
    passThrough: entry.passThrough,
    ports: ports[index]!,
    debugLink: planLink(entry.debugPort?.link, below(locate, "debugPort")),
  }));
  const cards: CardPlan[] = [
    ...(file.cards ?? []).map(({ data, empty }, index): CardPlan => {
      return { slot: cardSeats[index]!.slot, data: empty ? "empty" : data };
    }),
    ...free.map((slot): CardPlan => ({ slot, data: "empty" })),
  ];
  const placedByUs = named.some(({ entry }) => !statedSlot(entry));
  const warnings = [
    ...(search.mismatch ? [describeMismatch(search.mismatch)] : []),
    ...(placedByUs
      ? placementWarnings(modules, free, isExpected && bare.program.blockTransfers.length > 0)
      : []),
  ].map((message): Warning => ({ code: "module-slot", file: bare.programFile, message }));
  return {
    ...bare,
    modules,
    cards,
    remoteRacks,
    sourceFiles: [...bare.sourceFiles, ...maps.files],
    warnings: [...bare.warnings, ...warnings, ...maps.warnings],
  };
}

function nameModules(entries: readonly ModuleEntry[], locate: Locator, problems: ProblemList): NamedModule[] {
  const taken = new Set<string>();
  return entries.map((entry, index) => {
    const name = entry.name ?? (index === 0 ? "mcm" : `mcm${index + 1}`);
    const module = { name, entry, locate: below(locate, "modules", index) };
    if (taken.has(name.toLowerCase())) {
      problems.add(module.locate(["name"]), `Two modules are named "${name}". Give each its own name.`);
    }
    taken.add(name.toLowerCase());
    return module;
  });
}

function statedSlot({ rack, group, module }: SlotEntry): Slot | undefined {
  if ((rack ?? group ?? module) === undefined) return undefined;
  return { rack: rack ?? 0, group: group ?? 0, module: module ?? 0 };
}

/** The first slot that nothing else uses, so that a side-connect module displaces no card. */
function spareSlot(taken: readonly (Slot | undefined)[]): Slot {
  for (let number = 0; ; number++) {
    const slot = { rack: number >> 4, group: (number >> 1) & 7, module: number & 1 };
    if (!taken.some((other) => other && sameSlot(other, slot))) return slot;
  }
}

function seat({ remote }: SlotEntry, slot: Slot, locate: Locator): Seat {
  return { slot, remote, locate };
}

function refuseSharedSlots(seats: readonly Seat[], problems: ProblemList): void {
  seats.forEach(({ slot, locate }, index) => {
    if (seats.findIndex((other) => sameSlot(other.slot, slot)) === index) return;
    problems.add(
      locate([]),
      `Two cards are in ${describeSlot(slot)}. Give each its own rack, group and module.`,
    );
  });
}

function findRemoteRacks(seats: readonly Seat[], problems: ProblemList): Map<number, RemoteRate> {
  const rates = new Map<number, RemoteRate>();
  for (const { slot, remote, locate } of seats) {
    if (remote === undefined) continue;
    const earlier = rates.get(slot.rack) ?? remote;
    if (earlier !== remote) {
      const cause = `Rack ${slot.rack.toString(8)} is already remote at ${earlier}.`;
      problems.add(locate(["remote"]), `${cause} Give all of its cards the same rate.`);
    }
    rates.set(slot.rack, earlier);
  }
  return rates;
}

function describeMismatch(transfers: readonly BlockTransferUse[]): string {
  const [read, write] = transfers.map(
    (one) => `${describeRung({ ...one, number: one.rung })} (${describeSlot(one)})`,
  );
  return `The module's BTR, at ${read}, and its BTW, at ${write}, name different slots. Aim both at the MVI71.`;
}

function placementWarnings(
  modules: readonly ModulePlan[],
  leftEmpty: readonly Slot[],
  isExpected: boolean,
): string[] {
  const remedy = 'State its slot in a rack file, as in "modules: [{ rack: 1, group: 3, module: 0 }]".';
  return [
    ...leftEmpty.map(
      (slot) =>
        `The ladder also configures an MVI71 in ${describeSlot(slot)}, and that slot is empty. List every module under "modules" in a rack file.`,
    ),
    ...modules.flatMap(({ name, slot, isSlotGuessed }) => {
      if (isSlotGuessed)
        return `The slot of ${name} is a guess: ${describeSlot(slot)} has a 64-word transfer, but the ladder was not seen to answer block 9000 there. ${remedy}`;
      return slot || !isExpected ? [] : `No slot was found for ${name}, so it is in none. ${remedy}`;
    }),
  ];
}
