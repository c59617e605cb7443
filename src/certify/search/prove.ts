// The search for a proof. A side is reduced until it has an interior and relaxed until its dual has one; what is left
// is well-posed, and has the side's value.
import type { PartProof, SideProof } from "../../checker/certificate.js";
import { isRegular } from "../../checker/facts.js";
import { dualOf, edgesBelow, levelSet, losesNothing, pointOf, type System, type Vector } from "../../checker/system.js";
import { isZero, type Rational } from "../../exact/rational.js";
import { type Budget, share } from "../budget.js";
import { wholeNumbers } from "../rounding/faces.js";
import { type Goal, improvePoint, optimize } from "./optimum.js";
import {
  measureDistance,
  pullBack,
  type Reduction,
  type Relaxation,
  reduceFaces,
  relaxDirections,
} from "./reduction.js";

type Exact = Vector<Rational>;
type Proof = SideProof<Rational>;

const RAISED_EFFORT = 3;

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

/** Shows, with no need of the exact value, that the optimum of the relaxed problem leads back to a feasible point. */
function findClearances(relaxed: System<Rational>, value: Rational, budget: Budget): Exact[] | undefined {
  const found: Exact[] = [];
  for (const edge of edgesBelow(relaxed, value)) {
    const { faces, refutation } = reduceFaces(edge, budget);
    if (!refutation || faces.length > 0) return undefined;
    found.push(refutation);
  }
  return found;
}

/** Adds the steps about the value of a feasible side. Returns its best bound, as a point of the reduced dual. */
function proveValue(proof: Proof, inner: Exact, relaxation: Relaxation, goal: Goal, budget: Budget): Exact | undefined {
  const { directions, systems, ray, dualInner } = relaxation;
  if (ray) Object.assign(proof, { directions, ray });
  else if (!dualInner) proof.points = distinct(inner, improvePoint(systems[0], inner, budget));
  if (!dualInner) return undefined;
  const relaxed = systems[directions.length];
  // Unless the relaxation loses nothing, attainment may be decided only by the exact value.
  const effort = losesNothing(relaxed) ? goal.effort : RAISED_EFFORT;
  const { point, bound } = optimize(relaxed, { point: inner, bound: dualInner }, { ...goal, effort }, budget);
  const value = pointOf(relaxed, point).objective;
  const exact = isZero(value.add(pointOf(dualOf(relaxed), bound).objective));
  const pulled = wholeNumbers(pullBack(relaxation, bound));
  proof.bounds = exact ? [bound] : distinct(dualInner, bound);
  if (directions.length === 0) {
    proof.points = distinct(inner, point);
    return pulled;
  }
  Object.assign(proof, { directions, limit: point });
  if (!exact) {
    if (!losesNothing(relaxed)) proof.clearances = findClearances(relaxed, value, budget);
    return pulled;
  }
  const { optimum, unattained } = proveAttainment(systems[0], value, pulled, budget);
  proof.unattained = unattained;
  // With an optimal point in hand, the way to infinity need not be told.
  if (optimum) {
    Object.assign(proof, { points: distinct(inner, optimum), bounds: [pulled], directions: [], limit: undefined });
  }
  return pulled;
}

/** Whatever steps about a system and its dual are found within the budget. */
export function provePair(system: System<Rational>, goal: Goal, budget: Budget): PartProof<Rational> {
  const dualSystem = dualOf(system);
  const first = reduceFaces(system, share(budget, 0.4));
  const second = reduceFaces(dualSystem, share(budget, 0.6));
  const primal = proveFeasibility(system, first, share(budget, 0.5));
  const dual = proveFeasibility(dualSystem, second, share(budget, 0.5));
  // By strong duality, a regular primal gives the dual's value too.
  const regular = first.inner !== undefined && isRegular(system, pointOf(system, first.inner));
  if (first.inner) {
    const time = regular || !second.inner ? budget : share(budget, 0.6);
    const wellPosed = second.inner && first.faces.length + second.faces.length === 0;
    const relaxation = wellPosed
      ? { directions: [], systems: [system], dualInner: second.inner }
      : relaxDirections(first.system, share(time, 0.6));
    const bound = proveValue(primal, first.inner, relaxation, goal, time);
    // With no faces, the bound is a point of the dual itself, and is better told as one.
    if (bound && first.faces.length === 0) {
      dual.points = second.inner ? distinct(second.inner, bound) : [bound];
      // A second bound is an inner one, which may be all that shows that the primal attains its value.
      if (wellPosed || primal.bounds?.length === 1) primal.bounds = [];
    }
  }
  if (second.inner && !regular)
    proveValue(dual, second.inner, relaxDirections(second.system, share(budget, 0.6)), goal, budget);
  return { primal, dual };
}
