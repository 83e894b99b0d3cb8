import { FAULT_KINDS, FAULTS, fitsLine } from "../../packages/rack/src/hardware/faults/fault-kinds.js";
import type { FaultRequest } from "../../packages/rack/src/hardware/faults/fault-request.js";
import type { Dice } from "./dice.js";
import type { Subject } from "./subject.js";

/** Any fault that the subject's wiring allows, with any of its options. */
export function someFault({ plan, slaves, slots }: Subject, dice: Dice): FaultRequest {
  const { name, ports } = plan.modules[0]!;
  const port = dice.pick([1, 1, 2] as const);
  const kinds = FAULT_KINDS.filter((kind) => fitsLine(kind, ports[port - 1]!.interface));
  const kind = dice.oneIn(8) ? "rack" : dice.pick(kinds);
  const takes = (option: string): boolean => FAULTS[kind].options.some((other) => other === option);
  const slot = takes("slot") && dice.oneIn(2) ? dice.pick(slots) : undefined;
  return {
    kind,
    ...(slot ? { slot } : takes("module") && dice.oneIn(4) && { module: name }),
    // Only port 1 has slaves.
    ...(takes("port") && { port: takes("slave") ? 1 : port }),
    ...(takes("slave") && { slave: dice.pick([undefined, ...slaves]) }),
    ...(takes("rack") && { rack: dice.pick([1, 1, 2, 3]) }),
    ...(takes("delay") && { delayMs: dice.between(1, 2500) }),
    ...(takes("code") && dice.oneIn(2) && { code: dice.between(1, 11) }),
    ...(takes("rate") && dice.oneIn(2) && { rate: dice.pick([0.01, 0.3, 1]) }),
    ...(takes("count") && dice.oneIn(3) && { count: dice.between(1, 12) }),
    ...(!dice.oneIn(4) && { forMs: dice.pauseMs() + 1 }),
  };
}
