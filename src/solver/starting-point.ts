import type { Side } from "./cones/cone.js";
import type { ProductCone } from "./cones/product.js";
import { type KktSystem, KktVector } from "./newton/kkt.js";
import { createPoint, dividedPoint, type Point, type Problem } from "./problem.js";
import { T } from "./tune.js";
import { addScaled, dot, setScaled } from "./vectors.js";

const LEAST_SQUARES = { primal: 1e-8, dual: 1e-8 };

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
  const far = farRows(problem, cones);
  const weighted = dividedPoint(unit, 1);
  for (const i of far) weighted.z[i] = 1 / problem.b[i] ** 2;
  if (!cones.updateScaling(weighted) || !system.factor(LEAST_SQUARES)) return unit;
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

  const e = unit.s.slice();
  for (const i of far) e[i] = point.s[i] = point.z[i] = 0;
  const depthOutside = (side: Side) => 1 / cones.maxStep(unit[side], point[side], 1e6, side);
  addScaled(point.s, T("push", 1.5) * depthOutside("s"), e);
  addScaled(point.z, T("push", 1.5) * depthOutside("z"), e);
  const product = dot(point.s, point.z);
  const sShift = Math.max(T("minShift", 0.3), (0.5 * product) / dot(e, point.z) || 0);
  const zShift = Math.max(T("minShift", 0.3), (0.5 * product) / dot(e, point.s) || 0);
  addScaled(point.s, sShift, e);
  addScaled(point.z, zShift, e);
  const mu = dot(point.s, point.z) / (cones.degree - far.length) || 1;
  for (const i of far) {
    point.s[i] = problem.b[i] + sShift;
    point.z[i] = mu / point.s[i];
  }
  point.kappa = T("kappa", 1) * mu;
  return Number.isFinite(point.kappa) ? point : unit;
}

/** The inequalities with so large a right-hand side that it probably stands for "no bound". */
function farRows({ b }: Problem, cones: ProductCone): number[] {
  const rows: number[] = [];
  const far = T("far", 1e5);
  for (const { layout } of cones.batches) {
    if (layout.kind === "nonnegative") for (let i = layout.start; i < layout.end; i++) if (b[i] > far) rows.push(i);
  }
  return rows;
}
