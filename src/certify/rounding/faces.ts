// From an approximate solution to an exact one: guess the face of the cones that holds it, turn the guess into linear
// equations, and round within their solutions. A wrong guess only costs time, as each result is tested exactly.
import { RATIONALS, Rejection } from "../../checker/field.js";
import { alongRay, directionOf, type Position, type Row, type System, type Vector } from "../../checker/system.js";
import { clearDenominators, gcd, magnitude, primitive } from "../../exact/linear.js";
import { bitLength, integerRoot, ONE, type Rational, rational, ZERO } from "../../exact/rational.js";
import type { Budget } from "../budget.js";
import { determinant, type Fixed, largest, log2 } from "../numeric/fixed.js";
import { Equations } from "./equations.js";

export interface Rounded extends Position<Rational> {
  readonly vector: Vector<Rational>;
}

/** For each cone, how many of its two eigenvalues s₀ ± ‖s₁…‖ are not zero: the apex, a ray, or the whole cone. */
export type Ranks = readonly number[];

const MAX_GUESSES = 5;
/** With more equations than this, each rounding is too dear to try coarse ones for the sake of short numbers. */
const FEW_EQUATIONS = 40;

/** The cone over a system: the constants become a last variable, and a last cone keeps it nonnegative. */
export function homogenized<T>(system: System<T>): System<T> {
  const { field, size } = system;
  const lift = ({ constant, terms }: Row<T>): Row<T> => ({
    constant: field.zero,
    terms: field.isZero(constant) ? terms : [...terms, [size, constant]],
  });
  const cones = [...system.cones, { label: "the denominator", rows: [{ constant: field.one, terms: [] }] }];
  return {
    field,
    size: size + 1,
    objective: lift(system.objective),
    equations: system.equations.map(lift),
    cones: cones.map(({ label, rows }) => ({ label, rows: rows.map(lift) })),
  };
}

/** The logarithms of the larger and the smaller eigenvalue. */
function logEigenvalues(s: Fixed): [number, number] {
  if (s.length === 1) return [log2(s[0]), log2(s[0])];
  const room = determinant(s);
  const larger = log2(s[0] + integerRoot(s[0] * s[0] - room, 2));
  return [larger, room > 0n ? log2(room) - larger : larger - 60];
}

/**
 * Near the central path, each eigenvalue of s times the opposite one of z is about μ. Their ratio grows like 1/μ for
 * those that stay positive and more slowly for the rest, so the widest gaps among the ratios are the likely divides.
 */
export function guessRanks(s: readonly Fixed[], z: readonly Fixed[], accuracy: number): Ranks[] {
  const scores = s.map((block, k) => {
    const [own, other] = [logEigenvalues(block), logEigenvalues(z[k])];
    return [own[0] - other[1], own[1] - other[0]].map((score) => Math.max(-accuracy, Math.min(score, accuracy)));
  });
  const sorted = [...scores.flat(), -accuracy, accuracy].sort((a, b) => a - b);
  const gaps = sorted.slice(1).map((score, k) => ({ width: score - sorted[k], middle: (score + sorted[k]) / 2 }));
  const cuts = gaps.filter(({ width }) => width > 2).sort((a, b) => b.width - a.width);
  const guesses = [...cuts.slice(0, MAX_GUESSES).map(({ middle }) => middle), 0].map((cut) =>
    scores.map((pair) => pair.filter((score) => score > cut).length),
  );
  return [...new Map(guesses.map((ranks) => [ranks.join(""), ranks])).values()];
}

/** For a positive bottom, gives the first convergent of top/bottom that is within 2^−bits of it, for any bits. */
export function nearbyFractions(top: bigint, bottom: bigint): (bits: number) => Rational {
  const convergents: { p: bigint; q: bigint; remainder: bigint }[] = [];
  let [a, b, p0, q0, p, q] = [magnitude(top), bottom, 0n, 1n, 1n, 0n];
  return (bits) => {
    const isClose = ({ q, remainder }: (typeof convergents)[number]): boolean =>
      remainder << BigInt(bits) <= bottom * q;
    while (convergents.length === 0 || !isClose(convergents[convergents.length - 1])) {
      const quotient = a / b;
      [a, b, p0, q0, p, q] = [b, a - quotient * b, p, q, quotient * p + p0, quotient * q + q0];
      convergents.push({ p, q, remainder: b });
    }
    const found = convergents[convergents.findLastIndex((convergent) => !isClose(convergent)) + 1];
    return rational(top < 0n ? -found.p : found.p, found.q);
  };
}

