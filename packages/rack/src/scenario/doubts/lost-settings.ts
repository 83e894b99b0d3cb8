import { isDeepStrictEqual } from "node:util";
import { isDirect } from "@mvi71/plc-sim";
import { dependsOnModule } from "../../analysis/ladder/depends-on-module.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { Assignment } from "../../hardware/rack/rack-plan.js";
import { addressOfPoint } from "../../inspect/point-source.js";
import { valuesOf } from "./intent.js";
import { UntouchedPoints } from "./untouched-points.js";

/** Call it before power-up. After the run, its result tells of the settings that the ladder never saw, or that a poll replaced. */
export function watchSettings(rack: Rack, settings: readonly Assignment[]): () => Promise<string[]> {
  const untouched = new UntouchedPoints(rack, []);
  const points = settings.map(({ point, value }) => ({ name: point, value }));
  const first = points.map((point) => valuesOf(rack, point));
  return async () => {
    const replaced = points.filter((point, index) => !isDeepStrictEqual(first[index], valuesOf(rack, point)));
    return [
      ...points.flatMap((point) => untouched.explainUnread(point) ?? []),
      ...(await explainPolled(
        rack,
        replaced.map(({ name }) => name),
      )),
    ];
  };
}

async function explainPolled(rack: Rack, names: readonly string[]): Promise<string[]> {
  const { program } = rack.plan;
  const suspects = names.flatMap((name) => {
    const address = addressOfPoint(program, name);
    const isFed =
      address && isDirect(address) && rack.modules.some((module) => dependsOnModule(rack, name, module));
    return isFed ? { name, at: program.layout.offsetOf(address) } : [];
  });
  if (suspects.length === 0) return [];
  // A study runs the rack again, which would slow every run that has nothing to explain.
  const { studyOf } = await import("../../analysis/study/study.js");
  const polled = studyOf(rack.plan).paths.flatMap(({ reads, values }) => (reads ? values : []));
  return suspects.flatMap(({ name, at }) => {
    const source = polled.find((value) => value.at === at);
    return source
      ? `${name} did not keep the value that you set, because the ladder fills it from ${source.point}. Set that instead.`
      : [];
  });
}
