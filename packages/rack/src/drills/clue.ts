import { LED_NAMES } from "@mvi71/module";
import type { Rack } from "../hardware/rack/rack.js";
import { typeKeys } from "../operate/debug-terminal.js";
import { DrillPlant } from "./drill-plant.js";
import type { Drill } from "./format/drill.js";

/** What a clue says of the three lights of a failed module, which no single look at them would show. */
export const BLINKING = "blinking";
const LEDS_SHOWN = ["OK", "APP", "BAT"];

/** What the broken rack showed to someone who looked in the right place. */
export interface Clue {
  readonly keys: string;
  readonly leds: string;
  readonly screen: readonly { readonly text: string; readonly isClue: boolean }[];
  /** What the drill promises and the rack did not show. */
  readonly missing: readonly string[];
}

/**
 * Spaces only align columns, so any run of them matches any other. Letter case does not matter.
 * A number matches only a whole number, so that -1 is not found in -11, nor 1 in -1.
 */
export function shows(screen: string, text: string): boolean {
  const squeeze = (words: string): string => words.replace(/\s+/g, " ").toUpperCase();
  const wanted = squeeze(text);
  const before = /^\d/.test(wanted) ? String.raw`(?<!\d|\d\.|(?<!\w)-)` : "";
  const after = /\d$/.test(wanted) ? String.raw`(?!\.?\d)` : "";
  return new RegExp(before + wanted.replace(/[^\w ]/g, (sign) => `\\${sign}`) + after).test(squeeze(screen));
}

function lookAtLed(rack: Rack, name: string): string {
  const led = name.toUpperCase();
  const blinks = rack.module().device.state === "failed" && ["OK", "APP", "BP"].includes(led);
  return `${led} ${blinks ? BLINKING : rack.get(`led.${led}`)}`;
}

export function ledsNotShown(rack: Rack, leds: Readonly<Record<string, string>>): string[] {
  return Object.entries(leds).flatMap(([name, state]) => {
    const wanted = `${name.toUpperCase()} ${state.toLowerCase()}`;
    return lookAtLed(rack, name) === wanted ? [] : [wanted];
  });
}

/** Looks at a fresh copy of the broken plant, as the trainee's own has been worked on. */
export function findClue(drill: Drill): Clue {
  const { keys = new Uint8Array(), screen: texts = [], leds = {} } = drill.clue ?? {};
  const { rack } = DrillPlant.broken(drill);
  const named = [...LEDS_SHOWN, ...Object.keys(leds).map((name) => name.toUpperCase())];
  const lit = [...LED_NAMES, "IO"]
    .filter((name) => named.includes(name))
    .map((name) => lookAtLed(rack, name));
  const unlit = ledsNotShown(rack, leds);
  const screen = typeKeys(rack, keys).trim();
  const holdsClue = (printed: string): boolean => texts.some((text) => shows(printed, text));
  const missing = [...unlit, ...texts.filter((text) => !shows(screen, text))];
  // The menus on the way are of no interest, unless the author has to find out where the keys went.
  const kept = screen.split("\n\n").filter((part) => part !== "" && (missing.length > 0 || holdsClue(part)));
  return {
    keys: spellKeys(keys),
    leds: lit.join(", "),
    screen: kept.flatMap((part) => part.split("\n")).map((text) => ({ text, isClue: holdsClue(text) })),
    missing,
  };
}

const KEY_NAMES: Readonly<Record<string, string>> = { "\x1b": "Esc", "\r": "Enter", " ": "Space" };

/** Single keys stand apart, and a command at the DOS prompt stays whole. */
export function spellKeys(keys: Uint8Array): string {
  // eslint-disable-next-line no-control-regex -- Esc and Y lead to the prompt
  const parts = String.fromCharCode(...keys).match(/(?<=^|\r|\x1bY)[ -~]+(?=\r)|[^]/gi) ?? [];
  return parts.map((part) => KEY_NAMES[part] ?? part).join(" ");
}
