import { dirname } from "node:path";
import { formatDuration } from "../../base/duration.js";
import { pathFrom, pathTo } from "../../files/rack-file/rack-loader.js";
import { readText } from "../../files/read-text.js";
import { SAMPLE_RACK } from "../../files/sample-files.js";
import { parseYaml } from "../../files/yaml-source.js";
import type { Assignment, RackPlan } from "../../hardware/rack/rack-plan.js";
import { type Conditions, type CountingPort, HEARTBEAT_MS } from "./conditions.js";

/** A rack as the user named it. */
export interface RackSource {
  readonly plan: RackPlan;
  /** The path of a rack file or an export, or undefined for the sample. */
  readonly target: string | undefined;
  /** The values that flags have added to the rack. */
  readonly data?: readonly Assignment[];
  readonly skipUnsupported?: boolean | undefined;
}

type SlaveKeys = { id: number; map?: string | { file: string } } & Partial<
  Record<"holding" | "input" | "coil" | "discrete", object>
>;
type ModuleKeys = { transferTimeout?: string } & Partial<Record<"port1" | "port2", { slaves?: SlaveKeys[] }>>;
type RackKeys = Record<string, unknown> & { program?: string; data?: object; modules?: ModuleKeys[] };

/** The keys of the user's rack file, or of one for an export, with their paths as seen from a folder. */
export function rackKeys({ target, data = [], skipUnsupported }: RackSource, folder: string): RackKeys {
  const isRackFile = target === undefined || /\.(ya?ml|json)$/i.test(target);
  const text = target === undefined ? SAMPLE_RACK.text : isRackFile ? readText(target) : "";
  const keys = (parseYaml(target ?? SAMPLE_RACK.file, text)[0]?.value ?? {}) as RackKeys;
  const moved = (path: string): string => pathTo(folder, pathFrom(dirname(target!), path));
  if (target === undefined) delete keys.program;
  else if (!isRackFile) keys.program = pathTo(folder, target);
  else if (keys.program !== undefined && keys.program !== "none") keys.program = moved(keys.program);
  for (const slave of new Set(
    keys.modules?.flatMap(({ port1, port2 }) => [...(port1?.slaves ?? []), ...(port2?.slaves ?? [])]),
  ))
    if (slave.map)
      slave.map =
        typeof slave.map === "string" ? moved(slave.map) : { ...slave.map, file: moved(slave.map.file) };
  if (data.length > 0)
    keys.data = { ...keys.data, ...Object.fromEntries(data.map(({ point, value }) => [point, value])) };
  return skipUnsupported ? { ...keys, skipUnsupported } : keys;
}

/** Changes the keys of a rack file in the way that `planUnder` changes a plan. */
export function keysUnder(
  plan: RackPlan,
  keys: RackKeys,
  conditions: Conditions,
  counting: readonly CountingPort[],
): RackKeys {
  const { scanTimeMs, transferTimeoutMs, transfersEnd } = conditions;
  const rung = typeof transfersEnd === "object" ? plan.program.rungs[transfersEnd.rungIndex] : undefined;
  const modules = plan.modules.map(({ name }, index): ModuleKeys => {
    const module = { ...keys.modules?.[index] };
    if (transferTimeoutMs !== undefined) module.transferTimeout ??= formatDuration(transferTimeoutMs);
    for (const { port, slaves: ids, heartbeats } of counting.filter((one) => one.module === name)) {
      const slaves = structuredClone(module[`port${port}`]?.slaves) ?? ids.map((id): SlaveKeys => ({ id }));
      for (const { slave: id, table, address } of heartbeats) {
        const slave = slaves.find((one) => one.id === id)!;
        slave[table] = {
          ...slave[table],
          [address]: { counter: { start: 1, every: formatDuration(HEARTBEAT_MS) } },
        };
      }
      module[`port${port}`] = { ...module[`port${port}`], slaves };
    }
    return module;
  });
  return {
    ...keys,
    ...(scanTimeMs && { scanTime: formatDuration(scanTimeMs) }),
    ...(transfersEnd && {
      transfersEnd: rung ? { file: rung.programFile, rung: rung.number } : transfersEnd,
    }),
    ...((transferTimeoutMs !== undefined || counting.length > 0) && { modules }),
  };
}

/** What a scenario in a folder gives as its `rack`: the user's own file, wherever that will do. */
export function rackReference(
  source: RackSource,
  folder: string,
  conditions: Conditions,
  counting: readonly CountingPort[],
): string | RackKeys | undefined {
  const { plan, target, data = [], skipUnsupported } = source;
  const isVaried = conditions.guess !== undefined;
  if (isVaried || counting.length > 0 || data.length > 0 || skipUnsupported)
    return keysUnder(plan, rackKeys(source, folder), conditions, counting);
  return target && pathTo(folder, target);
}
