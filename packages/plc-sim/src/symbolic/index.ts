export { Cells, type Loaded } from "./cells.js";
export { type Caveat, type Cell, type Gap, LONGEST_WAIT_US, type Ruling } from "./records.js";
export { SymbolicScan } from "./symbolic-scan.js";
