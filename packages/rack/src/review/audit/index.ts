export { auditPage } from "./audit-page.js";
export { type Audit, auditRack, findingScenarios } from "./audit-rack.js";
export { type AuditFinding, type AuditReport, type FailureReport } from "./audit-report.js";
export { USUAL } from "./conditions.js";
export {
  describeGuesses,
  describeTotals,
  FAILURE_HEADINGS,
  failureCells,
  groupFindings,
} from "./describe-audit.js";
export { valueAt } from "./explain-weakness.js";
export {
  cuts,
  endSteps,
  type Failure,
  failureSteps,
  listFailures,
  octalDigits,
  restartsModule,
  startSteps,
} from "./failures.js";
export { cycleMoments } from "./healthy-twin.js";
export { type Experiment, Laboratory, momentCount, type Observations, type Outcome } from "./laboratory.js";
export { addressOf, describeFailure, ladderName, named, roughly } from "./names.js";
export { RECOVERY_MS, recoveryTest, roundSteps, runningStep } from "./recovery.js";
export { keysUnder, rackKeys, type RackKeys, rackReference, type RackSource } from "./rack-keys.js";
export { stillCoils } from "./showing-scenario.js";
export { poweredRack, type SteadyState } from "./steady-state.js";
export { isCabled } from "./unjudged.js";
export { sameFailure, type Trial, WEAKNESS_CODES, type WeaknessCode } from "./weaknesses.js";
