import { DEFAULT_TIMEOUT_MS } from "@mvi71/module";
import type { SlavePlan } from "../../hardware/field/slave-network.js";
import type { ModulePlan, PortPlan, RackPlan } from "../../hardware/rack/rack-plan.js";
import type { Heartbeat, PointValues } from "./test-values.js";

/** What the audit has to guess, and so varies. */
export type Guess = "failure-time" | "scan-time" | "transfer-end";

/** How an experiment's rack differs from the user's. With no `guess`, it does not. */
export interface Conditions {
  readonly guess?: Guess;
  readonly scanTimeMs?: number;
  readonly transferTimeoutMs?: number;
  readonly transfersEnd?: RackPlan["transfersEnd"];
}

/** The slaves that have to be listed, because one of them has a heartbeat. */
export interface CountingPort extends Pick<Heartbeat, "module" | "port"> {
  readonly slaves: readonly number[];
  readonly heartbeats: readonly Heartbeat[];
}

export const USUAL: Conditions = {};
export const HEARTBEAT_MS = 250;

/** What a rack file states is no guess. */
export function variations(plan: RackPlan): Conditions[] {
  const scanMs = plan.program.estimatedScanMs;
  const scans = plan.scanTimeMs === undefined ? [scanMs / 2, scanMs * 3] : [];
  const isTimeoutGuessed = plan.modules.some(({ transferTimeoutMs }) => transferTimeoutMs === undefined);
  const timeouts = isTimeoutGuessed ? [DEFAULT_TIMEOUT_MS / 2, DEFAULT_TIMEOUT_MS * 2] : [];
  const hasTransfers = plan.transfersEnd === undefined && plan.program.blockTransfers.length > 0;
  return [
    ...timeouts.map((transferTimeoutMs): Conditions => ({ guess: "failure-time", transferTimeoutMs })),
    ...scans.map((ms): Conditions => ({ guess: "scan-time", scanTimeMs: Math.round(ms * 10) / 10 })),
    ...(hasTransfers ? [{ guess: "transfer-end", transfersEnd: "between-rungs" } as const] : []),
  ];
}

export function planUnder(
  plan: RackPlan,
  conditions: Conditions,
  counting: readonly CountingPort[],
): RackPlan {
  const vary = (module: ModulePlan): ModulePlan => {
    const port = (number: 1 | 2): PortPlan =>
      withHeartbeats(
        module.ports[number - 1]!,
        counting.find((one) => one.module === module.name && one.port === number),
      );
    const transferTimeoutMs = module.transferTimeoutMs ?? conditions.transferTimeoutMs;
    return { ...module, transferTimeoutMs, ports: [port(1), port(2)] };
  };
  return {
    ...plan,
    scanTimeMs: conditions.scanTimeMs ?? plan.scanTimeMs,
    transfersEnd: conditions.transfersEnd ?? plan.transfersEnd,
    modules: plan.modules.map(vary),
  };
}

/** The user's rack with its heartbeats counting and some points set. With neither it is the same plan, which has been studied already. */
export function withValues(plan: RackPlan, counting: readonly CountingPort[], values: PointValues): RackPlan {
  const data = Object.entries(values).map(([point, value]) => ({ point, value, place: {} }));
  return data.length + counting.length === 0
    ? plan
    : { ...planUnder(plan, USUAL, counting), data: [...plan.data, ...data] };
}

function withHeartbeats(port: PortPlan, counting: CountingPort | undefined): PortPlan {
  if (!counting) return port;
  const content = { counter: { start: 1, step: 1, every: HEARTBEAT_MS } };
  const slaves = (port.slaves ?? counting.slaves.map((id): SlavePlan => ({ id }))).map((slave) => {
    const own = counting.heartbeats.filter((one) => one.slave === slave.id);
    const counters = own.map(({ table, address }) => ({ table, address, content, place: {} }));
    return { ...slave, contents: [...(slave.contents ?? []), ...counters] };
  });
  return { ...port, slaves };
}
