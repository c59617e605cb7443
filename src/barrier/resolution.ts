import { toNumber } from "../exact/rational.js";
import type { Vector } from "./domain.js";
import type { Operations } from "./operations.js";
import type { BarrierProblem } from "./problem.js";
import { compile } from "./scalar.js";

/** A double, and a first-order bound on its rounding error in units of the machine epsilon. */
type Rounded = readonly [value: number, error: number];

const rounded = (value: number, inherited = 0): Rounded => [value, inherited + Math.abs(value)];

const ERROR_BOUNDS: Operations<Rounded> = {
  constant: (value) => rounded(toNumber(value)),
  add: ([a, da], [b, db]) => rounded(a + b, da + db),
  multiply: ([a, da], [b, db]) => rounded(a * b, da * Math.abs(b) + db * Math.abs(a)),
  power(exponent) {
    const k = toNumber(exponent);
    return ([a, da]) => rounded(a ** k, da && Math.abs(k * a ** (k - 1)) * da);
  },
  ln: ([a, da]) => rounded(Math.log(a), da / Math.abs(a)),
  abs: ([a, da]) => [Math.abs(a), da],
};

/** About nine digits must survive. */
const MOST_ERROR = 5e6;

/** Tells the points that doubles can judge from those so near the boundary that rounding would decide. */
export function resolutionTest({ barrier, slacks }: BarrierProblem): (point: Vector) => boolean {
  const bounds = compile([barrier, ...slacks], ERROR_BOUNDS);
  return (point) =>
    bounds(point.map((entry) => rounded(entry))).every(
      ([value, error], k) => !(error > MOST_ERROR * (k === 0 ? Math.max(1, Math.abs(value)) : value)),
    );
}
