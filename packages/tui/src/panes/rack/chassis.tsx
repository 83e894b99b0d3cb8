import { formatDuration } from "@mvi71/rack";
import type { LedName } from "@mvi71/rack/inspect";
import { Box } from "ink";
import type { ReactElement } from "react";
import type { Session } from "../../session/session.js";
import {
  clickable,
  Drawing,
  fit,
  type Line,
  Lines,
  Panel,
  type Size,
  span,
  type Tone,
  widthOf,
} from "../../widgets/index.js";
import { ioLight, light, moduleLight } from "./lights.js";
import { borderTone, faultBadge, isStruck, nameOf, type Selection } from "./marks.js";
import type { Part } from "./part.js";
import type { BackplanePart, Flow, RackParts } from "./parts.js";

export const CHASSIS_ROWS = 6;
const FLOW_TONES: Readonly<Record<Flow["state"], Tone>> = { moving: "good", quiet: "dim", failing: "bad" };
const MODE_NAMES = { run: "Run", test: "Test", program: "Program", faulted: "Faulted", off: "No power" };

interface ChassisProps {
  readonly session: Session;
  readonly parts: RackParts;
  readonly selection: Selection;
  readonly isWide: boolean;
}

function processorLines(session: Session, isWide: boolean): Line[] {
  const { processor, plan, powered, backplane } = session.rack;
  const { mode, forces } = processor;
  const isForcing = powered && forces.enabled && forces.list().length > 0;
  const force = light("FORCE", isForcing ? "warning" : undefined);
  const scan = [span(`${isWide ? "scan " : ""}${formatDuration(processor.scanTimeMs)}`, "dim")];
  return [
    mode === "faulted" ? [span("● PROC red", "bad")] : light("PROC", mode === "run" ? "good" : undefined),
    isWide ? [...force, " ", ...ioLight(session)] : force,
    [
      span(MODE_NAMES[mode], mode === "run" ? "plain" : "warning"),
      span(isWide ? `  ${plan.program.name}` : "", "dim"),
    ],
    // A narrow card has no room for the I/O light, until it matters more than the scan time.
    !isWide && backplane.hasFailingTransfers ? ioLight(session) : scan,
  ];
}

function moduleLines(session: Session, isWide: boolean): Line[] {
  const module = session.module!;
  const pair = (left: LedName, right: LedName): Line => [
    ...fit(moduleLight(session, module, left), 6),
    ...moduleLight(session, module, right),
  ];
  const { state } = module.device;
  const word = isWide && session.shows("diagnosis") ? `  ${state}` : "";
  return [
    [...moduleLight(session, module, "OK"), span(word, state === "running" ? "dim" : "warning")],
    pair("APP", "BAT"),
    pair("BP", "CFG"),
    pair("P1", "P2"),
  ];
}

function centred(line: Line, columns: number): Line {
  return [" ".repeat(Math.max(0, columns - widthOf(line)) >> 1), ...line];
}

/** The transfers between the processor and the module, as two arrows. One that fails is broken in the middle. */
function backplaneLines(part: BackplanePart, selection: Selection, { columns }: Size): Line[] {
  const arrow = ({ state }: Flow, left: string, right: string): Line => {
    const wire = (state === "moving" ? "═" : "─").repeat(Math.max(0, columns - 3));
    const half = wire.length >> 1;
    const middle = state === "failing" ? "×" : wire.charAt(0);
    return [span(left + wire.slice(0, half) + middle + wire.slice(half) + right, FLOW_TONES[state])];
  };
  const caption = (name: string, { state, rate }: Flow, meaning: string): Line => {
    const line = [name, span(` ${rate}`, state === "failing" ? "bad" : "dim")];
    return widthOf([...line, meaning]) + 4 <= columns ? [name, span(meaning, "dim"), ...line.slice(1)] : line;
  };
  const title = nameOf(
    part,
    [span(columns > 10 ? "Backplane" : "", isStruck(part) ? "bad" : "strong")],
    selection,
  );
  const { flows } = part;
  const middle =
    "BTR" in flows
      ? [
          caption("BTR", flows.BTR, " reads"),
          arrow(flows.BTR, "◄", " "),
          arrow(flows.BTW, " ", "►"),
          caption("BTW", flows.BTW, " writes"),
        ]
      : [["side-"], arrow(flows.both, "◄", "►"), ["connect"], []];
  const badge = faultBadge(part);
  const foot = badge.length === 0 || widthOf(badge) <= columns ? badge : [span(" FAULT ", "badBadge")];
  return [title, ...middle, foot].map((line) =>
    clickable(fit(centred(line, columns), columns), () => selection.onPick(part.id)),
  );
}

/** The processor and the module with their lights, and the backplane between them. */
export function Chassis({ session, parts, selection, isWide }: ChassisProps): ReactElement {
  const card = (part: Part, name: string, lines: Line[], width: number): ReactElement => (
    <Panel
      title={nameOf(part, [span(name, "strong")], selection)}
      foot={faultBadge(part).slice(0, 1)}
      tone={borderTone(part, selection)}
      onClick={() => selection.onPick(part.id)}
      isBoxed
      width={width}
      flexGrow={0}
      flexShrink={0}
    >
      <Box flexDirection="column" paddingLeft={1}>
        <Lines lines={lines} />
      </Box>
    </Panel>
  );
  return (
    <Box height={CHASSIS_ROWS} flexShrink={0}>
      {card(parts.processor, "PLC-5", processorLines(session, isWide), isWide ? 22 : 13)}
      <Drawing draw={(size) => backplaneLines(parts.backplane, selection, size)} />
      {parts.module && card(parts.module, "MVI71-MCM", moduleLines(session, isWide), isWide ? 22 : 15)}
    </Box>
  );
}