/** A rational ray of the boundary near s. Lying exactly on the boundary is strong evidence that it is the one. */
export function recognizeRay(s: Fixed, accuracy: number): Vector<Rational> | undefined {
  const norm = integerRoot(s[0] * s[0] - determinant(s), 2);
  if (norm === 0n) return undefined;
  const ratios = s.slice(1).map((value) => nearbyFractions(value, norm));
  for (let bits = Math.ceil(accuracy); bits >= Math.max(4, accuracy / 10); bits = Math.floor(0.85 * bits)) {
    // The entries of a true ray share their denominator; chance ones soon make the common one too long.
    let common = 1n;
    const short = ratios.every((within) => {
      const { d } = within(bits);
      common *= d / gcd(common, d);
      return bitLength(common) <= bits;
    });
    const ray = short && clearDenominators([ONE, ...ratios.map((within) => within(bits))]);
    if (ray && determinant(ray) === 0n) return ray.map((value) => rational(value));
  }
  return undefined;
}

/** The equations of the guessed face. A cone of rank 1 whose ray is not known is left as it is. */
export function faceEquations(
  system: System<Rational>,
  ranks: Ranks,
  rayOf: (cone: number) => Vector<Rational> | undefined,
): Row<Rational>[] {
  return ranks.flatMap((rank, k) => {
    const { rows } = system.cones[k];
    const ray = rank === 1 && rayOf(k);
    if (ray) return alongRay(RATIONALS, rows, ray);
    return rank === 0 ? rows : [];
  });
}

export function unlessRejected<R>(run: () => R): R | undefined {
  try {
    return run();
  } catch (error) {
    if (error instanceof Rejection) return undefined;
    throw error;
  }
}

/** The vector as a solution of a homogeneous system, if it is one. */
export function locate(system: System<Rational>, entries: Fixed): Rounded | undefined {
  const vector = entries.map((value) => (value === 0n ? ZERO : rational(value)));
  return unlessRejected(() => ({ ...directionOf(system, vector), vector }));
}

/** The positive multiple of a vector that has the smallest whole entries. */
export function wholeNumbers(vector: Vector<Rational>): Vector<Rational> {
  return primitive(clearDenominators(vector)).map((value) => rational(value));
}

/** To the nearest whole numbers, with the largest entry at 2^bits. */
export function roundTo(values: Fixed, bits: number): bigint[] {
  const most = largest(values) || 1n;
  return values.map((value) => ((value << BigInt(bits + 1)) + (value < 0n ? -most : most)) / most / 2n);
}

/** Solutions of the equations that come ever closer to `near`. The coarse ones have the shortest numbers. */
export function* roundings(rows: readonly Row<Rational>[], near: Fixed, accuracy: number, budget: Budget) {
  const equations = new Equations(rows, near.length, budget);
  if (equations.freedom === 0) return;
  const finest = equations.freedom === 1 ? 0 : Math.min(accuracy + 8, bitLength(largest(near)));
  if (equations.freedom === 1) {
    const basic = new Set(equations.basis.columns);
    yield equations.complete(near.map((value, j) => (basic.has(j) ? 0n : value < 0n ? -1n : 1n)));
  }
  for (let bits = rows.length > FEW_EQUATIONS ? 16 : 1; bits < 2 * finest; bits *= 2) {
    yield equations.complete(roundTo(near, bits));
  }
}

/** An acceptable solution of a homogeneous system that also satisfies `face`. */
export function roundOnto(
  system: System<Rational>,
  face: readonly Row<Rational>[],
  near: { readonly values: Fixed; readonly accuracy: number },
  accept: (found: Rounded) => boolean,
  budget: Budget,
): Rounded | undefined {
  for (const entries of roundings([...system.equations, ...face], near.values, near.accuracy, budget)) {
    const found = locate(system, entries);
    if (found && accept(found)) return found;
  }
  return undefined;
}
