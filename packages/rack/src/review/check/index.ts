export { describeOtherSlots } from "../../inspect/other-slots.js";
export { checkRack, type CheckReport } from "./check-rack.js";
export { commandText, type DescriptionSection, isBlank } from "./describe-module.js";
export type { Finding } from "./finding.js";
