import { describeSlot, formatDuration } from "@mvi71/rack";
import {
  cardSlots,
  counted,
  formatSlot,
  MODULE_FAULTS,
  type RackModule,
  TRANSFER_FAULTS,
} from "@mvi71/rack/inspect";
import type { Session } from "../../session/session.js";
import type { Tally } from "../../session/tally.js";
import { type Choice, span } from "../../widgets/index.js";
import { faultSwitches } from "./fault-controls.js";
import type { ListedPart, Part } from "./part.js";
import { type PortPart, portParts } from "./port-parts.js";
import { switchControls } from "./switches.js";

/** Transfers that have paused for this long are taken to have stopped. */
const QUIET_MS = 1000;

/** One direction of the transfers to a slot. */
export interface Flow {
  readonly state: "moving" | "quiet" | "failing";
  /** Such as "41/s". It is empty where the traffic is hidden. */
  readonly rate: string;
}

const FAILING: Flow = { state: "failing", rate: "fail" };

const MODULE_TROUBLES: Readonly<Record<string, string>> = {
  exited: "Its program has stopped",
  failed: "Its hardware has failed",
};

export interface BackplanePart extends Part {
  /** A module on side-connect needs no transfers, and has one flow for both directions. */
  readonly flows: { readonly BTR: Flow; readonly BTW: Flow } | { readonly both: Flow };
}

/** All that the picture shows: the chassis with the module in view, that module's ports, and the other I/O. */
export interface RackParts {
  readonly processor: Part;
  readonly backplane: BackplanePart;
  readonly module: Part | undefined;
  readonly ports: readonly PortPart[];
  readonly io: readonly ListedPart[];
}

export function rackParts(session: Session): RackParts {
  const { module, rack } = session;
  // With one module, a transfer fault takes the whole backplane, as it does in a scenario.
  const name = rack.modules.length > 1 ? module?.name : undefined;
  return {
    processor: processorPart(session),
    backplane: backplanePart(session, name),
    module: module && modulePart(session, module, name),
    ports: module && session.shows("diagnosis") ? portParts(session, module, name) : [],
    io: [...ioRackParts(session), ...cardParts(session)],
  };
}

/** In the order in which the cursor goes through them. */
export function allParts({ processor, backplane, module, ports, io }: RackParts): Part[] {
  return [
    processor,
    backplane,
    ...(module ? [module] : []),
    ...ports.flatMap((port) => [port, ...port.slaves]),
    ...io,
  ];
}

function processorPart(session: Session): Part {
  const { processor, plan } = session.rack;
  const trouble =
    session.shows("diagnosis") && processor.fault ? `Major fault: ${processor.fault.cause}` : undefined;
  return {
    id: "processor",
    title: "PLC-5 processor",
    trouble,
    faults: faultSwitches(session, ["processor"], {}),
    describe: () => [
      `It scans ${counted(plan.program.rungs.length, "rung")} in ${formatDuration(processor.scanTimeMs)}, and has made ${counted(processor.scanCount, "scan")}.`,
      "Its I/O light flashes while block transfers end in ER.",
    ],
    controls: () => switchControls(session),
  };
}

/** Out of Run the ladder starts no transfers, so the last one's fate says nothing of the present. */
function troubleOf({ rack }: Session, tally: Tally | undefined): string | undefined {
  return rack.processor.mode === "run" ? tally?.trouble : undefined;
}

function flowOf(session: Session, tally: Tally | undefined): Flow {
  const { rack } = session;
  if (!session.shows("traffic")) return { state: "quiet", rate: "" };
  if (troubleOf(session, tally)) return FAILING;
  if (rack.timeMs - (tally?.lastGoodMs ?? -Infinity) > QUIET_MS) return { state: "quiet", rate: "none" };
  const perSecond = tally!.perSecond(rack.timeMs);
  return { state: "moving", rate: `${perSecond < 10 ? perSecond.toFixed(1) : Math.round(perSecond)}/s` };
}

function describeTally(name: string, tally: Tally | undefined): string[] {
  if (!tally) return [];
  const last = tally.lastError ? ` The last to fail ${tally.lastError.text}.` : "";
  return [`${name}: ${tally.good} done, and ${counted(tally.errors, "error")}.${last}`];
}

/** How a slot's transfers are going. */
function transfersAt(
  session: Session,
  slot: string,
): { flows: Record<"BTR" | "BTW", Flow>; trouble: string | undefined; texts: string[] } {
  const [BTR, BTW] = (["BTR", "BTW"] as const).map((name) => session.traffic.tallies.ofSlot(slot, name));
  const failing = Object.entries({ BTR, BTW }).find(([, tally]) => troubleOf(session, tally));
  return {
    flows: { BTR: flowOf(session, BTR), BTW: flowOf(session, BTW) },
    trouble: failing && `${failing[0]} ${troubleOf(session, failing[1])}`,
    texts: [...describeTally("BTR", BTR), ...describeTally("BTW", BTW)],
  };
}

