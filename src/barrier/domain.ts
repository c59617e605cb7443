// Finding and moving about the interior of a domain that is known only through the values of its slacks.
import type { Random } from "../exact/random.js";
import type { Evaluator } from "./problem.js";

export type Vector = readonly number[];

export const moved = (x: Vector, step: number, h: Vector): number[] => x.map((entry, i) => entry + step * h[i]);
export const scaled = (factor: number, h: Vector): number[] => h.map((entry) => factor * entry);

export const isInside = (f: Evaluator<number>, x: Vector): boolean =>
  f.slacks(x).every((slack) => slack > 0 && slack < Infinity);

const UNDEFINED_SLACK = 1000;
const ATTEMPT_STEPS = 4000;

function shortfall(f: Evaluator<number>, x: Vector): number {
  const cost = (slack: number): number => (slack > 0 ? 0 : Math.log1p(-slack) + Number.MIN_VALUE);
  return f.slacks(x).reduce((total, slack) => total + (Number.isFinite(slack) ? cost(slack) : UNDEFINED_SLACK), 0);
}

/** One attempt: from a random point, keep each random move that does not add to the shortfall of the slacks. */
export function findInside(f: Evaluator<number>, size: number, random: Random): Vector | undefined {
  const isSigned = random.uniform() < 0.5;
  let x = Array.from({ length: size }, () => (isSigned ? random.normal() : random.uniform()));
  let least = shortfall(f, x);
  for (let step = 0; step < ATTEMPT_STEPS && least > 0; step++) {
    const reach = 10 ** (1 - 7 * random.uniform() ** 3);
    const chosen = random.integer(0, size - 1);
    const share = random.uniform() ** 3;
    const trial = x.map((entry, i) =>
      i === chosen || random.uniform() < share ? entry + reach * (Math.abs(entry) + 0.01) * random.normal() : entry,
    );
    const cost = shortfall(f, trial);
    if (cost < least) [x, least] = [trial, cost];
  }
  return least === 0 ? x : undefined;
}

/** The largest t found with x + th inside, or ∞ if the ray stays inside for a million steps h. */
export function distanceToBoundary(f: Evaluator<number>, x: Vector, h: Vector): number {
  let [inner, outer] = [0, 1];
  for (; isInside(f, moved(x, outer, h)); outer *= 4) {
    if (outer > 1e6) return Infinity;
    inner = outer;
  }
  for (let halving = 0; halving < 80 && outer - inner > 1e-9 * outer; halving++) {
    const middle = (inner + outer) / 2;
    if (isInside(f, moved(x, middle, h))) inner = middle;
    else outer = middle;
  }
  return inner;
}
