import type { Choice, Line } from "../../widgets/index.js";
import type { FaultSwitch } from "./fault-controls.js";

/** Something in the picture of the rack that can be chosen, and worked on. */
export interface Part {
  /** It stays the same from frame to frame. */
  readonly id: string;
  readonly title: string;
  /** What is going wrong there now, if anything. */
  readonly trouble?: string | undefined;
  /** The faults that can strike it. A drill has none. */
  readonly faults: readonly FaultSwitch[];
  /** A few sentences on what it is, and how it is doing. */
  describe(): string[];
  /** What can be done to it, apart from its faults. */
  controls?(): Choice[];
}

/** A part that the picture lists below the chassis. */
export interface ListedPart extends Part {
  readonly state: Line;
}
