import { STEP_KINDS } from "../../scenario/read-steps.js";
import { clearStep, faultStep } from "../../scenario/steps/fault-steps.js";
import type { StepKind } from "../../scenario/steps/step-kind.js";
import type { DrillStep } from "./drill-step.js";
import { adjustStep, editStep, repairStep } from "./field-steps.js";
import { followStep } from "./follow-step.js";

/** For `setup` and `fix`. */
export const WORK_STEPS: readonly StepKind<DrillStep>[] = [...STEP_KINDS, repairStep, adjustStep, editStep];

export const CHECK_STEPS: readonly StepKind<DrillStep>[] = [...STEP_KINDS, followStep];

/** A lesson's task begins while the rack is running, so its steps must take no time. */
export const TASK_STEPS: readonly StepKind<DrillStep>[] = [faultStep, clearStep];
