export { type FlawFinder, flawOf, OWN_FILES, planOf, type UnwrittenRack } from "./find-flaws.js";
export { ownProject } from "./own-project.js";