function backplanePart(session: Session, name: string | undefined): BackplanePart {
  const { device, plan } = session.module ?? {};
  const { flows, trouble, texts } = transfersAt(session, plan?.slot ? formatSlot(plan.slot) : "");
  const failures = session.shows("diagnosis") ? (device?.failures ?? 0) : 0;
  const file = device?.sideConnectFile;
  const faults = faultSwitches(session, TRANSFER_FAULTS, { module: name });
  // A transfer that never gets to move has no event until it times out, so the fault itself breaks the arrow.
  const struck = (flow: Flow, kind: string): Flow =>
    faults.some((fault) => fault.isOn && [kind, "backplane"].includes(fault.kind)) ? FAILING : flow;
  const isExchanging =
    session.shows("traffic") && session.rack.processor.mode === "run" && device?.state === "running";
  const both: Flow = faults.some(({ isOn }) => isOn)
    ? FAILING
    : { state: isExchanging ? "moving" : "quiet", rate: "" };
  const purpose =
    file === undefined
      ? "The ladder's BTR reads a block of 64 words from the module, and its BTW writes one."
      : `The module reads and writes the data table itself, as N${file} tells it.`;
  return {
    id: "backplane",
    title: "Backplane",
    flows: file === undefined ? { BTR: struck(flows.BTR, "btr"), BTW: struck(flows.BTW, "btw") } : { both },
    trouble: trouble ?? (failures > 0 ? `${counted(failures, "failure")} in a row` : undefined),
    faults,
    describe: () => [purpose, ...texts],
  };
}

function modulePart(session: Session, { device, plan }: RackModule, name: string | undefined): Part {
  const isTold = session.shows("diagnosis");
  return {
    id: "module",
    title: `MVI71-MCM module${name ? ` ${name}` : ""}`,
    trouble: isTold ? MODULE_TROUBLES[device.state] : undefined,
    faults: faultSwitches(session, MODULE_FAULTS, { module: name }),
    describe: () => [
      `It is in ${plan.slot ? describeSlot(plan.slot) : "no slot"}${isTold ? `, and ${device.state === "failed" ? "has" : "is"} ${device.state}` : ""}.`,
      "BP flashes with the backplane, P1 and P2 with the Modbus ports, and CFG with the debug port. APP and BAT are warnings.",
    ],
  };
}

/** Each rack that can be lost. A program that names none still has the bits of rack 1. */
function ioRackParts(session: Session): ListedPart[] {
  if (!session.shows("faults")) return [];
  const { processor, faults } = session.rack;
  const racks = new Set([...processor.racks.inUse, ...faults.active.flatMap(({ rack }) => rack ?? [])]);
  return [...(racks.size > 0 ? racks : [1])].map((rack) => ({
    id: `rack ${rack}`,
    title: `I/O rack ${rack.toString(8)}`,
    state: [],
    trouble: processor.racks.isLost(rack) ? "lost" : undefined,
    faults: faultSwitches(session, ["rack"], { rack }),
    describe: () => ["It holds the inputs, outputs and cards that have its number."],
  }));
}

function cardParts(session: Session): ListedPart[] {
  return cardSlots(session.rack.plan).map((place) => {
    const slot = formatSlot(place);
    const { pins } = session.rack.backplane.stationAt(place);
    const { flows, trouble, texts } = transfersAt(session, slot);
    const rates = Object.entries(flows).flatMap(([name, { state, rate }]) =>
      state === "moving" ? `${name} ${rate}  ` : [],
    );
    const show = (label: string, side: string): Choice => ({
      line: [label],
      pick: () => session.destinations$.next({ kind: "point", point: `slot${slot}.${side}:0` }),
    });
    const release = (): void => session.perform({ kind: "release", slot });
    return {
      id: `slot ${slot}`,
      title: `Slot ${slot}`,
      state: [span(rates.join(""), "dim"), span(pins.size > 0 ? `${pins.size} pinned` : "", "warning")],
      trouble,
      faults: faultSwitches(session, TRANSFER_FAULTS, { slot }),
      describe: () => [`A card in ${describeSlot(place)}.`, ...texts],
      controls: () => [
        show("Show or pin what it gives a BTR", "read"),
        show("Show the last BTW that it took", "written"),
        ...(pins.size > 0 ? [{ line: ["Release its pinned words"], pick: release }] : []),
      ],
    };
  });
}
