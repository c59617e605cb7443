// What the steps of a proof establish about a system and its dual, and why.
import type { PartProof, SideProof } from "./certificate.js";
import {
  compare,
  demand,
  type Extended,
  type Field,
  isFiniteValue,
  opposite,
  Rejection,
  type Scalar,
} from "./field.js";
import {
  directionOf,
  dualOf,
  edgesBelow,
  isCurved,
  levelSet,
  losesNothing,
  type Position,
  pointOf,
  relax,
  restrict,
  type System,
  type Vector,
  withoutObjective,
} from "./system.js";

/** About a minimisation. A field that is undefined is not known. */
export interface Facts<T> {
  feasible?: boolean;
  /** Some point is strictly inside every cone. */
  strictlyFeasible?: boolean;
  /** The constraints can be met to within any distance. */
  nearlyFeasible?: boolean;
  lower: Extended<T>;
  upper: Extended<T>;
  attained?: boolean;
}

export interface PairFacts<T> {
  readonly primal: Facts<T>;
  /** About the dual as `dualOf` writes it, so its values are negated. */
  readonly dual: Facts<T>;
  readonly gap?: Extended<T>;
}

interface SideFacts<T> extends Facts<T> {
  /** Some feasible point is strictly inside every curved cone. This is all that strong duality needs. */
  regular?: boolean;
  /** The best objective of the points given. */
  best: Extended<T>;
  /** No feasible point has this objective or less. */
  unreached?: T;
}

/** Runs a step, and names it if it fails. */
export function step<R>(name: string, run: () => R): R {
  try {
    return run();
  } catch (error) {
    throw error instanceof Rejection ? new Rejection(`${name}: ${error.message}`) : error;
  }
}

export const isRegular = <T>(system: System<T>, { places }: Position<T>): boolean =>
  system.cones.every((cone, k) => !isCurved(cone) || places[k] === "interior");

const least = <T extends Scalar<T>>(field: Field<T>, a: Extended<T>, b: Extended<T>): Extended<T> =>
  compare(field, a, b) <= 0 ? a : b;
const greatest = <T extends Scalar<T>>(field: Field<T>, a: Extended<T>, b: Extended<T>): Extended<T> =>
  compare(field, a, b) >= 0 ? a : b;

function restrictAll<T extends Scalar<T>>(system: System<T>, faces: readonly Vector<T>[] = []): System<T> {
  return faces.reduce((current, face, k) => step(`face ${k + 1}`, () => restrict(current, face)), system);
}

function relaxAll<T extends Scalar<T>>(system: System<T>, directions: readonly Vector<T>[] = []): System<T> {
  return directions.reduce((current, d, k) => step(`direction ${k + 1}`, () => relax(current, d)), system);
}

function demandDescent<T extends Scalar<T>>(system: System<T>, ray: Vector<T>): void {
  demand(system.field.sign(directionOf(system, ray).objective) < 0, "its value is not negative");
}

/** Multipliers y in the cones with y'(Gx + g) a negative constant; at a feasible x it would be at least zero. */
function refute<T extends Scalar<T>>(system: System<T>, multipliers: Vector<T>): void {
  step("refutation", () => demandDescent(dualOf(system), multipliers));
}

/** No point with an objective of at most `value` lies on the edge of an open half-space. */
function demandClear<T extends Scalar<T>>(
  relaxed: System<T>,
  value: T | undefined,
  refutations: readonly Vector<T>[],
): void {
  demand(value !== undefined, "there is no limit");
  const edges = edgesBelow(relaxed, value);
  demand(refutations.length === edges.length, "there must be one for each open half-space");
  for (const [k, edge] of edges.entries()) refute(edge, refutations[k]);
}

/** Records the points, and says whether one of them is strictly inside the curved cones of the reduced problem. */
function readPoints<T extends Scalar<T>>(
  facts: SideFacts<T>,
  system: System<T>,
  reduced: System<T>,
  points: readonly Vector<T>[],
): boolean {
  const inner = points.map((point, k) => {
    const found = step(`point ${k + 1}`, () => pointOf(system, point));
    facts.feasible = facts.nearlyFeasible = true;
    facts.upper = facts.best = least(system.field, facts.best, found.objective);
    if (found.places.every((place) => place === "interior")) facts.strictlyFeasible = true;
    facts.regular ||= isRegular(system, found);
    return isRegular(reduced, reduced === system ? found : pointOf(reduced, point));
  });
  return inner.includes(true);
}

/**
 * The relaxed problem has more points, so a point of its dual bounds the value from below. It has the same value if
 * it loses nothing, or if the reduced problem has an inner point: a small step towards that takes any point
 * of the relaxed problem strictly inside the half-spaces, from where `relax` leads back at no cost.
 */
