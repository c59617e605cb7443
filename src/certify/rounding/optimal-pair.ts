// From an approximate optimal pair to an exact one, by solving the optimality conditions on the guessed faces.
import { RATIONALS } from "../../checker/field.js";
import {
  alongRay,
  combine,
  isCurved,
  type Row,
  reflect,
  type System,
  type Vector,
  variableRow,
} from "../../checker/system.js";
import { primitive, sparseDot } from "../../exact/linear.js";
import { bitLength, isZero, ONE, type Rational, rational, sign } from "../../exact/rational.js";
import type { Budget } from "../budget.js";
import { powerOfTwo } from "../numeric/balance.js";
import type { Fixed } from "../numeric/fixed.js";
import { Equations } from "./equations.js";
import {
  faceEquations,
  guessRanks,
  locate,
  nearbyFractions,
  type Ranks,
  type Rounded,
  recognizeRay,
  roundings,
  roundOnto,
  roundTo,
} from "./faces.js";

/** A homogenized side, an approximate solution of it, and the values of its cones there. */
export interface Side {
  readonly system: System<Rational>;
  readonly values: Fixed;
  readonly slacks: readonly Fixed[];
}

/** A feasible point of a side with its objective. */
export interface Valued {
  readonly vector: Vector<Rational>;
  readonly value: Rational;
}

/** A solution of a homogenized side as a point, unless its denominator is zero. */
export function valued(found?: Rounded): Valued | undefined {
  if (found?.places.at(-1) !== "interior") return undefined;
  return { vector: found.vector, value: found.objective.div(found.vector[found.vector.length - 1]) };
}

/** Rounds each side onto its face. Where both sides lie on a cone's boundary, their rays mirror each other. */
function byRays(sides: readonly Side[], ranks: readonly Ranks[], accuracy: number, budget: Budget) {
  const rays = sides.map(({ slacks }, i) =>
    slacks.map((s, k) => (ranks[i][k] === 1 ? recognizeRay(s, accuracy) : undefined)),
  );
  for (const k of activeCones(ranks)) {
    const ray = rays[0][k] ?? (rays[1][k] && reflect(rays[1][k]));
    if (!ray) return undefined;
    [rays[0][k], rays[1][k]] = [ray, reflect(ray)];
  }
  const found: Valued[] = [];
  for (const [i, { system, values }] of sides.entries()) {
    const face = faceEquations(system, ranks[i], (k) => rays[i][k]);
    const point = valued(roundOnto(system, face, { values, accuracy }, (x) => valued(x) !== undefined, budget));
    if (!point) return undefined;
    found.push(point);
  }
  return found;
}

const activeCones = ([primal, dual]: readonly Ranks[]): number[] =>
  [...primal.keys()].filter((k) => primal[k] === 1 && dual[k] === 1);

/**
 * The λ of z = λ (s₀, −s₁, …) for the paraboloid of a quadratic, on which s₀ + s₁ or s₀ − s₁ is constant,
 * if it is a short fraction times a power of two.
 */
function paraboloidRatio([primal, dual]: readonly Side[], k: number, accuracy: number): Rational | undefined {
  const [cone, s, z] = [primal.system.cones[k], primal.slacks[k], dual.slacks[k]];
  const side = [1n, -1n].find((candidate) => {
    const { terms } = combine(RATIONALS, [ONE, rational(candidate)], cone.rows.slice(0, 2));
    return terms.length === 1 && terms[0][0] === primal.system.size - 1;
  });
  if (!side || !isCurved(cone)) return undefined;
  const [top, bottom] = [z[0] - side * z[1], s[0] + side * s[1]];
  if (top <= 0n || bottom <= 0n) return undefined;
  const [up, down] = [bitLength(bottom), bitLength(top)];
  const ratio = nearbyFractions(top << BigInt(up), bottom << BigInt(down))(Math.floor(0.7 * accuracy));
  return bitLength(ratio.d) < 0.28 * accuracy ? ratio.mul(powerOfTwo(down - up)) : undefined;
}

