// A dense interior-point method in fixed point of any length, for small problems whose primal and dual are both
// strictly feasible. It follows the central path of the homogeneous self-dual embedding
//   E'v + G'z = cτ,  Ex + fτ = 0,  Gx + gτ = s,  c'x + f'v + g'z + κ = 0
// with Nesterov–Todd scaling and Mehrotra's correction. The pair (τ, κ) is treated as one more cone.
import type { System } from "../../checker/system.js";
import type { Rational } from "../../exact/rational.js";
import type { Budget } from "../budget.js";
import { addScaled, determinant, type Fixed, jordan, jordanDivide, log2, negated, Scaling, wideDot } from "./fixed.js";
import {
  addTransposed,
  blockAt,
  type Direction,
  type FixedSystem,
  fixedSystem,
  independentPart,
  NewtonSystem,
} from "./newton.js";
import { type Approximation, type Iterate, startingPoint } from "./start.js";

const STEP_FRACTION = 0.999999;
/** No eigenvalue of s ∘ z may fall below this part of their mean. */
const CENTRALITY = 0.01;

const last = (blocks: readonly Fixed[]): bigint => blocks[blocks.length - 1][0];
const fraction = (value: number, bits: bigint): bigint => BigInt(Math.round(value * 2 ** 50)) << (bits - 50n);

/** μ, with twice the fractional bits. */
function complementarity({ s, z }: Iterate): bigint {
  return s.reduce((sum, block, k) => sum + wideDot(block, z[k]), 0n) / BigInt(s.length);
}

/** The scaled point is well centred, so lengths of steps from it can be found in doubles. */
function stepLength(lambda: readonly Fixed[], step: Iterate, centrality: number, longest: number): number {
  const shift = BigInt(Math.max(0, Math.round(log2(lambda[0][0])) - 60));
  const [base, ds, dz] = [lambda, step.s, step.z].map((blocks) =>
    blocks.map((block) => block.map((value) => Number(value >> shift))),
  );
  const acceptable = (length: number): boolean => {
    let [sum, least] = [0, Number.POSITIVE_INFINITY];
    for (let k = 0; k < base.length; k++) {
      const [s0, z0] = [base[k][0] + length * ds[k][0], base[k][0] + length * dz[k][0]];
      let [sDet, zDet, inner] = [s0 * s0, z0 * z0, s0 * z0];
      for (let i = 1; i < base[k].length; i++) {
        const [s, z] = [base[k][i] + length * ds[k][i], base[k][i] + length * dz[k][i]];
        sDet -= s * s;
        zDet -= z * z;
        inner += s * z;
      }
      if (!(s0 > 0 && z0 > 0 && sDet > 0 && zDet > 0)) return false;
      sum += inner;
      least = Math.min(least, inner - Math.sqrt(Math.max(0, inner * inner - sDet * zDet)));
    }
    return least >= (centrality * sum) / base.length;
  };
  let length = longest;
  for (let cut = 1e-6; length > 1e-9 && !acceptable(length); cut = Math.min(2 * cut, 0.1)) length *= 1 - cut;
  return length;
}

/** Returns the solver for a step that removes the part `eta` of the residuals and has W⁻¹Δs + WΔz = q. */
function stepSolver(data: FixedSystem, point: Iterate, scalings: readonly Scaling[], budget: Budget) {
  const { bits, costs, equations, cones } = data;
  const [tau, kappa, corner] = [last(point.z), last(point.s), scalings[cones.length]];
  const newton = new NewtonSystem(data, scalings, budget);
  const gapOf = ({ x, v, z }: Direction, blocks = newton.scaled): bigint =>
    blocks.reduce(
      (sum, block, k) => sum + wideDot(block.constants, z[k]),
      wideDot(costs, x) + wideDot(equations.constants, v),
    ) >> bits;
  const scaledCosts = costs.map((value) => -(value * tau) >> bits);
  const dualResidual = addTransposed(scaledCosts, [equations, ...cones], [point.v, ...point.z], bits);
  const equationResidual = blockAt(equations, point.x, tau, bits);
  const coneResiduals = cones.map((block, k) =>
    scalings[k].invert(blockAt(block, point.x, tau, bits).map((value, i) => value - point.s[k][i])),
  );
  const gapResidual = gapOf(point, cones) + kappa;
  const perTau = newton.solve(
    negated(costs),
    negated(equations.constants),
    newton.scaled.map((block) => negated(block.constants)),
  );
  const slope = gapOf(perTau) - (kappa << bits) / tau;
  return (eta: bigint, q: readonly Fixed[]): Iterate => {
    const rest = newton.solve(
      dualResidual.map((value) => (eta * value) >> bits),
      equationResidual.map((value) => (-eta * value) >> bits),
      coneResiduals.map((residual, k) => addScaled(q[k], -eta, residual, bits)),
    );
    const dTau = (-eta * gapResidual - ((gapOf(rest) + corner.apply(q[cones.length])[0]) << bits)) / slope;
    const z = [...rest.z.map((block, k) => addScaled(block, dTau, perTau.z[k], bits)), corner.apply([dTau])];
    const s = z.map((block, k) => block.map((value, i) => q[k][i] - value));
    return { x: addScaled(rest.x, dTau, perTau.x, bits), v: addScaled(rest.v, dTau, perTau.v, bits), s, z };
  };
}

