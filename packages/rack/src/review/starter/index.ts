export { OWN_FILES, ownProject } from "./own-project.js";
