export { analyse, countNonzeros, factorise, solve, solveRefined } from "../portable/system.js";
export { newInts, newReals, resetHeap } from "./platform.js";
