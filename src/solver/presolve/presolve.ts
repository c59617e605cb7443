import type { Stage } from "../problem.js";
import type { int, real } from "../sparse/portable/platform.js";
import { dropRows } from "./drop-rows.js";
import { substitute } from "./substitute.js";

const MAX_ROUNDS: int = 4;
/** A round costs a good part of an iteration, so another follows only if this share of the variables went. */
const WORTHWHILE: real = 0.05;

export function presolve(given: Stage): Stage {
  let stage = dropRows(given);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const before = stage.problem.q.length;
    stage = substitute(stage);
    const removed = before - stage.problem.q.length;
    if (removed > 0) stage = dropRows(stage);
    if (removed <= WORTHWHILE * before) break;
  }
  return stage;
}
