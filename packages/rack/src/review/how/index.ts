export { describeHow } from "./describe-how.js";
export { findHow, type How, readQuestion } from "./find-how.js";
