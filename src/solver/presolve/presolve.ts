import { chain, type Problem, type Reduction } from "../problem.js";
import { T } from "../tune.js";
import { dropRows } from "./drop-rows.js";
import { substitute } from "./substitute.js";

const MAX_ROUNDS = 4;
/** A round costs a good part of an iteration, so another follows only if this share of the variables went. */
const WORTHWHILE = 0.05;

export function presolve(problem: Problem): Reduction {
  let reduction = dropRows(problem);
  for (let round = 0; round < T("rounds", MAX_ROUNDS); round++) {
    const before = reduction.problem.q.length;
    reduction = chain(reduction, substitute);
    const removed = before - reduction.problem.q.length;
    if (removed > 0) reduction = chain(reduction, dropRows);
    if (removed <= WORTHWHILE * before) break;
  }
  return reduction;
}
