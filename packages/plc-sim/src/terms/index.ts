export { countCases, Evaluator, tryEveryCase } from "./evaluator.js";
export { add, atMost, bitOf, eachBit, least, less, multiply, quotient, subtract } from "./integers.js";
export { all, and, any, choose, differ, not, or, same } from "./logic.js";
export { fromHalves, realAtMost, realEqual, realLess } from "./reals.js";
export { readValues, smtText } from "./smt-text.js";
export {
  argsOf,
  between,
  BOOL,
  constant,
  FALSE,
  Space,
  type Term,
  TooManyTerms,
  TRUE,
  WORD,
} from "./term.js";
export { partsInOrder, rewriter, substitution, variablesIn } from "./walk.js";
