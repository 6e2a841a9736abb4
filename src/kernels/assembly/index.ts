export { halve, peaks, swirlAndStrain } from "./candidates";
export { findCells } from "./cells";
export { boxSums, directions, gamma1, gamma2, meanValue } from "./gamma";
export { gradientCriterion } from "./gradient";
export { meanSpread, medianTest } from "./median";
export {
  squaredLengths,
  subtractAtPoints,
  subtractFromPlane,
  subtractScaled,
  weightedProducts,
} from "./model";
export { meanSquareDifference, ringSums } from "./rings";
export { volumeCriterion } from "./volume";
