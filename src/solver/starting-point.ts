import type { ProductCone } from "./cones/product.js";
import { type KktSystem, KktVector, type Regularisation } from "./newton/kkt.js";
import { copyPoint, createPoint, type Point, type Problem } from "./problem.js";
import { T } from "./tune.js";
import { addScaled, dot, setScaled } from "./vectors.js";

const LEAST_SQUARES: Regularisation = { primal: 1e-8, dual: 1e-8, relative: 0 };

/** x = 0 and s = z = e: exactly central, and blind to the data. */
export function unitPoint(problem: Problem, cones: ProductCone): Point {
  const point = createPoint(problem);
  cones.writeUnit(point.s);
  cones.writeUnit(point.z);
  point.kappa = 1;
  return point;
}

/** Mehrotra's start: the least s and z that meet the equations, moved into the cones until their products are balanced. */
export function leastSquaresPoint(problem: Problem, cones: ProductCone, system: KktSystem): Point {
  const unit = unitPoint(problem, cones);
  if (!cones.updateScaling(unit) || !system.factor(LEAST_SQUARES)) return unit;
  const point = createPoint(problem);
  const rhs = new KktVector(problem);
  const solution = new KktVector(problem);
  const quadratic = problem.P.values.length > 0;
  rhs.z.set(problem.b);
  if (quadratic) setScaled(rhs.x, -1, problem.q);
  system.solve(rhs, solution);
  point.x.set(solution.x);
  setScaled(point.s, -1, solution.hz);
  if (!quadratic) {
    rhs.z.fill(0);
    setScaled(rhs.x, -1, problem.q);
    system.solve(rhs, solution);
  }
  point.z.set(solution.z);
  point.kappa = 1;
  if (cones.degree === 0) return point;

  const e = unit.s;
  const probe = createPoint(problem);
  const depthOutside = (side: "s" | "z") => {
    copyPoint(probe, unit);
    probe[side].set(point[side]);
    return 1 / cones.maxStep(unit, probe, 1e6);
  };
  addScaled(point.s, T("push", 1.5) * depthOutside("s"), e);
  addScaled(point.z, T("push", 1.5) * depthOutside("z"), e);
  const product = dot(point.s, point.z);
  const sShift = Math.max(T("minShift", 1), (0.5 * product) / dot(e, point.z));
  const zShift = Math.max(T("minShift", 1), (0.5 * product) / dot(e, point.s));
  addScaled(point.s, sShift, e);
  addScaled(point.z, zShift, e);
  point.kappa = (T("kappa", 1) * dot(point.s, point.z)) / cones.degree;
  return Number.isFinite(point.kappa) ? point : unit;
}