function readValue<T extends Scalar<T>>(facts: SideFacts<T>, reduced: System<T>, proof: SideProof<T>, inner: boolean) {
  const { field } = reduced;
  const { ray, limit, clearances, unattained } = proof;
  const relaxed = relaxAll(reduced, proof.directions);
  const lossless = facts.feasible === true && losesNothing(relaxed);
  if (ray || limit) demand(inner || lossless, "a ray or a limit needs an inner point");
  if (ray) {
    step("ray", () => demandDescent(relaxed, ray));
    facts.upper = "-inf";
  }
  const approached = limit && step("limit", () => pointOf(relaxed, limit)).objective;
  if (approached) facts.upper = least(field, facts.upper, approached);
  if (clearances) step("clearances", () => demandClear(relaxed, approached, clearances));
  proof.bounds?.forEach((bound, k) => {
    const dual = dualOf(relaxed);
    const found = step(`bound ${k + 1}`, () => pointOf(dual, bound));
    facts.lower = greatest(field, facts.lower, found.objective.neg());
    // By strong duality the relaxed problem has an optimum. Being strictly inside the open half-spaces, it leads back.
    if ((lossless || clearances) && isRegular(dual, found)) facts.attained = true;
  });
  if (!unattained) return;
  demand(approached !== undefined, "unattained: there is no limit");
  step("unattained", () => refute(restrictAll(levelSet(reduced, approached), unattained.faces), unattained.refutation));
  facts.unreached = approached;
  facts.lower = greatest(field, facts.lower, approached);
}

function sideFacts<T extends Scalar<T>>(system: System<T>, proof: SideProof<T>): SideFacts<T> {
  const facts: SideFacts<T> = { lower: "-inf", upper: "+inf", best: "+inf" };
  const reduced = restrictAll(system, proof.faces);
  if (reduced !== system) facts.strictlyFeasible = false;
  readValue(facts, reduced, proof, readPoints(facts, system, reduced, proof.points ?? []));
  if (proof.refutation) {
    refute(reduced, proof.refutation);
    facts.feasible = facts.strictlyFeasible = false;
    facts.lower = "+inf";
    // Without faces the multipliers are a hyperplane that keeps the rows' values at a distance from the cones.
    if (reduced === system) facts.nearlyFeasible = false;
  }
  const { nearlyFeasible } = proof;
  if (nearlyFeasible) {
    // Such a hyperplane exists whenever the distance is positive. It would be orthogonal to each direction in turn,
    // and so would refute the relaxed constraints too.
    step("nearlyFeasible", () =>
      pointOf(relaxAll(withoutObjective(system), nearlyFeasible.directions), nearlyFeasible.point),
    );
    facts.nearlyFeasible = true;
  }
  return facts;
}

/**
 * Weak duality, and strong duality: if a side is regular the two values are equal, and if they are finite the other
 * side attains its value (Rockafellar, Convex Analysis, Theorems 20.2 and 31.1).
 */
function applyDuality<T extends Scalar<T>>(field: Field<T>, side: SideFacts<T>, other: SideFacts<T>): SideFacts<T> {
  const lower = greatest(field, side.lower, opposite(other.upper));
  const upper = side.regular || other.regular ? least(field, side.upper, opposite(other.lower)) : side.upper;
  const facts = { ...side, lower, upper };
  if (lower === "+inf" || upper === "-inf") facts.attained = false;
  else if (other.regular && isFiniteValue(upper)) facts.attained = true;
  else if (isFiniteValue(lower) && compare(field, side.best, lower) === 0) facts.attained = true;
  else if (side.unreached && compare(field, side.unreached, upper) === 0) facts.attained = false;
  return facts;
}

export function exactValue<T extends Scalar<T>>(field: Field<T>, { lower, upper }: Facts<T>): Extended<T> | undefined {
  return compare(field, lower, upper) === 0 ? lower : undefined;
}

/** The gap, where the bounds settle it. */
export function gapBetween<T extends Scalar<T>>(field: Field<T>, primal: Facts<T>, dual: Facts<T>) {
  const [p, d] = [exactValue(field, primal), exactValue(field, dual)];
  if (p && d && isFiniteValue(p) && isFiniteValue(d)) return p.add(d);
  if (primal.upper === "-inf" || dual.upper === "-inf") return field.zero;
  const apart = (side: Facts<T>, other: Facts<T>): boolean => side.lower === "+inf" && other.lower !== "-inf";
  return apart(primal, dual) || apart(dual, primal) ? "+inf" : undefined;
}

export function pairFacts<T extends Scalar<T>>(system: System<T>, proof: PartProof<T>): PairFacts<T> {
  const { field } = system;
  const first = step("primal", () => sideFacts(system, proof.primal));
  const second = step("dual", () => sideFacts(dualOf(system), proof.dual));
  const [primal, dual] = [applyDuality(field, first, second), applyDuality(field, second, first)];
  return { primal, dual, gap: first.regular || second.regular ? field.zero : gapBetween(field, primal, dual) };
}
