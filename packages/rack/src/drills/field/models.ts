import { counted } from "@mvi71/module";
import { formatDuration } from "../../base/duration.js";
import { InputError } from "../../base/input-error.js";
import { planQuirks } from "../../files/rack-file/plan-slaves.js";
import type { FaultPlace } from "../../hardware/faults/fault-request.js";
import type { Quirks } from "../../hardware/field/quirks.js";
import type { Rack } from "../../hardware/rack/rack.js";
import type { ModulePlan, RackPlan } from "../../hardware/rack/rack-plan.js";
import type { DrillOutline } from "../format/drill-schema.js";
import { type DevicePlace, findDevice, findPort } from "./devices.js";

/** The plan with the drill's own models of devices, and its own ways of wiring the lines. */
export function withFieldChanges(plan: RackPlan, { models = [], lines = [] }: DrillOutline): RackPlan {
  const modules = plan.modules.map((module, index): ModulePlan => {
    const portOf = (number: 1 | 2): ModulePlan["ports"][0] => {
      const isHere = ({ module: name, port = 1 }: FaultPlace): boolean =>
        port === number &&
        (name === undefined ? index === 0 : name.toLowerCase() === module.name.toLowerCase());
      const port = module.ports[number - 1]!;
      const slaves = port.slaves?.map((slave) => {
        const model = models.find((one) => isHere(one) && one.slave === slave.id);
        return model ? { ...slave, quirks: planQuirks(model) } : slave;
      });
      return { ...port, slaves, interface: lines.find(isHere)?.interface ?? port.interface };
    };
    return { ...module, ports: [portOf(1), portOf(2)] };
  });
  return { ...plan, modules };
}

/** Where every address answers, a slave has no plan to change. */
export function requireModel(rack: Rack, place: DevicePlace): void {
  if (findPort(rack, place).slaves.answersEveryAddress)
    throw new InputError(
      `List slave ${place.slave} under "slaves" in the rack, so that it can have a model.`,
    );
  findDevice(rack, place);
}

/** As a nameplate gives them. */
export function describeQuirks({ maxCount, functions, restMs }: Quirks): string[] {
  return [
    functions && `Functions: ${functions.join(", ")}`,
    maxCount && `At most ${counted(maxCount, "register")} in one request`,
    restMs && `Allow ${formatDuration(restMs)} between a reply and the next request`,
  ].filter((line) => typeof line === "string");
}
