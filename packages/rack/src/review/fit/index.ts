export { describeFit } from "./describe-fit.js";
export { fitModule } from "./fit-module.js";
