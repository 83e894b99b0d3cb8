import { InputError, type ProblemList } from "../../base/input-error.js";
import { suggest } from "../../base/suggest.js";
import type { LinkPlan, PortPlan } from "../../hardware/rack/rack-plan.js";
import type { PortNumber } from "../../hardware/rack-event.js";
import type { MapFiles } from "../register-map/map-files.js";
import { below, type Locator } from "../yaml-source.js";
import { planSlaves } from "./plan-slaves.js";
import type { ModuleEntry } from "./rack-schema.js";

export interface NamedModule {
  readonly name: string;
  readonly entry: ModuleEntry;
  readonly locate: Locator;
}

export function planLink(address: string | undefined, locate: Locator): LinkPlan | undefined {
  return address === undefined ? undefined : { address, place: locate(["link"]) };
}

/** The two ports of each module, with their slaves and cables. */
export function planPorts(
  modules: readonly NamedModule[],
  maps: MapFiles,
  problems: ProblemList,
): [PortPlan, PortPlan][] {
  const planPort = (module: NamedModule, port: PortNumber): PortPlan => {
    const { slaves, cable, link, interface: wiring } = module.entry[`port${port}`] ?? {};
    const locate = below(module.locate, `port${port}`);
    return {
      interface: wiring,
      slaves: slaves && planSlaves(slaves, port, below(locate, "slaves"), maps, problems),
      cable: problems.collect(locate(["cable"]), () => farEnd(cable, module.name, port, modules)),
      link: planLink(link, locate),
    };
  };
  const ports = modules.map((module) => [planPort(module, 1), planPort(module, 2)] as const);
  modules.forEach(({ locate }, index) =>
    ports[index]!.forEach(({ cable, interface: near }, at) => {
      const far =
        cable && ports[modules.findIndex(({ name }) => name === cable.module)]![cable.port - 1]!.interface;
      if (near && far && near !== far)
        problems.add(
          locate([`port${at + 1}`, "interface"]),
          `This port is ${near}, and its cable goes to one that is ${far}. Give both the same "interface".`,
        );
    }),
  );
  const farEnds = new Set(ports.flat().map(({ cable }) => cable && `${cable.module}.${cable.port}`));
  // A cable leads to a real port, so no made-up slaves answer beside it.
  const settle = (plan: PortPlan, key: string): PortPlan =>
    plan.cable || farEnds.has(key) ? { ...plan, slaves: plan.slaves ?? [] } : plan;
  return modules.map(({ name }, index) => [
    settle(ports[index]![0], `${name}.1`),
    settle(ports[index]![1], `${name}.2`),
  ]);
}

function farEnd(
  cable: string | undefined,
  ownModule: string,
  ownPort: PortNumber,
  modules: readonly NamedModule[],
): PortPlan["cable"] {
  if (cable === undefined) return undefined;
  const ends = new Map<string, PortPlan["cable"]>();
  for (const { name: module } of modules) {
    for (const port of [1, 2] as const) {
      if (module === ownModule && port === ownPort) continue;
      if (module === ownModule) ends.set(`port${port}`, { module, port });
      ends.set(`${module.toLowerCase()}.port${port}`, { module, port });
    }
  }
  const end = ends.get(cable.toLowerCase());
  if (!end)
    throw new InputError(`A cable cannot go from here to "${cable}". ${suggest(cable, [...ends.keys()])}`);
  return end;
}
