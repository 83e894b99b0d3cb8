// The commands that go only when the ladder asks: those of a list with Enable 0, and events.
import { portBlock } from "@mvi71/module";
import { does, TRANSFER_WORD } from "@mvi71/plc-sim";
import { bitsOf } from "../../inspect/ranges.js";
import type { WordBits } from "../ladder/bits.js";
import { buttonsFor } from "../ladder/buttons.js";
import { wholeWord } from "../ladder/graph.js";
import { type DataPath, dataPathsOf } from "./data-map.js";
import { PortActivity } from "./port-activity.js";
import { eventCommands, type ListedCommand } from "./setup.js";
import type { ModuleStudy, Study } from "./study.js";

const MOST_BUTTONS = 32;
export const PRESS_MS = 1500;

/** The data map, and after it the disabled commands that the ladder queues or could queue, and the events that write. */
export function pathsWithQueued(study: Study): DataPath[] {
  const canQueue = study.graph.operations.some(({ instruction }) =>
    // A ladder may add the number of commands to 5000.
    instruction.operands.some(
      ({ value }) => value && [value, value + 1].some((id) => portBlock(id)?.kind === "commandControl"),
    ),
  );
  const queued = study.modules.flatMap(({ module, setup }) => {
    const isQueued = ({ runs, entryError, reads, port, index }: ListedCommand): boolean =>
      !runs &&
      entryError === 0 &&
      (module.port(port).device.commandSuccesses(index) > 0 || (canQueue && !reads));
    return setup ? dataPathsOf(setup, study.graph, isQueued) : [];
  });
  return [...study.paths, ...queued, ...study.modules.flatMap((module) => eventWritesOf(study, module))];
}

/** The buttons that are off, and that can change which block the ladder sends. */
export function requestButtonsOf(
  { graph, addresses: all }: Study,
  { log, addresses }: ModuleStudy,
): WordBits[] {
  const ids = new Set([
    ...[...log.sent.values()].map(({ buffer }) => buffer),
    ...addresses.control.flatMap((at) => at ?? []),
  ]);
  const arriving = new Set(all.flatMap(({ read }) => read));
  const isControlBlock = (at: number): boolean =>
    graph.writesAt(at + TRANSFER_WORD.DLEN).some(({ use }) => does(use.instruction, "transfer"));
  return buttonsFor(graph, [...ids].map(wholeWord), (at) => arriving.has(at) || isControlBlock(at))
    .filter(({ at, mask }) => (graph.words[at]! & mask) === 0)
    .slice(0, MOST_BUTTONS);
}

/** The events of the rehearsal, and those that come of pressing each button in turn. */
function eventWritesOf(study: Study, seen: ModuleStudy): DataPath[] {
  const { setup, module } = seen;
  const { program } = study.plan;
  if (!setup) return [];
  const events = setup.ports.flatMap((port) => port.events);
  const buttons = requestButtonsOf(study, seen);
  if (buttons.length > 0) {
    const rack = study.resume();
    const activities = rack
      .module(module.name)
      .device.ports.map((port) => new PortActivity(port, () => undefined));
    for (const { at, mask } of buttons)
      for (const value of [1, 0]) {
        rack.set(
          program.spell({ ...program.layout.elementAt(at), kind: "bit", bit: bitsOf(mask)[0]! }),
          value,
        );
        rack.runFor(PRESS_MS);
      }
    events.push(...setup.ports.flatMap((port, index) => eventCommands(program, port, activities[index]!)));
  }
  const keyOf = ({
    port,
    slave,
    function: code,
    deviceAddress,
    internalAddress,
    count,
  }: ListedCommand): string => [port, slave, code, deviceAddress, internalAddress, count].join();
  const commands = [...new Map(events.map((event) => [keyOf(event), event])).values()];
  return dataPathsOf(
    { ...setup, commands },
    study.graph,
    ({ reads, entryError }) => !reads && entryError === 0,
  );
}
