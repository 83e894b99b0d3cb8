export {
  type Drafter,
  drafterOf,
  type DraftScenario,
  type SuiteBasis,
  type SuitePart,
} from "./draft-scenarios.js";
export { OWN_FILES } from "./find-flaws.js";
export { ownProject } from "./own-project.js";
