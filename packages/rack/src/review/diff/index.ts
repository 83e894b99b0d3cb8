export { changeSheet, describeTotals, type SheetSection } from "./change-sheet.js";
export { asExported } from "./compare-setting.js";
export { diffRacks, diffWithExport } from "./diff-racks.js";
export type { DiffReport } from "./diff-report.js";
export { sheetPage } from "./sheet-page.js";
export { describeVerdict, toneOfVerdict } from "./describe-verdict.js";
export { DIFFERENCE_PREFIX, differenceScenarios } from "./difference-scenarios.js";
export type { SheetPart } from "./sheet-parts.js";
