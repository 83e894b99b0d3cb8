import { unionOf } from "../../analysis/ladder/bits.js";
import { Budget, type SearchOptions } from "../../analysis/search/budget.js";
import { type DataPath, errorOf, successesOf } from "../../analysis/study/data-map.js";
import { healthOf, type Unhealthy } from "../../analysis/study/health.js";
import { type LadderRoles, rolesOf } from "../../analysis/study/ladder-roles.js";
import { dataBlocks } from "../../analysis/study/rehearse.js";
import type { Setup } from "../../analysis/study/setup.js";
import { pathsWithQueued } from "../../analysis/study/queued-commands.js";
import { type Source, sourcesOf } from "../../analysis/study/sources.js";
import { type Slot, slotOf } from "../../hardware/backplane/slot.js";
import { Rack } from "../../hardware/rack/rack.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import type { FindingPlace } from "../../inspect/finding.js";
import { poweredRack } from "../../operate/powered-rack.js";
import { play, setting, type StepEntry } from "../../scenario/script.js";
import { type Failure, listFailures } from "../failures/index.js";
import { transferBit } from "../supervision/index.js";
import { type CommandChange, commandChangesOf } from "./command-changes.js";
import { type Conditions, type CountingPort, planUnder, USUAL, withValues } from "./conditions.js";
import { type Delay, delaysOf, LEARNING_MS } from "./delays.js";
import { cardMarkers, type Marker, moduleMarkers, provenMarkers } from "./markers.js";
import { startUp } from "./start-up.js";
import { type Heartbeat, type PointValues, testValues } from "./test-values.js";
import { findStates, type PlantStates, type StartedWith } from "./usual-state.js";
import { type Visitor, visitorsOf } from "./visitors.js";

export interface ModuleFacts {
  readonly name: string;
  readonly pointPrefix: string;
  readonly failCount: number;
  readonly failCountPlace: FindingPlace;
  /** Cycles until every block has crossed. */
  readonly cycles: number;
  readonly writeBlocks: number;
  /** The ports that serve the ladder's data to an outside master. */
  readonly slavePorts: readonly (1 | 2)[];
  /** Where the ladder keeps the module's status words. */
  readonly status: readonly number[];
}

/** A transfer to another card that the ladder starts again and again in health, and its DN bit as a point. */
export interface CardCycle {
  readonly slot: Slot;
  readonly reads: boolean;
  readonly done: string;
}

/** A rack in health, as plain data that can go to another thread. */
export interface SteadyState extends PlantStates {
  readonly counting: readonly CountingPort[];
  /** When every module is running, and when the ladder's start-up is over too. */
  readonly runningMs: number;
  readonly steadyMs: number;
  readonly modules: readonly ModuleFacts[];
  readonly cards: readonly CardCycle[];
  readonly paths: readonly DataPath[];
  readonly sources: readonly Source[];
  readonly roles: LadderRoles;
  /** The commands that fail in health. */
  readonly failing: readonly DataPath[];
  readonly markers: readonly Marker[];
  readonly failures: readonly Failure[];
  readonly visitors: readonly Visitor[];
  readonly commandChanges: readonly CommandChange[];
  /** All of the ladder's timers, and those that may be waiting for a failure. */
  readonly timers: readonly Delay[];
  readonly delays: readonly Delay[];
}

/** A rack that has played some steps from power-up. */
export function rackAfter(
  plan: RackPlan,
  { counting }: Pick<SteadyState, "counting">,
  steps: readonly StepEntry[],
  conditions: Conditions = USUAL,
): Rack {
  const rack = poweredRack(planUnder(plan, conditions, counting));
  play(rack, steps);
  return rack;
}

/** An export alone gets a module even if its ladder talks to none. The audit leaves that one out. */
export function withoutAbsentModules(plan: RackPlan): RackPlan {
  const modules = plan.modules.filter(
    ({ slot, sideConnect, ports }) =>
      slot ?? (sideConnect !== undefined || ports.some((port) => port.slaves ?? port.cable ?? port.link)),
  );
  return modules.length === plan.modules.length ? plan : { ...plan, modules };
}

