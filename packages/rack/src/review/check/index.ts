export { describeOtherSlots } from "../../inspect/other-slots.js";
export { checkRack, type CheckReport } from "./check-rack.js";
export { commandText, type DescriptionSection, isBlank } from "./describe-module.js";
export type { Finding } from "./finding.js";
export { countFindings, describeGroupPlace, groupFindings } from "./group-findings.js";
export { asBuiltPage } from "./as-built-page.js";
export { listRegisters } from "./registers.js";
export { isRegistersCsv, registersCsv } from "./registers-csv.js";
export { newRemarks, type Remark, remarksOn, summarizeRemarks } from "./remarks.js";
