export { describeHow } from "./describe-how.js";
export { findHow, findWay, readQuestion } from "./find-how.js";
export { type Goal, goalOf } from "./goal.js";
export type { How } from "./how.js";
