export {
  cuts,
  endSteps,
  type Failure,
  failureSteps,
  listFailures,
  octalDigits,
  restartsModule,
  sameFailure,
  startSteps,
  stopsSlot,
} from "./failures.js";
