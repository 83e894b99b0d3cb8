export { auditPage } from "./audit-page.js";
export { type Audit, auditRack, findingScenarios } from "./audit-rack.js";
export type { AuditFinding, AuditReport, FailureReport } from "./audit-report.js";
export { USUAL } from "./conditions.js";
export { cycleMoments, momentCount } from "./cycle-moments.js";
export {
  describeGuesses,
  describeTotals,
  failureTable,
  type FindingGroup,
  groupFindings,
  mendLines,
  spreadOf,
} from "./describe-audit.js";
export type { Experiment, Observations, Outcome, Trial } from "./experiment.js";
export { Laboratory } from "./laboratory.js";
export { type PlanChanges, withChanges } from "./mends/draft.js";
export { mendFileText } from "./mends/mend-file.js";
export { type MendedAudit, withMends } from "./mends/try-mends.js";
export { addressOf, describeFailure, ladderName, roughly } from "./names.js";
export { keysUnder, rackKeys, rackReference, type RackSource } from "./rack-keys.js";
export { RECOVERY_MS, recoveryTest, roundSteps, runningStep } from "./recovery.js";
export { zeroedPoint } from "./showing-scenario.js";
export { rackAfter, type SteadyState, withoutAbsentModules } from "./steady-state.js";
export { stillCoils } from "./still-coils.js";
export type { ExperimentRunner } from "./try-versions.js";
export { isCabled } from "./unjudged.js";
export { WEAKNESS_CODES, type WeaknessCode } from "./weakness-codes.js";
export { valueAt } from "./write-watch.js";