/** The linearisation of s₀² − ‖s₁…‖² = 0 at a point. */
function tangentPlane(rows: readonly Row<Rational>[], point: Vector<Rational>, denominator: number): Row<Rational> {
  const s = rows.map((row) => sparseDot(row.terms, point));
  const mirrored = reflect(s);
  const room = sparseDot([...s.entries()], mirrored);
  const weights = [...mirrored.map((value) => value.mul(point[denominator]).mul(2)), room.neg()];
  return combine(RATIONALS, weights, [...rows, variableRow(RATIONALS, denominator)]);
}

/**
 * For a quadratic objective λ is short even if the ray is not, and given λ the optimality conditions are linear in
 * the two sides together. They leave the height on the paraboloid open; the tangent plane at any solution fixes it.
 */
function byActiveSet(sides: readonly Side[], ranks: readonly Ranks[], accuracy: number, budget: Budget) {
  const [primal, dual] = sides;
  const [offset, denominator] = [primal.system.size, primal.system.size - 1];
  const shifted = (row: Row<Rational>): Row<Rational> => ({
    ...row,
    terms: row.terms.map(([j, a]) => [j + offset, a]),
  });
  const faces = sides.map(({ system }, i) => [
    ...system.equations,
    ...faceEquations(system, ranks[i], () => undefined),
  ]);
  const denominators = [denominator, offset + dual.system.size - 1].map((j) => variableRow(RATIONALS, j));
  const rows = [...faces[0], ...faces[1].map(shifted), combine(RATIONALS, [ONE, ONE.neg()], denominators)];
  const paraboloids: (readonly Row<Rational>[])[] = [];
  for (const k of activeCones(ranks)) {
    const [own, other] = [primal.system.cones[k].rows, dual.system.cones[k].rows.map(shifted)];
    const lambda = paraboloidRatio(sides, k, accuracy);
    if (lambda) {
      const weights = reflect(own.map(() => lambda.neg()));
      rows.push(...own.map((row, i) => combine(RATIONALS, [weights[i], ONE], [row, other[i]])));
      paraboloids.push(own);
      continue;
    }
    const ray = recognizeRay(primal.slacks[k], accuracy);
    if (!ray) return undefined;
    rows.push(...alongRay(RATIONALS, own, ray), ...alongRay(RATIONALS, other, reflect(ray)));
  }
  if (paraboloids.length === 0) return undefined;
  const near = [...primal.values, ...dual.values];
  const first = new Equations(rows, near.length, budget)
    .complete(roundTo(near, Math.ceil(accuracy)))
    .map((value) => rational(value));
  if (sign(first[denominator]) <= 0) return undefined;
  const tangents = paraboloids.map((own) => tangentPlane(own, first, denominator));
  for (const entries of roundings([...rows, ...tangents], near, accuracy, budget)) {
    const [x, y] = [entries.slice(0, offset), entries.slice(offset)].map((part, i) =>
      valued(locate(sides[i].system, primitive(part))),
    );
    if (x && y) return [x, y];
  }
  return undefined;
}

/** Feasible points of the two sides with no gap between them, from the `tries` likeliest pairs of faces. */
export function exactPair(
  sides: readonly Side[],
  accuracy: number,
  tries: number,
  budget: Budget,
): Valued[] | undefined {
  const [primal, dual] = sides.map((side, i) => guessRanks(side.slacks, sides[1 - i].slacks, accuracy));
  const complementary = primal
    .flatMap((first) => dual.map((second) => [first, second]))
    .filter(([first, second]) => first.every((rank, k) => rank + second[k] <= 2));
  for (const ranks of complementary.slice(0, tries)) {
    for (const method of [byRays, byActiveSet]) {
      const found = method(sides, ranks, accuracy, budget);
      if (found && isZero(found[0].value.add(found[1].value))) return found;
    }
  }
  return undefined;
}
