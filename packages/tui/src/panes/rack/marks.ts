import { inTone, type Line, span, type Tone } from "../../widgets/index.js";
import type { Part } from "./part.js";

/** Which part has the cursor, and what a click on a part does. */
export interface Selection {
  readonly selected?: string;
  onPick(id: string): void;
}

export function hasFault({ faults }: Part): boolean {
  return faults.some(({ isOn }) => isOn);
}

export function isStruck(part: Part): boolean {
  return part.trouble !== undefined || hasFault(part);
}

/** Names the faults that the user has started on a part. */
export function faultBadge({ faults }: Part): Line {
  const kinds = faults.filter(({ isOn }) => isOn).map(({ kind }) => kind);
  return kinds.length > 0 ? [span(` FAULT ${kinds.join(", ")} `, "badBadge"), " "] : [];
}

/** What was done to a part and what came of it. It is empty while all is well there. */
export function troubleLine(part: Part): Line {
  return [...faultBadge(part), ...(part.trouble === undefined ? [] : [span(part.trouble, "bad")])];
}

/** `×` marks a part in trouble, `●` one that works, and `○` one that is idle. */
export function stateMark(part: Part, isWorking: boolean): Line {
  return [isStruck(part) ? span("×", "bad") : isWorking ? span("●", "good") : span("○", "dim")];
}

/** The name of a part, with the cursor if it has it. */
export function nameOf(part: Part, name: Line, { selected }: Selection): Line {
  return part.id === selected ? inTone([">", ...name], "selected") : name;
}

export function borderTone(part: Part, { selected }: Selection): Tone {
  return isStruck(part) ? "bad" : part.id === selected ? "accent" : "dim";
}
