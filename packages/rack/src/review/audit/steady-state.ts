import { does, formatAddress, instructionsOf, WHOLE_WORD } from "@mvi71/plc-sim";
import { type Bits, type LadderGraph, meets } from "../../analysis/ladder/graph.js";
import { Budget, type SearchOptions } from "../../analysis/search/budget.js";
import { type DataPath, influenceOfAll } from "../../analysis/study/data-map.js";
import { healthOf, type Unhealthy } from "../../analysis/study/health.js";
import { dataBlocks } from "../../analysis/study/rehearse.js";
import type { Setup } from "../../analysis/study/setup.js";
import { Rack } from "../../hardware/rack/rack.js";
import type { RackPlan } from "../../hardware/rack/rack-plan.js";
import type { FindingPlace } from "../../inspect/finding.js";
import { perform } from "../../operate/perform.js";
import { play, setting } from "../../scenario/script.js";
import { coilsOf } from "./coil-watch.js";
import { type Conditions, type CountingPort, planUnder, USUAL } from "./conditions.js";
import { type Delay, startDelays } from "./delays.js";
import { drivingValues } from "./driving-values.js";
import { type Failure, listFailures } from "./failures.js";
import { cardMarkers, type Marker, moduleMarkers, provenMarkers } from "./markers.js";
import { type Heartbeat, type Level, LEVELS, type PointValues, testValues } from "./test-values.js";
import { commandedBy, type Started, startUp } from "./start-up.js";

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
}

/** A rung that depends on a polled value, and was never true. */
export interface IdleRung {
  readonly rung: number;
  /** The inputs that held it false. */
  readonly inputs: readonly { readonly address: string; readonly state: number }[];
}

/** A rack in health, as plain data that can go to another thread. */
export interface SteadyState {
  /** The points to set at power-up. */
  readonly values: Readonly<Partial<Record<Level, PointValues>>>;
  /** The level at which most is going on. */
  readonly level: Level;
  readonly counting: readonly CountingPort[];
  /** When every module is running, and when the ladder's start-up is over too. */
  readonly runningMs: number;
  readonly steadyMs: number;
  readonly modules: readonly ModuleFacts[];
  readonly paths: readonly DataPath[];
  /** The commands that fail in health. */
  readonly failing: readonly DataPath[];
  /** The write commands for which the ladder holds only zeros. */
  readonly unseenZeros: readonly DataPath[];
  readonly markers: readonly Marker[];
  readonly failures: readonly Failure[];
  readonly coils: Bits;
  /** The timers that may be waiting for a failure. */
  readonly delays: readonly Delay[];
  /** The timers that a polled value had started, and that were too long to wait for. */
  readonly unfinished: readonly string[];
  readonly idleRungs: readonly IdleRung[];
}

/** A rack with the power on and the values set, at time 0. */
export function poweredRack(
  plan: RackPlan,
  { values, level, counting }: Pick<SteadyState, "values" | "level" | "counting">,
  conditions: Conditions,
  coverage = false,
): Rack {
  const rack = new Rack(planUnder(plan, conditions, counting), { coverage });
  perform(rack, { kind: "power", power: "on" });
  play(rack, setting(values[conditions.level ?? level] ?? {}));
  return rack;
}

export async function findSteadyState(
  plan: RackPlan,
  options?: SearchOptions,
): Promise<SteadyState | Unhealthy> {
  if (plan.modules.length === 0) return { reasons: ["The rack has no MVI71."] };
  const { study, ran, isHealthy, reasons } = healthOf(plan);
  if (!isHealthy) return { reasons };

  const { graph, paths } = study;
  const setups = study.modules.map(({ setup }) => setup!);
  const fresh = new Rack(plan);
  const { values: base, free, heartbeats } = testValues(fresh, ran, paths, graph);
  const counting = countingPorts(ran, paths, heartbeats);
  const coils = coilsOf(plan.program);
  const polled = influenceOfAll(paths);
  const outputs = [...coils].filter(([at]) => plan.program.layout.fileAt(at).type === "O");
  const ends = new Map([...outputs, ...[...graph.sent].map((at) => [at, WHOLE_WORD] as const)]);
  const starting = startDelays(graph, polled, ends);

  const startAt = (values: SteadyState["values"], level: Level): Started[] =>
    startUp(poweredRack(plan, { values, level, counting }, USUAL, true), level, coils, paths, starting);
  const driven = new Map(
    [...ends].flatMap(([at, mask]) =>
      mask & (polled.get(at) ?? 0) ? [[at, mask & polled.get(at)!] as const] : [],
    ),
  );
  const found = await drivingValues(study, fresh.processor.words, driven, base, free, new Budget(options));
  const sets = [...new Map([...found, base].map((set) => [JSON.stringify(set), set])).values()];
  const healthy = sets.flatMap((set, index) => startAt({ [LEVELS[index]!]: set }, LEVELS[index]!));
  const values = Object.fromEntries(healthy.map(({ level }) => [level, sets[LEVELS.indexOf(level)]!]));
  // Those values may fault a program that runs well on the ones that it came with.
  const started = healthy.length > 0 ? healthy : startAt({}, "first");
  const best = busiest(started);
  if (!best) return { reasons };
  const idleRungs = idleRungsOf(started, polled, graph);
  const candidates = setups.flatMap((setup) => {
    const own = paths.filter((path) => path.module === setup.module.name);
    return moduleMarkers(best.rack, setup, own, graph);
  });
  const isHeartbeat = ({ from }: Marker): boolean => heartbeats.some(({ point }) => point === from);
  return {
    values,
    level: best.level,
    counting,
    runningMs: best.runningMs,
    steadyMs: Math.max(...started.map(({ steadyMs }) => steadyMs)),
    modules: setups.map(factsOf),
    paths,
    failing: paths.filter(
      ({ module, port, index }) => ran.module(module).port(port).device.commandError(index) !== 0,
    ),
    unseenZeros: paths.filter(
      (path) => !path.reads && !started.some(({ rack }) => commandedBy(rack, path) > 0),
    ),
    markers: provenMarkers(best.rack, [
      ...candidates.filter((marker) => !isHeartbeat(marker)),
      ...cardMarkers(best.rack),
    ]),
    failures: listFailures(ran, paths),
    coils,
    delays: best.delays,
    unfinished: [...new Set(started.flatMap(({ unfinished }) => unfinished.map(({ address }) => address)))],
    idleRungs,
  };
}

function busiest(started: readonly Started[]): Started | undefined {
  return started.toSorted((a, b) => b.activity - a.activity)[0];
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

function factsOf(setup: Setup): ModuleFacts {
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
  };
}

function idleRungsOf(started: readonly Started[], influence: Bits, graph: LadderGraph): IdleRung[] {
  const { processor } = started[0]!.rack;
  const [first, ...others] = started.map(({ rack }) => new Set(rack.processor.coverage()!.neverTrue));
  return [...first!].flatMap((rung) => {
    const instructions = instructionsOf(rung.elements);
    if (
      !others.every((idle) => idle.has(rung)) ||
      !graph.readsIn(rung).some((read) => meets(influence, read))
    )
      return [];
    const inputs = instructions.flatMap((one) => {
      const address = one.operands[0]?.address;
      const contact = does(one, "contact");
      const isHolding = address?.type === "I" && contact && processor.isTrue(one) === false;
      return isHolding ? [{ address: formatAddress(address), state: 1 - contact.closedBy }] : [];
    });
    return [{ rung: graph.program.rungs.indexOf(rung), inputs }];
  });
}
