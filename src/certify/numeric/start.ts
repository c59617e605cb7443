// Where the method in long integers starts: at the centre of the cones, or near a solution found in doubles.
import { integerRoot } from "../../exact/rational.js";
import type { Budget } from "../budget.js";
import { determinant, type Fixed, negated, Scaling } from "./fixed.js";
import { addTransposed, type FixedSystem, NewtonSystem } from "./newton.js";

/** Nearly optimal x and multipliers v and z, with the cones' values s, all over the denominator `scale`. */
export interface Approximation {
  readonly x: Fixed;
  readonly v: Fixed;
  readonly s: readonly Fixed[];
  readonly z: readonly Fixed[];
  readonly scale: bigint;
  /** About how many bits of the residuals and the gap are zero. */
  readonly accuracy: number;
}

/** The last entries of s and z are [κ] and [τ]. In a step they are scaled, by W⁻¹ and W. */
export type Iterate = Omit<Approximation, "scale" | "accuracy">;

/** Bits of accuracy that a warm start gives up, to leave room for its residuals. */
const RETREAT = 8;

/** The pair with the same difference s − z as the given one, and s ∘ z = μe. Here μ has twice the fractional bits. */
function centred(s: Fixed, z: Fixed, mu: bigint): [Fixed, Fixed] {
  const u = s.map((value, i) => value - z[i]);
  const norm = integerRoot(u[0] * u[0] - determinant(u), 2);
  const [high, low] = [u[0] + norm, u[0] - norm].map((value) => value + integerRoot(value * value + 4n * mu, 2));
  const own = u.map((value, i) => (i === 0 ? (high + low) / 4n : (value * (high - low)) / (4n * norm || 1n)));
  return [own, own.map((value, i) => value - u[i])];
}

export function startingPoint(data: FixedSystem, warm: Approximation | undefined, budget: Budget): Iterate {
  const { bits, costs, equations, cones } = data;
  const one = 1n << bits;
  const zeros = (values: Fixed): bigint[] => values.map(() => 0n);
  const centre = cones.map(({ constants }) => zeros(constants).with(0, one));
  if (!warm) return { x: zeros(costs), v: zeros(equations.constants), s: [...centre, [one]], z: [...centre, [one]] };
  const rescaled = (values: Fixed): bigint[] => values.map((value) => (value << bits) / warm.scale);
  const mu = one >> BigInt(Math.floor(warm.accuracy) - RETREAT);
  const pairs = warm.s.map((block, k) => centred(rescaled(block), rescaled(warm.z[k]), mu << bits));
  const [s, z] = [pairs.map(([own]) => own), pairs.map(([, own]) => own)];
  // Dependent variables and equations are gone, so x and v are fitted to s and z by least squares.
  const fit = new NewtonSystem(
    data,
    centre.map((e) => new Scaling(e, e, bits)),
    budget,
  );
  const { x } = fit.solve(
    zeros(costs),
    negated(equations.constants),
    s.map((block, k) => block.map((value, i) => value - cones[k].constants[i])),
  );
  const { v } = fit.solve(addTransposed(negated(costs), cones, z, bits), zeros(equations.constants), centre.map(zeros));
  return { x, v, s: [...s, [mu]], z: [...z, [one]] };
}
