import { basename } from "node:path";
import { LED_NAMES } from "@mvi71/rack/inspect";
import type { ReactElement } from "react";
import { moduleLight } from "../panes/rack/lights.js";
import type { Session } from "../session/session.js";
import { Bar, clickable, type Line, span, type Span, widthOf } from "../widgets/index.js";
import { keyName } from "../widgets/keys.js";
import type { Screen } from "./screen.js";

const LEAST_COLUMNS_FOR_TAB_KEYS = 110;
/** The part of real time, or of a slower speed that was asked for, below which a rack seems to stand still. */
const STALLED = 0.1;

const MODES: Readonly<Record<string, Span>> = {
  run: span(" RUN   ", "goodBadge"),
  test: span(" TEST  ", "warningBadge"),
  program: span(" PROG  ", "warningBadge"),
  faulted: span(" FAULT ", "badBadge"),
  off: span(" OFF   ", "selected"),
};

/** As on a stopwatch. The milliseconds show only when they can be read. */
function clock({ rack, time }: Session): string {
  const ms = Math.floor(rack.timeMs);
  const two = (value: number): string => String(Math.floor(value) % 60).padStart(2, "0");
  const fraction = String(ms % 1000).padStart(3, "0");
  const hours = ms >= 3_600_000 ? `${Math.floor(ms / 3_600_000)}:` : "";
  return `${hours}${two(ms / 60_000)}:${two(ms / 1000)}.${time.isPaused || time.speed < 1 ? fraction : fraction[0]}`;
}

/** A rack that has all but stood still has no speed worth reading. */
export function describeLag(reached: number, wanted: number): string {
  const isStalled = reached < Math.min(wanted, 1) * STALLED;
  return isStalled ? "computer busy" : `x${Number(reached.toPrecision(2))} of x${wanted}`;
}

function speed({ time }: Session): Span {
  if (time.isLocked) return span("linked", "accent");
  if (time.isPaused) return span(" PAUSED ", "warningBadge");
  const reached = time.reachedSpeed;
  if (reached !== undefined) return span(describeLag(reached, time.speed), "warning");
  return span(`x${time.speed}`, time.speed === 1 ? "plain" : "warning");
}

/** The processor's mode, the module's LEDs, and the time. */
export function StatusBar({ session, columns }: { session: Session; columns: number }): ReactElement {
  const { rack, module } = session;
  const mode = [MODES[rack.processor.mode]!, "  "];
  const leds = module
    ? LED_NAMES.flatMap((name) => [...moduleLight(session, module, name), " "])
    : [span("no module", "dim")];
  const right = [span(clock(session), "strong"), " ", speed(session), " "];
  const room = columns - widthOf([...mode, ...leds, ...right]) - 1;
  const name = module && rack.modules.length > 1 ? `${module.name.slice(0, Math.max(1, room - 1))} ` : "";
  const left = [...mode, span(name, "accent"), ...leds];
  // A file that is dropped on the command comes with its whole path.
  const title = [rack.plan.title, basename(rack.plan.title)]
    .map((text) => span(`  ${text}`, "dim"))
    .find((one) => widthOf([name, one]) <= room);
  return <Bar left={title ? [...left, title] : left} right={right} />;
}

/** What is unusual about the rack, and easy to forget. */
function reminders(session: Session): Span[] {
  const { rack, time } = session;
  const { forces } = rack.processor;
  const faults = session.shows("faults") ? rack.faults.active.length : 0;
  return [
    faults > 0 && span(` ${faults} ${faults === 1 ? "FAULT" : "FAULTS"} `, "badBadge"),
    forces.list().length > 0 &&
      (forces.enabled ? span(" FORCED ", "warningBadge") : span(" forces off ", "warning")),
    time.awaited !== undefined && span(` until ${time.awaited} `, "accent"),
  ].filter((reminder) => reminder !== false);
}

/** The panes, with the one that has the keys in brackets. A click on one opens it. */
export function Tabs({ screen, columns }: { screen: Screen; columns: number }): ReactElement {
  const { panes, session } = screen;
  const tabs: Line = panes.flatMap((pane) => {
    const name = [pane.title, pane.badge?.()].filter(Boolean).join(" ");
    const key = pane.key && columns >= LEAST_COLUMNS_FOR_TAB_KEYS ? ` ${keyName(pane.key)}` : "";
    const open = (): void => {
      session.dialog = undefined;
      session.showPane(pane.id);
    };
    return clickable(
      [span(key, "dim"), pane === screen.pane ? span(`[${name}]`, "accentBadge") : ` ${name} `],
      open,
    );
  });
  const right = reminders(session);
  while (widthOf([...tabs, ...right]) > columns && right.length > 0) right.pop();
  return <Bar left={tabs} right={right} />;
}
