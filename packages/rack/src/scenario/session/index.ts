export { type Mark, Notebook } from "./notebook.js";
export {
  isScenarioName,
  type SavedSession,
  saveSession,
  SCENARIO_ENDING,
  scenarioPath,
} from "./save-session.js";
export { play, type StepEntry } from "../script.js";
