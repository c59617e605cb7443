// The search for a proof. A side is reduced until it has an interior and relaxed until its dual has one; what is left
// is well-posed, and has the side's value.
import type { PartProof, SideProof } from "../checker/certificate.js";
import { isRegular } from "../checker/facts.js";
import { dualOf, levelSet, pointOf, type System, type Vector } from "../checker/system.js";
import { isZero, type Rational } from "../exact/rational.js";
import { type Budget, share } from "./budget.js";
import { type Goal, optimize } from "./optimum.js";
import {
  measureDistance,
  pullBack,
  type Reduction,
  type Relaxation,
  reduceFaces,
  relaxDirections,
} from "./reduction.js";
import { wholeNumbers } from "./rounding.js";

type Exact = Vector<Rational>;
type Proof = SideProof<Rational>;

const distinct = (first: Exact, second: Exact): Exact[] =>
  first.every((value, k) => value.equals(second[k])) ? [first] : [first, second];

function proveFeasibility(system: System<Rational>, { faces, inner, refutation }: Reduction, budget: Budget): Proof {
  if (inner) return { faces, points: [inner] };
  if (!refutation || faces.length === 0) return { faces, refutation };
  const { directions, point, refutation: direct } = measureDistance(system, budget);
  if (direct) return { refutation: wholeNumbers(direct) };
  return { faces, refutation, nearlyFeasible: point && { directions, point } };
}

/** An optimal point, or a proof that there is none. An optimal `bound` is the first face of the level set. */
function proveAttainment(reduced: System<Rational>, value: Rational, bound: Exact, budget: Budget) {
  const { faces, inner, refutation } = reduceFaces(levelSet(reduced, value), budget, [bound]);
  return { optimum: inner, unattained: refutation && { faces, refutation } };
}

/** Adds the steps about the value of a feasible side. Returns its best bound, as a point of the reduced dual. */
function proveValue(proof: Proof, inner: Exact, relaxation: Relaxation, goal: Goal, budget: Budget): Exact | undefined {
  const { directions, systems, ray, dualInner } = relaxation;
  if (ray) Object.assign(proof, { directions, ray });
  if (!dualInner) return undefined;
  const relaxed = systems[directions.length];
  const { point, bound } = optimize(relaxed, { point: inner, bound: dualInner }, goal, budget);
  const value = pointOf(relaxed, point).objective;
  const exact = isZero(value.add(pointOf(dualOf(relaxed), bound).objective));
  const pulled = wholeNumbers(pullBack(relaxation, bound));
  proof.bounds = exact ? [bound] : distinct(dualInner, bound);
  if (directions.length === 0) {
    proof.points = distinct(inner, point);
    return pulled;
  }
  Object.assign(proof, { directions, limit: point });
  if (!exact) return pulled;
  const { optimum, unattained } = proveAttainment(systems[0], value, pulled, budget);
  proof.unattained = unattained;
  // With an optimal point in hand, the way to infinity need not be told.
  if (optimum)
    Object.assign(proof, { points: distinct(inner, optimum), bounds: [pulled], directions: [], limit: undefined });
  return pulled;
}

export function provePair(system: System<Rational>, goal: Goal, budget: Budget): PartProof<Rational> {
  const systems = [system, dualOf(system)];
  const reductions = systems.map((side, i) => reduceFaces(side, share(budget, i === 0 ? 0.4 : 0.6)));
  const proofs = systems.map((side, i) => proveFeasibility(side, reductions[i], share(budget, 0.5)));
  const [primal, dual] = proofs;
  const strict = reductions.map(({ faces, inner }) => (faces.length === 0 ? inner : undefined));
  for (const [i, { system: reduced, inner }] of reductions.entries()) {
    if (!inner) continue;
    const regular = isRegular(systems[i], pointOf(systems[i], inner));
    const time = i === 0 && !regular ? share(budget, 0.6) : budget;
    const wellPosed = i === 0 && strict[0] && strict[1];
    const relaxation = wellPosed
      ? { directions: [], systems: [system], dualInner: strict[1] }
      : relaxDirections(reduced, time);
    const bound = proveValue(proofs[i], inner, relaxation, goal, time);
    if (i === 1 || !regular) continue;
    // Strong duality now gives the dual's value. With no faces, the bound is a point of the dual itself.
    if (bound && strict[0]) {
      dual.points = dual.points ? distinct(dual.points[0], bound) : [bound];
      if (wellPosed || primal.bounds?.length === 1) primal.bounds = [];
    }
    break;
  }
  return { primal, dual };
}