/** @param known The states of an earlier audit, which then take the place of a search. */
export async function findSteadyState(
  plan: RackPlan,
  options?: SearchOptions,
  known?: PlantStates,
): Promise<SteadyState | Unhealthy> {
  const { study, ran, isHealthy, reasons } = healthOf(plan);
  if (!isHealthy) return { reasons };

  const { graph } = study;
  const paths = pathsWithQueued(study);
  const [sources, roles] = [sourcesOf(study, paths), rolesOf(study, paths)];
  const setups = study.modules.map(({ setup }) => setup!);
  const fresh = new Rack(plan);
  const { values: made, free, heartbeats } = testValues(fresh, ran, paths, graph, sources);
  const counting = countingPorts(ran, paths, heartbeats);
  const influence = unionOf(sources.map((source) => source.influence));
  const timers = delaysOf(graph, unionOf([roles.outputs, roles.commands]));
  const starting = timers.filter(
    ({ at, isRetentive, drives }) => !isRetentive && influence.has(at) && drives.size > 0,
  );
  const startWith = (values: PointValues): StartedWith | undefined => {
    const started = startUp(rackAfter(plan, { counting }, setting(values)), roles, timers, starting);
    return started && { ...started, values };
  };
  // Test values may fault a program that runs well on the ones that it came with.
  const quiet = startWith(known?.values ?? made) ?? startWith({});
  if (!quiet) return { reasons };

  const given = new Set(
    [...paths.flatMap(({ values }) => values), ...plan.data].map(({ point }) => point.toLowerCase()),
  );
  const isFree = (point: string): boolean =>
    free.has(point) || (!given.has(point.toLowerCase()) && fresh.get(point) === 0);
  const { usual, ...found } = known
    ? { ...known, usual: quiet }
    : await findStates(
        { plan: withValues(plan, counting, quiet.values), quiet, startWith, sources, roles, isFree },
        new Budget(options),
      );
  const aims = found.states.flatMap((state) => state.aims);
  // A disabled command that the ladder was never seen to use may be for a slave that is long gone.
  const isInUse = (path: DataPath): boolean =>
    !path.isQueued ||
    path.isEvent ||
    successesOf(usual.rack, path) > 0 ||
    aims.some((aim) => aim.kind === "on" && path.values.some(({ at }) => at === aim.output.at));
  const cards = cardCyclesOf(usual.rack);
  const candidates = setups.flatMap((setup) =>
    moduleMarkers(
      usual.rack,
      setup,
      paths.filter((path) => path.module === setup.module.name && !(path.isQueued && !path.reads)),
      graph,
    ),
  );
  const isHeartbeat = ({ from }: Marker): boolean => heartbeats.some(({ point }) => point === from);
  return {
    ...found,
    counting,
    runningMs: usual.runningMs,
    steadyMs: usual.steadyMs,
    modules: setups.map((setup, index) => factsOf(setup, study.addresses[index]!.status)),
    cards,
    paths,
    sources,
    roles,
    failing: paths.filter((path) => errorOf(ran, path) !== 0),
    markers: provenMarkers(usual.rack, [
      ...candidates.filter((marker) => !isHeartbeat(marker)),
      ...cardMarkers(usual.rack, graph),
    ]),
    failures: listFailures(ran, paths.filter(isInUse), true),
    visitors: visitorsOf(study),
    commandChanges: commandChangesOf(study, paths, sources),
    timers,
    delays: usual.delays,
  };
}

/** Runs a healthy rack on, to see which of the cards' transfers keep going. */
function cardCyclesOf(rack: Rack): CardCycle[] {
  const counts = new Map<string, { slot: Slot; reads: boolean; count: number }>();
  const listening = rack.backplane.steps$.subscribe(({ phase, transfer }) => {
    if (phase !== "done" || rack.moduleIn(transfer)) return;
    counts.set(transfer.control, {
      slot: slotOf(transfer),
      reads: transfer.direction === "read",
      count: (counts.get(transfer.control)?.count ?? 0) + 1,
    });
  });
  rack.runFor(LEARNING_MS);
  listening.unsubscribe();
  return [...counts].flatMap(([control, { slot, reads, count }]) =>
    count > 1 ? { slot, reads, done: transferBit(control, "DN") } : [],
  );
}

function countingPorts(ran: Rack, paths: readonly DataPath[], all: readonly Heartbeat[]): CountingPort[] {
  return ran.modules.flatMap(({ name: module, ports }) =>
    ports.flatMap(({ number: port }) => {
      const slaves = new Set(
        paths.flatMap((one) =>
          one.module === module && one.port === port && one.slave > 0 ? one.slave : [],
        ),
      );
      const heartbeats = all.filter((one) => one.module === module && one.port === port);
      return heartbeats.length > 0 ? [{ module, port, slaves: [...slaves], heartbeats }] : [];
    }),
  );
}

function factsOf(setup: Setup, status: readonly (number | undefined)[]): ModuleFacts {
  const { name, pointPrefix } = setup.module;
  const [readBlocks, writeBlocks] = [dataBlocks(setup.readArea).length, dataBlocks(setup.writeArea).length];
  return {
    name,
    pointPrefix,
    failCount: setup.configuration.backplane.failCount,
    failCountPlace: setup.where("failCount"),
    cycles: Math.max(readBlocks + 1, writeBlocks),
    writeBlocks,
    slavePorts: setup.ports.flatMap(({ number, config }) => (config.role === "slave" ? [number] : [])),
    status: status.flatMap((at) => at ?? []),
  };
}