/** One iteration, or undefined if it makes no progress. */
function advance(data: FixedSystem, point: Iterate, budget: Budget): Iterate | undefined {
  const { bits } = data;
  const one = 1n << bits;
  const scalings = point.s.map((s, k) => new Scaling(s, point.z[k], bits));
  const lambda = point.z.map((z, k) => scalings[k].apply(z));
  const solve = stepSolver(data, point, scalings, budget);
  const affine = solve(one, lambda.map(negated));
  const reach = stepLength(lambda, affine, 0, 1);
  const mu = complementarity(point) >> bits;
  const attempt = (centring: number, corrected: boolean) => {
    const sigma = fraction(centring, bits);
    const q = lambda.map((block, k) => {
      const target = corrected ? negated(jordan(affine.s[k], affine.z[k], bits)) : block.map(() => 0n);
      target[0] += (sigma * mu) >> bits;
      return jordanDivide(block, target, bits).map((value, i) => value - block[i]);
    });
    const step = solve(one - sigma, q);
    return { step, length: stepLength(lambda, step, CENTRALITY, STEP_FRACTION) };
  };
  let { step, length } = attempt((1 - reach) ** 3, true);
  if (length < 0.1) ({ step, length } = attempt(0.7, false));
  if (length <= 1e-9) return undefined;
  const alpha = fraction(length, bits);
  const next = {
    x: addScaled(point.x, alpha, step.x, bits),
    v: addScaled(point.v, alpha, step.v, bits),
    s: point.s.map((s, k) => addScaled(s, alpha, scalings[k].apply(step.s[k]), bits)),
    z: point.z.map((z, k) => addScaled(z, alpha, scalings[k].invert(step.z[k]), bits)),
  };
  return [...next.s, ...next.z].every((block) => block[0] > 0n && determinant(block) > 0n) ? next : undefined;
}

function scatter(values: Fixed, places: readonly number[], size: number): bigint[] {
  const full = new Array<bigint>(size).fill(0n);
  for (const [k, place] of places.entries()) full[place] = values[k];
  return full;
}

function lengthened({ x, v, s, z }: Iterate, more: bigint): Iterate {
  const longer = (values: Fixed): bigint[] => values.map((value) => value << more);
  return { x: longer(x), v: longer(v), s: s.map(longer), z: z.map(longer) };
}

/**
 * Points of the path at which μ = 2^−level, for each level in turn. `height` is the length of the data in bits.
 * Where the path is lost, the next level starts afresh.
 */
export function* precisePath(
  system: System<Rational>,
  { levels, height, warm }: { levels: readonly number[]; height: number; warm?: Approximation },
  budget: Budget,
): Generator<Approximation> {
  const kept = independentPart(system, budget);
  let reached: { point: Iterate; bits: bigint } | undefined;
  for (const level of levels) {
    // The normal matrix has a condition of about 1/μ², times that of the data squared.
    const bits = BigInt(Math.ceil(2.5 * level) + 2 * Math.min(height, level) + 64);
    const data = fixedSystem(system, kept, bits);
    let point = reached
      ? lengthened(reached.point, bits - reached.bits)
      : startingPoint(data, level === levels[0] ? warm : undefined, budget);
    let next: Iterate | undefined = point;
    for (let count = 0; next && log2(complementarity(point)) > 2 * Number(bits) - level; count++) {
      next = count < 4 * level ? advance(data, point, budget) : undefined;
      point = next ?? point;
    }
    reached = next && { point, bits };
    yield {
      x: scatter(point.x, kept.variables, system.size),
      v: scatter(point.v, kept.equations, system.equations.length),
      s: point.s.slice(0, -1),
      z: point.z.slice(0, -1),
      scale: last(point.z),
      accuracy: 2 * log2(last(point.z)) - log2(complementarity(point)),
    };
  }
}
