export {
  cuts,
  endSteps,
  type Failure,
  failureSteps,
  listFailures,
  restartsModule,
  sameFailure,
  startSteps,
  stopsSlot,
} from "./failures.js";
