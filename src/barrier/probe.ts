// The worst direction at one point, for each inequality that a barrier must meet.
import { EigenvalueDecomposition } from "ml-matrix";
import type { Random } from "../exact/random.js";
import { distanceToBoundary, moved, scaled, type Vector } from "./domain.js";
import type { BarrierProperty, Evaluator } from "./problem.js";

/** A point and a direction. The property is violated there, as far as doubles can tell, if the ratio is above 1. */
export interface Candidate {
  readonly property: BarrierProperty;
  readonly ratio: number;
  readonly point: Vector;
  readonly direction: Vector;
}

/** A point with axes along which the Hessian is the identity, so that they span the barrier's own unit ball. */
export interface Frame {
  readonly point: Vector;
  /** From the least curved to the most. */
  readonly axes: readonly Vector[];
  /** The least eigenvalue of the Hessian, once its diagonal is scaled to ±1. */
  readonly leastCurvature: number;
}

/** Eigenvalues of the scaled Hessian below this are rounding errors. */
const FLAT = 1e-14;
const POWER_STEPS = 6;

/** By polarisation of second derivatives along lines. Undefined if they are out of the range of doubles. */
export function frameAt(f: Evaluator<number>, point: Vector): Frame | undefined {
  const curvature = (i: number, a: number, j = i, b = 0): number => {
    const h = point.map(() => 0);
    h[i] += a;
    h[j] += b;
    return f.along(point, h)[2];
  };
  const diagonal = point.map((_, i) => curvature(i, 1));
  const units = diagonal.map((entry) => (entry === 0 ? 1 : Math.abs(entry) ** -0.5));
  if (!units.every((unit) => unit > 1e-30 && unit < 1e30)) return undefined;
  const hessian = diagonal.map((entry) => point.map(() => Math.sign(entry)));
  for (let i = 0; i < point.length; i++) {
    for (let j = 0; j < i; j++) {
      hessian[i][j] = hessian[j][i] = (curvature(i, units[i], j, units[j]) - hessian[i][i] - hessian[j][j]) / 2;
      if (!Number.isFinite(hessian[i][j])) return undefined;
    }
  }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(hessian, { assumeSymmetric: true });
  const axes = realEigenvalues.map((eigenvalue, k) =>
    units.map((unit, i) => (unit * eigenvectorMatrix.get(i, k)) / Math.sqrt(Math.max(Math.abs(eigenvalue), FLAT))),
  );
  return { point, axes, leastCurvature: realEigenvalues[0] };
}

/** The direction of unit length in the frame whose coordinates are proportional to the weights. */
function combine({ point, axes }: Frame, weights: Vector): Vector {
  const length = Math.hypot(...weights) || 1;
  return axes.reduce((total, axis, k) => moved(total, weights[k] / length, axis), scaled(0, point));
}

export function randomDirection(frame: Frame, random: Random): Vector {
  return combine(
    frame,
    frame.axes.map(() => random.normal()),
  );
}

type Probe = (
  f: Evaluator<number>,
  frame: Frame,
  random: Random,
  hint?: Vector,
) => Omit<Candidate, "property" | "point">;

/** A quotient in which curvature that is lost in rounding counts as a little, not as none. */
const over = (top: number, curvature: number, exponent = 1): number => top / Math.max(curvature, 1e-6) ** exponent;

const convexity: Probe = (f, { point, axes, leastCurvature }) => {
  const isConcave = leastCurvature < -FLAT && f.along(point, axes[0])[2] < -0.5;
  return { ratio: isConcave ? 1 - leastCurvature : 0, direction: axes[0] };
};

/** The power method for the cubic form D³F on the unit sphere; its gradient is taken by central differences. */
const selfConcordance: Probe = (f, frame, random, hint) => {
  const third = (h: Vector): number => f.along(frame.point, h)[3];
  let direction = hint ?? randomDirection(frame, random);
  let best = { ratio: 0, direction };
  for (let step = 0; ; step++) {
    const [, , curvature, change] = f.along(frame.point, direction);
    const ratio = over(Math.abs(change) / 2, curvature, 1.5);
    if (ratio > best.ratio) best = { ratio, direction };
    if (step === POWER_STEPS) return best;
    const slopes = frame.axes.map((axis) => third(moved(direction, 1e-3, axis)) - third(moved(direction, -1e-3, axis)));
    direction = combine(frame, slopes);
  }
};

/** DF[h]² / D²F[h, h] is largest along the Newton direction. */
const parameter: Probe = (f, frame) => {
  const slopes = frame.axes.map((axis) => f.along(frame.point, axis)[1]);
  const direction = combine(frame, slopes);
  const [, slope, curvature] = f.along(frame.point, direction);
  return { ratio: over(slope ** 2 / f.parameter, curvature), direction };
};

/** Heads for the slack that is nearest in the barrier's norm; the ratio is 1 over the distance in that norm. */
const boundary: Probe = (f, frame) => {
  const { point, axes } = frame;
  const jets = axes.map((axis) => f.slacksAlong(point, axis));
  const descents = f.slacks(point).map((slack, j) => jets.map((along) => -along[j][1] / slack));
  const rates = descents.map((descent) => Math.hypot(...descent) || 0);
  const steepest = descents[rates.indexOf(Math.max(...rates))] ?? scaled(0, point);
  const heading = combine(frame, steepest);
  const distance = distanceToBoundary(f, point, heading);
  const length = Math.sqrt(Math.max(f.along(point, heading)[2], 1e-6));
  // A step that ends outside, yet is shorter than 1 if the boundary is nearer than that.
  const step = Math.min(2 * distance, (distance + 1 / length) / 2);
  return { ratio: 1 / (distance * length), direction: scaled(step, heading) };
};

const PROBES = { convexity, "self-concordance": selfConcordance, parameter, boundary };
export type LocalProperty = keyof typeof PROBES;

/** `hint` is a direction that did well at a point nearby. */
export function probe(
  property: LocalProperty,
  f: Evaluator<number>,
  frame: Frame,
  random: Random,
  hint?: Vector,
): Candidate {
  const { ratio, direction } = PROBES[property](f, frame, random, hint);
  const isUsable = Number.isFinite(ratio) && direction.every(Number.isFinite);
  return { property, point: frame.point, direction, ratio: isUsable ? ratio : 0 };
}
