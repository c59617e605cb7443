import { CANCELLATION, RowBuilder, rowDot, rowLength } from "../matrix.js";
import { createPoint, type Point, type Problem, type Reduction, unchanged } from "../problem.js";
import { findParallelRows, type ParallelRows } from "./parallel-rows.js";
import { Row, remainingCones, remainingRows, rowKinds } from "./row-kinds.js";

/** Two opposite inequalities that leave no room between them. The first stays, as an equality. */
interface Pinch {
  readonly kept: number;
  readonly dropped: number;
  /** The dropped row over the kept one, which is negative. */
  readonly ratio: number;
}

/**
 * Drops the empty rows that hold and the rows that a parallel row implies, and joins opposite inequalities that meet.
 * Rows that contradict each other stay, so that the solver finds the ray.
 */
export function dropRows(problem: Problem): Reduction {
  const { A, b } = problem;
  const kinds = rowKinds(problem.cones, b.length);
  const pinches = dropImplied(b, kinds, findParallelRows(A, kinds));
  for (let i = 0; i < b.length; i++) {
    if (kinds[i] === Row.curved || rowLength(A, i) > 0) continue;
    if (kinds[i] === Row.equality ? b[i] === 0 : b[i] >= 0) kinds[i] = Row.dropped;
  }
  const source = remainingRows(kinds);
  if (source.length === b.length) return unchanged(problem);

  const rows = new RowBuilder(source.length, A.columns, A.values.length);
  const rhs = new Float64Array(source.length);
  for (let i = 0; i < source.length; i++) {
    rows.addRow(A, source[i], 1);
    rhs[rows.endRow()] = b[source[i]];
  }

  const restore = (point: Point): Point => {
    const original = createPoint(problem, point.tau);
    const { x, s, z, tau } = original;
    x.set(point.x);
    for (let i = 0; i < source.length; i++) {
      s[source[i]] = point.s[i];
      z[source[i]] = point.z[i];
    }
    const before = rowKinds(problem.cones, b.length);
    for (let i = 0; i < b.length; i++) {
      if (kinds[i] === Row.dropped && before[i] === Row.inequality) s[i] = Math.max(0, b[i] * tau - rowDot(A, i, x));
    }
    for (const { kept, dropped, ratio } of pinches) {
      if (z[kept] >= 0) continue;
      z[dropped] = z[kept] / ratio;
      z[kept] = 0;
    }
    return original;
  };
  const { P, q, constant } = problem;
  return {
    problem: { P, q, constant, A: rows.finish(), b: rhs, cones: remainingCones(problem.cones, kinds) },
    restore,
  };
}

/** Reads each row as a bound on its leader's value, and keeps of each family one equality or the two tightest bounds. */
function dropImplied(b: Float64Array, kinds: Uint8Array, { leader, ratio }: ParallelRows): Pinch[] {
  const equality = new Int32Array(b.length).fill(-1);
  const upper = equality.slice();
  const lower = equality.slice();
  /** The slack of a row when another of its family is tight. */
  const slack = (row: number, tight: number) => {
    const difference = b[row] - (b[tight] * ratio[row]) / ratio[tight];
    return Math.abs(difference) <= CANCELLATION * Math.abs(b[row]) ? 0 : difference;
  };
  for (let i = 0; i < b.length; i++) {
    if (kinds[i] === Row.curved) continue;
    const best = kinds[i] === Row.equality ? equality : ratio[i] > 0 ? upper : lower;
    const rival = best[leader[i]];
    if (rival < 0) best[leader[i]] = i;
    else if (kinds[i] === Row.equality) {
      if (slack(i, rival) === 0) kinds[i] = Row.dropped;
    } else if (slack(i, rival) >= 0) kinds[i] = Row.dropped;
    else {
      kinds[rival] = Row.dropped;
      best[leader[i]] = i;
    }
  }

  const pinches: Pinch[] = [];
  for (let family = 0; family < b.length; family++) {
    const above = upper[family];
    const below = lower[family];
    if (equality[family] >= 0) {
      if (above >= 0 && slack(above, equality[family]) >= 0) kinds[above] = Row.dropped;
      if (below >= 0 && slack(below, equality[family]) >= 0) kinds[below] = Row.dropped;
    } else if (above >= 0 && below >= 0 && slack(below, above) === 0) {
      kinds[above] = Row.equality;
      kinds[below] = Row.dropped;
      pinches.push({ kept: above, dropped: below, ratio: ratio[below] / ratio[above] });
    }
  }
  return pinches;
}
