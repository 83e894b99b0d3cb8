export { describeSteps, type Steps } from "./describe-steps.js";
export { durationOf, replayCost, stepsUntil, waitOf } from "./step-times.js";
export { timings } from "./timings.js";
export { describeObstacle, describeRulings, TOO_LARGE, unsimulatedIn } from "./describe-limits.js";
