// The optimum of a system whose primal and dual are both strictly feasible: exactly if it is rational, else enclosed.
import { RATIONALS } from "../checker/field.js";
import {
  combine,
  dualOf,
  pointOf,
  type Row,
  reflect,
  type System,
  type Vector,
  variableRow,
} from "../checker/system.js";
import { primitive, sparseDot } from "../exact/linear.js";
import { bitLength, isZero, numerator, ONE, type Rational, rational, sign, ZERO } from "../exact/rational.js";
import { approximations, heightOf } from "./approximate.js";
import { type Budget, inTime, share } from "./budget.js";
import { Equations } from "./equations.js";
import { type Fixed, largest, log2 } from "./fixed.js";
import type { Approximation } from "./precise-start.js";
import {
  faceEquations,
  guessRanks,
  homogenized,
  locate,
  nearbyFraction,
  type Ranks,
  type Rounded,
  recognizeRay,
  roundings,
  roundOnto,
  roundTo,
} from "./rounding.js";

/** A point of a system and one of its dual. Their objectives add up to the width of the enclosure. */
export interface Pair {
  readonly point: Vector<Rational>;
  readonly bound: Vector<Rational>;
}

export interface Goal {
  /** The widest enclosure that will do. */
  readonly gap: Rational;
  /** Whether to raise the precision, once the enclosure will do, in search of an exact optimum. */
  readonly exact: boolean;
}

/** A feasible point of a side with its objective. */
interface Valued {
  readonly vector: Vector<Rational>;
  readonly value: Rational;
}

/** Variables and equations together, up to which long integers are spent on an exact optimum alone. */
const SMALL = 40;
/** The bits of accuracy to which that search goes, times the size. */
const EFFORT = 3000;

const hasDenominator = ({ places }: Rounded): boolean => places.at(-1) === "interior";
const valued = ({ vector, objective }: Rounded): Valued => ({
  vector,
  value: objective.div(vector[vector.length - 1]),
});

/** The two homogenized sides, and an approximate solution of each. */
function sidesAt(cones: readonly System<Rational>[], { x, v, s, z, scale }: Approximation) {
  return [
    { system: cones[0], values: [...x, scale], slacks: s },
    { system: cones[1], values: [...v, ...z.flat(), scale], slacks: z },
  ];
}

type Side = ReturnType<typeof sidesAt>[number];

/** Solves the equations exactly, then moves towards the inner point just far enough to be inside the cones. */
function feasibleNear({ system, values }: Side, inner: Fixed, accuracy: number, budget: Budget): Valued | undefined {
  const bits = Math.ceil(accuracy + log2(largest(values)) - log2(values[values.length - 1])) + 8;
  const near = new Equations(system.equations, system.size, budget).complete(roundTo(values, Math.max(8, bits)));
  const lengths = bitLength(near[system.size - 1]) - bitLength(inner[system.size - 1]);
  const mixed = (smallness: number): Rounded | undefined => {
    const shift = BigInt(smallness - lengths);
    const [up, down] = shift > 0n ? [shift, 0n] : [0n, -shift];
    return locate(
      system,
      near.map((value, j) => (value << up) + (inner[j] << down)),
    );
  };
  let found = locate(system, near);
  if (!found) {
    // The feasible set is convex, so the least admixture can be found by bisection on its logarithm.
    for (let [low, high] = [-1, 2 * Math.ceil(Math.max(accuracy, 16))]; high - low > 1; ) {
      const middle = (low + high) >> 1;
      const trial = mixed(middle);
      [low, high, found] = trial ? [middle, high, trial] : [low, middle, found];
    }
  }
  return found && hasDenominator(found) ? valued(found) : undefined;
}

/** Rounds each side onto its face. Where both sides lie on a cone's boundary, their rays mirror each other. */
function byRays(sides: readonly Side[], ranks: readonly Ranks[], accuracy: number, budget: Budget) {
  const rays = sides.map((side, i) =>
    side.slacks.map((s, k) => (ranks[i][k] === 1 ? recognizeRay(s, accuracy) : undefined)),
  );
  if (ranks[0].some((rank, k) => rank === 1 && ranks[1][k] === 1 && !rays[0][k] && !rays[1][k])) return undefined;
  const found: Valued[] = [];
  for (const [i, { system, values }] of sides.entries()) {
    const face = faceEquations(system, ranks[i], (k) => {
      const mirrored = ranks[1 - i][k] === 1 && (i === 1 || !rays[0][k]) && rays[1 - i][k];
      return mirrored ? reflect(mirrored) : rays[i][k];
    });
    const point = roundOnto(system, face, { values, accuracy }, hasDenominator, budget);
    if (!point) return undefined;
    found.push(valued(point));
  }
  return found;
}

/** Whether s₀ + side · s₁ is constant, as it is for the paraboloid of a quadratic function. */
function isParabolic(rows: readonly Row<Rational>[], side: number, denominator: number): boolean {
  const { terms } = combine(RATIONALS, [ONE, rational(side)], rows.slice(0, 2));
  return terms.length === 1 && terms[0][0] === denominator;
}

