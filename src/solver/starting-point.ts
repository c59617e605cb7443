import { Side } from "./cones/cone.js";
import { ConeKind } from "./cones/list.js";
import type { ProductCone } from "./cones/product.js";
import type { KktSystem } from "./newton/kkt.js";
import { KktSolution, KktVector } from "./newton/kkt-vector.js";
import type { Regularisation } from "./newton/regularisation.js";
import { createPoint, type Point, type Problem } from "./problem.js";
import { type Ints, newInts, type Reals, type real, shortened } from "./sparse/portable/platform.js";
import { addScaled, assign, dot, setScaled } from "./vectors.js";

/** A scaled right-hand side above this probably stands for "no bound". */
const FAR: real = 1e5;
/** A point outside the cone moves by this many times its distance, and then by at least `LEAST_SHIFT`. */
const OVERSHOOT: real = 1.5;
const LEAST_SHIFT: real = 0.3;

/** x = 0 and s = z = e: exactly central, and blind to the data. */
export function unitPoint(problem: Problem, cones: ProductCone): Point {
  const point = createPoint(problem);
  cones.writeUnit(point.s);
  cones.writeUnit(point.z);
  point.kappa = 1;
  return point;
}

/**
 * Mehrotra's start: the least s and z that meet the equations, moved into the cones until their products are balanced.
 * Far bounds would drag the point towards them, so they take no part and start as they will probably end: inactive.
 */
export function leastSquaresPoint(
  problem: Problem,
  cones: ProductCone,
  system: KktSystem,
  regularisation: Regularisation,
): Point {
  const b = problem.b;
  const far = farRows(problem);
  const point = unitPoint(problem, cones);
  for (let k = 0; k < far.length; k++) point.z[far[k]] = 1 / (b[far[k]] * b[far[k]]);
  cones.updateScaling(point);
  if (!system.factor(regularisation)) return unitPoint(problem, cones);
  fitEquations(problem, system, point);
  if (cones.degree === 0) return point;

  const unit = unitPoint(problem, cones);
  for (let k = 0; k < far.length; k++) {
    point.s[far[k]] = 0;
    point.z[far[k]] = 0;
  }
  const sDepth = 1 / cones.maxStep(unit.s, point.s, 1e6, Side.Primal);
  const zDepth = 1 / cones.maxStep(unit.z, point.z, 1e6, Side.Dual);
  for (let k = 0; k < far.length; k++) unit.s[far[k]] = 0;
  moveInside(point, unit.s, sDepth, zDepth);

  const mu: real = cones.degree > far.length ? dot(point.s, point.z) / (cones.degree - far.length) : 1;
  for (let k = 0; k < far.length; k++) {
    point.s[far[k]] = b[far[k]];
    point.z[far[k]] = mu / b[far[k]];
  }
  point.kappa = mu;
  return mu > 0 && mu < Infinity ? point : unitPoint(problem, cones);
}

function farRows(problem: Problem): Ints {
  const cones = problem.cones;
  const rows = newInts(problem.b.length);
  let count = 0;
  for (let c = 0; c < cones.count; c++) {
    if (cones.kind[c] !== ConeKind.Nonnegative) continue;
    for (let i = cones.start[c]; i < cones.start[c + 1]; i++) if (problem.b[i] > FAR) rows[count++] = i;
  }
  return shortened(rows, count);
}

/** With a linear objective the primal and the dual equations are fitted apart; P couples them. */
function fitEquations(problem: Problem, system: KktSystem, point: Point): void {
  const primalRhs = new KktVector(problem);
  const dualRhs = new KktVector(problem);
  const primal = new KktSolution(problem);
  const dual = new KktSolution(problem);
  assign(primalRhs.z, problem.b);
  setScaled(dualRhs.x, -1, problem.q);
  system.solvePair(primalRhs, dualRhs, primal, dual);
  const coupled = problem.P.values.length > 0;
  if (coupled) primal.addSolution(1, dual);
  assign(point.x, primal.x);
  setScaled(point.s, -1, primal.hz);
  assign(point.z, coupled ? primal.z : dual.z);
}

/** The depths are the multiples of e that bring s and z to the boundary. */
function moveInside(point: Point, e: Reals, sDepth: real, zDepth: real): void {
  addScaled(point.s, OVERSHOOT * sDepth, e);
  addScaled(point.z, OVERSHOOT * zDepth, e);
  const half = dot(point.s, point.z) / 2;
  const sShift = half > 0 ? half / dot(e, point.z) : 0;
  const zShift = half > 0 ? half / dot(e, point.s) : 0;
  addScaled(point.s, Math.max(sShift, LEAST_SHIFT), e);
  addScaled(point.z, Math.max(zShift, LEAST_SHIFT), e);
}
