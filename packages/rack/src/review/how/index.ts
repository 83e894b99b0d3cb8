export { describeHow } from "./describe-how.js";
export { findHow, readQuestion } from "./find-how.js";
export type { How } from "./how.js";
