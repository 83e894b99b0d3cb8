import type { LedName, RackModule } from "@mvi71/rack/inspect";
import type { Session } from "../../session/session.js";
import { type Line, span, type Tone } from "../../widgets/index.js";

const LIT_TONES: Partial<Record<LedName, Tone>> = { APP: "warning", BP: "warning", BAT: "bad" };

/** A light with its name. `tone` is its colour, and is undefined while it is dark. */
export function light(name: string, tone: Tone | undefined): Line {
  return tone ? [span("●", tone), ` ${name}`] : [span(`○ ${name}`, "dim")];
}

/** A flashing light is spelt out too, since a paused screen would show it steady or dark. */
export function ioLight({ rack }: Session): Line {
  if (!rack.backplane.hasFailingTransfers) return light("I/O", undefined);
  return [span(`${rack.timeMs % 1000 < 500 ? "●" : "○"} I/O flash`, "bad")];
}

/** A red OK is spelt out, since it must differ from a green one without colour. */
export function moduleLight({ flashed }: Session, { device }: RackModule, name: LedName): Line {
  const state = device.led(name);
  if (state === "red") return [span("● OK red", "bad")];
  const isLit =
    state !== "off" || (device.state !== "off" && device.state !== "failed" && flashed.includes(name));
  return light(name, isLit ? (LIT_TONES[name] ?? "good") : undefined);
}
