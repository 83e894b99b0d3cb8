import type { FieldSlave } from "../../../hardware/field/field-slave.js";
import type { Explanation, FindingPlace } from "../../../inspect/finding.js";
import type { ListedCommand, PortSetup } from "../../../analysis/study/setup.js";

/** A command, and the simulated slave that it is sent to. */
export interface Exchange {
  readonly command: ListedCommand;
  readonly port: PortSetup;
  readonly slave: FieldSlave;
}

export interface FailureCause extends Pick<Explanation, "problem" | "fix"> {
  readonly place: FindingPlace;
  /** The problem as it is told of several slaves, if one setting can fail them all alike. */
  readonly ofSeveral?: string;
}