/**
 * Where both sides lie on a cone's boundary, z = λ (s₀, −s₁, …). For a quadratic objective λ is a short fraction even
 * if the ray is not, and given λ the optimality conditions are linear. They leave the height on the paraboloid open;
 * the tangent plane at any of their solutions fixes it.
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
  const sameDenominator = {
    constant: ZERO,
    terms: [
      [denominator, ONE],
      [offset + dual.system.size - 1, ONE.neg()],
    ],
  } as const;
  const rows = [...faces[0], ...faces[1].map(shifted), sameDenominator];
  const active = [...ranks[0].keys()].filter((k) => ranks[0][k] === 1 && ranks[1][k] === 1);
  const curved = active.filter((k) => primal.slacks[k].length > 2);
  if (curved.length === 0) return undefined;
  for (const k of active) {
    const [s, z, own, other] = [
      primal.slacks[k],
      dual.slacks[k],
      primal.system.cones[k].rows,
      dual.system.cones[k].rows,
    ];
    if (s.length === 2) {
      const side = rational(s[1] < 0n ? -1 : 1);
      rows.push(combine(RATIONALS, [ONE, side.neg()], own), shifted(combine(RATIONALS, [ONE, side], other)));
      continue;
    }
    const side = [1, -1].find((candidate) => isParabolic(own, candidate, denominator));
    const height = side && s[0] + BigInt(side) * s[1];
    if (!side || !height || height < 0n) return undefined;
    const lambda = nearbyFraction(z[0] - BigInt(side) * z[1], height, Math.floor(0.7 * accuracy));
    if (bitLength(lambda.d) > 0.28 * accuracy) return undefined;
    const weights = reflect(own.map(() => lambda.neg()));
    rows.push(...own.map((row, i) => combine(RATIONALS, [weights[i], ONE], [row, shifted(other[i])])));
  }
  const near = [...primal.values, ...dual.values];
  const first = new Equations(rows, near.length, budget)
    .complete(roundTo(near, Math.ceil(accuracy)))
    .map((v) => rational(v));
  if (sign(first[denominator]) <= 0) return undefined;
  const tangents = curved.map((k) => tangentPlane(primal.system.cones[k].rows, first, denominator));
  for (const entries of roundings([...rows, ...tangents], near, accuracy, budget)) {
    const found = [entries.slice(0, offset), entries.slice(offset)].map((part, i) =>
      locate(sides[i].system, primitive(part)),
    );
    if (found[0] && found[1] && hasDenominator(found[0])) return [valued(found[0]), valued(found[1])];
  }
  return undefined;
}

/** The linearisation of s₀² − ‖s₁…‖² = 0 at a point. */
function tangentPlane(rows: readonly Row<Rational>[], point: Vector<Rational>, denominator: number): Row<Rational> {
  const s = rows.map((row) => sparseDot(row.terms, point));
  const mirrored = reflect(s);
  const room = s.reduce((sum, value, i) => sum.add(value.mul(mirrored[i])), ZERO);
  const weights = [...mirrored.map((value) => value.mul(point[denominator]).mul(2)), room.neg()];
  return combine(RATIONALS, weights, [...rows, variableRow(RATIONALS, denominator)]);
}

function exactPair(sides: readonly Side[], accuracy: number, budget: Budget): Valued[] | undefined {
  const [primal, dual] = sides.map((side, i) => guessRanks(side.slacks, sides[1 - i].slacks, accuracy));
  const complementary = primal
    .flatMap((first) => dual.map((second) => [first, second]))
    .filter(([first, second]) => first.every((rank, k) => rank + second[k] <= 2));
  const size = sides[0].system.size + sides[0].system.equations.length;
  for (const ranks of complementary.slice(0, size > SMALL ? 2 : 6)) {
    for (const method of [byRays, byActiveSet]) {
      const found = method(sides, ranks, accuracy, budget);
      if (found && isZero(found[0].value.add(found[1].value))) return found;
    }
  }
  return undefined;
}

/** The best pair found within the budget, starting from a pair of inner points. */
export function optimize(system: System<Rational>, inner: Pair, goal: Goal, budget: Budget): Pair {
  const systems = [system, dualOf(system)];
  const cones = systems.map(homogenized);
  const starts = [inner.point, inner.bound];
  let best = starts.map((vector, i): Valued => ({ vector, value: pointOf(systems[i], vector).objective }));
  const width = (): Rational => best[0].value.add(best[1].value);
  const height = heightOf(system);
  const size = system.size + system.equations.length;
  const persistence = goal.exact && size <= SMALL ? Math.min(64 + 8 * height, EFFORT / (size + 1)) : 0;
  inTime(() => {
    if (isZero(width())) return;
    for (const approximation of approximations(system, 300 + 24 * height + 4 * bitLength(goal.gap.d), budget)) {
      const { accuracy } = approximation;
      if (accuracy < 8) continue;
      const sides = sidesAt(cones, approximation);
      const recover = (): void => {
        best = inTime(() => exactPair(sides, accuracy, share(budget, 0.5))) ?? best;
      };
      const enclose = (): void => {
        for (const [i, side] of sides.entries()) {
          const found = width().gt(goal.gap) && feasibleNear(side, starts[i].map(numerator), accuracy, budget);
          if (found && found.value.lt(best[i].value)) best = best.with(i, found);
        }
      };
      // On a large system the bounds are secured before time is spent on the exact value.
      for (const improve of size > SMALL ? [enclose, recover] : [recover, enclose]) improve();
      if (isZero(width())) return;
      if (width().lte(goal.gap) && accuracy >= persistence) return;
    }
  });
  return { point: best[0].vector, bound: best[1].vector };
}
