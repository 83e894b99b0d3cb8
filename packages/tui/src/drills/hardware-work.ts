import { describeSlot } from "@mvi71/rack";
import {
  type Attempt,
  boardDrawing,
  cableDrawing,
  COSTS,
  describeRepair,
  type Repair,
  REPAIR_KINDS,
  REPAIRS,
} from "@mvi71/rack/drills";
import { type FaultPlace, interfaceName, LINE_INTERFACES } from "@mvi71/rack/inspect";
import type { Session } from "../session/session.js";
import { type Choice, type Line, type Span, span, wrap } from "../widgets/index.js";

const LEAVE: Choice = { line: ["Leave it alone"], pick: () => {} };

export function cost(marks: number): Span {
  return span(`  costs ${marks} marks if it is needless`, "dim");
}

/** The cables and the modules: what they look like, and what can be done to them by hand. */
export class HardwareWork {
  constructor(
    private readonly session: Session,
    private readonly attempt: Attempt,
  ) {}

  repairChoice(repair: Repair, label = REPAIRS[repair.kind].label): Choice {
    const { session, attempt } = this;
    const pick = (): void => {
      attempt.repair(repair);
      session.notices.post(`${describeRepair(session.rack, repair)}. That is done.`);
    };
    return { line: [label, cost(COSTS.needlessRepairs)], pick };
  }

  cableLines(place: FaultPlace, columns: number): Line[] {
    if (!this.attempt.hasVisited(place))
      return wrap(
        "It runs from the module to the devices of that port. You have not looked at its pins.",
        columns,
      );
    return [
      ...cableDrawing(this.attempt.plant, place).map((text) => [text]),
      [],
      ...wrap(
        "This is where its cores are landed. Damage along its length would not show here.",
        columns,
        "dim",
      ),
    ];
  }

  /** The cheapest choice comes first, so that Enter pressed twice never makes a repair. */
  cableChoices(place: FaultPlace): Choice[] {
    const { attempt } = this;
    const line = attempt.plant.wiring.lineOf(attempt.plant.rack, place);
    const replace = this.repairChoice({ kind: "cable", ...place });
    if (!attempt.hasVisited(place))
      return [
        { line: ["Look at its pins", cost(COSTS.needlessVisits)], pick: () => attempt.inspect(place) },
        replace,
      ];
    const rewiring = REPAIR_KINDS.filter((kind) => REPAIRS[kind].lines?.includes(line));
    return [LEAVE, ...rewiring.map((kind) => this.repairChoice({ kind, ...place })), replace];
  }

  moduleLines(place: FaultPlace, columns: number): Line[] {
    const { plant } = this.attempt;
    if (this.attempt.isOut(place))
      return [
        ["It is out of the rack, in your hand."],
        [],
        ...boardDrawing(plant, place).map((text) => [text]),
      ];
    const { slot } = plant.rack.module(place.module).plan;
    const power = plant.rack.powered ? "on" : "off";
    return wrap(
      `It is in ${describeSlot(slot)}, and the rack's power is ${power}. Its jumpers and its card show only when it is out.`,
      columns,
    );
  }

  moduleChoices(place: FaultPlace): Choice[] {
    const { session, attempt } = this;
    const { rack, wiring } = attempt.plant;
    const switchOn = (): void => session.perform({ kind: "power", power: "on" });
    if (!attempt.isOut(place)) {
      const power = rack.powered ? "off" : "on";
      return [
        LEAVE,
        { line: ["Pull it out of the rack", cost(COSTS.needlessVisits)], pick: () => attempt.pull(place) },
        { line: [`Switch the rack's power ${power}`], pick: () => session.perform({ kind: "power", power }) },
      ];
    }
    const jumpers = ([1, 2] as const).flatMap((port) =>
      LINE_INTERFACES.filter((position) => position !== wiring.jumperOf(rack, { ...place, port })).map(
        (position) =>
          this.repairChoice(
            { kind: "jumper", ...place, port, position },
            `Move port ${port}'s jumper to ${interfaceName(position)}`,
          ),
      ),
    );
    const { plan, diskFault } = rack.module(place.module);
    const hasCard = plan.sideConnect !== undefined || diskFault.active;
    return [
      { line: ["Put it back firmly, and switch the power on"], pick: switchOn },
      ...jumpers,
      ...(hasCard ? [this.repairChoice({ kind: "disk", ...place })] : []),
      this.repairChoice({ kind: "spare", ...place }),
    ];
  }
}
