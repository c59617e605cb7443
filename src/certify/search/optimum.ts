// The optimum of a system whose primal and dual are both strictly feasible: exactly if it is rational, else enclosed.
import { dualOf, pointOf, type System, type Vector } from "../../checker/system.js";
import { bitLength, isZero, numerator, type Rational } from "../../exact/rational.js";
import { type Budget, checkTime, inTime, share } from "../budget.js";
import { approximations, heightOf, isSmall } from "../numeric/approximate.js";
import { balance } from "../numeric/balance.js";
import { type Fixed, largest, log2 } from "../numeric/fixed.js";
import { Equations } from "../rounding/equations.js";
import { homogenized, locate, roundTo, wholeNumbers } from "../rounding/faces.js";
import { exactPair, type Side, type Valued, valued } from "../rounding/optimal-pair.js";

/** A point of a system and one of its dual. Their objectives add up to the width of the enclosure. */
export interface Pair {
  readonly point: Vector<Rational>;
  readonly bound: Vector<Rational>;
}

export interface Goal {
  /** The widest enclosure that will do. */
  readonly gap: Rational;
  /** Once it is reached, how far to raise the precision in search of an exact optimum: 0 for not at all, 1 as usual. */
  readonly effort: number;
}

/** With the usual effort, the most bits of accuracy times the variables and rows. */
const USUAL_EFFORT = 10_000;

/** Solves the equations exactly, then moves towards the inner point just far enough to be inside the cones. */
function feasibleNear({ system, values }: Side, inner: Fixed, accuracy: number, budget: Budget): Valued | undefined {
  const bits = Math.ceil(accuracy + log2(largest(values)) - log2(values[values.length - 1])) + 8;
  const near = new Equations(system.equations, system.size, budget).complete(roundTo(values, bits));
  const lengths = bitLength(near[system.size - 1]) - bitLength(inner[system.size - 1]);
  const mixed = (smallness: number): Fixed => {
    const shift = BigInt(smallness - lengths);
    return near.map((value, j) => (shift > 0n ? (value << shift) + inner[j] : value + (inner[j] << -shift)));
  };
  let found = locate(system, near);
  if (found) return valued(found);
  // The feasible set is convex, so the least admixture can be found by bisection on its logarithm.
  for (let [low, high] = [-1, 2 * Math.ceil(accuracy)]; high - low > 1; checkTime(budget)) {
    const middle = (low + high) >> 1;
    const trial = locate(system, mixed(middle));
    [low, high, found] = trial ? [middle, high, trial] : [low, middle, found];
  }
  return valued(found);
}

function optimizeBalanced(system: System<Rational>, starts: readonly Vector<Rational>[], goal: Goal, budget: Budget) {
  const systems = [system, dualOf(system)];
  const [primal, dual] = systems.map(homogenized);
  let best = starts.map((vector, i): Valued => ({ vector, value: pointOf(systems[i], vector).objective }));
  const width = (): Rational => best[0].value.add(best[1].value);
  const enclose = (sides: readonly Side[], accuracy: number): void => {
    for (const [i, side] of sides.entries()) {
      if (width().lte(goal.gap)) return;
      const found = feasibleNear(side, starts[i].map(numerator), accuracy, budget);
      if (found?.value.lt(best[i].value)) best = best.with(i, found);
    }
  };
  const recover = (sides: readonly Side[], accuracy: number): void => {
    best = inTime(() => exactPair(sides, accuracy, isSmall(system) ? 6 : 2, share(budget, 0.5))) ?? best;
  };
  const height = heightOf(system);
  const persistence =
    isSmall(system) || goal.effort > 1
      ? goal.effort * Math.min(64 + 8 * height, USUAL_EFFORT / (system.size + dual.size))
      : 0;
  const most = Math.max(persistence, 300 + 24 * height + 4 * bitLength(goal.gap.d));
  inTime(() => {
    for (const { x, v, s, z, scale, accuracy } of isZero(width()) ? [] : approximations(system, most, budget)) {
      if (accuracy < 8) continue;
      const sides = [
        { system: primal, values: [...x, scale], slacks: s },
        { system: dual, values: [...v, ...z.flat(), scale], slacks: z },
      ];
      // On a large system the bounds are secured before time is spent on the exact value.
      for (const improve of isSmall(system) ? [recover, enclose] : [enclose, recover]) improve(sides, accuracy);
      if (isZero(width()) || (width().lte(goal.gap) && accuracy >= persistence)) return;
    }
  });
  return best.map(({ vector }) => vector);
}

/** The best pair found within the budget, starting from a pair of inner points. */
export function optimize(given: System<Rational>, inner: Pair, goal: Goal, budget: Budget): Pair {
  const { system, weights } = balance(given);
  const starts = [inner.point, wholeNumbers(inner.bound.map((value, k) => value.div(weights[k])))];
  const gap = goal.gap.mul(weights[weights.length - 1]);
  const [point, bound] = optimizeBalanced(system, starts, { ...goal, gap }, budget);
  return { point, bound: wholeNumbers(bound.map((value, k) => value.mul(weights[k]))) };
}

/** A good feasible point, as far as doubles find one, for a system of whose dual nothing is known. */
export function improvePoint(system: System<Rational>, inner: Vector<Rational>, budget: Budget): Vector<Rational> {
  const found = inTime(() => {
    const [first] = approximations(system, 0, { ...budget, escalate: false });
    if (!first) return undefined;
    const side = { system: homogenized(system), values: [...first.x, first.scale], slacks: first.s };
    return feasibleNear(side, inner.map(numerator), first.accuracy, budget);
  });
  return found?.value.lt(pointOf(system, inner).objective) ? found.vector : inner;
}
