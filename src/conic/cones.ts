// Cones over affine terms. Each gives the multipliers of its arguments, in order: bounds first, then entries.
import { HALF, isOne, ONE, type Rational, TWO } from "../exact/rational.js";
import type { NormOrder } from "../model/algebra.js";
import { Term } from "../model/symbolic/terms.js";
import type { Context } from "./context.js";
import type { Block, Reading } from "./rows.js";

export type Parts = Reading<number[]>;

/** Readings outlive lowering, so each is made where it can hold on to no term. */
function readBlock({ start, size }: Block, first = 1, second = 1): Parts {
  return ({ z }) => Array.from({ length: size }, (_, k) => z[start + k] * (k === 0 ? first : k === 1 ? second : 1));
}

export const firstOf =
  (parts: Parts, factor = 1): Reading =>
  (point) =>
    factor * parts(point)[0];

export const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);
const squaredLength = (values: readonly number[]): number => total(values.map((value) => value * value));

/** |v| ≤ t, as two linear rows. */
export function absoluteBound<T>(context: Context<T>, t: Term<T>, v: Term<T>): Parts {
  const above = context.rows.addRow("nonnegative", context.terms.subtract(t, v));
  const below = context.rows.addRow("nonnegative", context.terms.sum([t, v]));
  return (point) => [below(point) + above(point), below(point) - above(point)];
}

/** ‖v‖ₚ ≤ t */
export function normCone<T>(context: Context<T>, t: Term<T>, v: readonly Term<T>[], p: NormOrder): Parts {
  if (v.length === 0) return readBlock(context.rows.addBlock("nonnegative", [t]));
  if (p !== "inf" && p.equals(TWO)) return readBlock(context.rows.addBlock("second-order", [t, ...v]));
  if (p !== "inf" && !isOne(p)) return readBlock(context.rows.addBlock("p-order", [t, ...v], p));
  return polyhedralNorm(context, t, v, p === "inf" || v.length === 1);
}

/** Each |vᵢ| is at most t itself if the bound is `shared`, and otherwise at most its own part of t. */
function polyhedralNorm<T>(context: Context<T>, t: Term<T>, v: readonly Term<T>[], shared: boolean): Parts {
  const sizes = v.map(() => (shared ? t : context.newVariable()));
  const bounds = v.map((entry, k) => absoluteBound(context, sizes[k], entry));
  const sum = shared
    ? undefined
    : context.rows.addRow("nonnegative", context.terms.subtract(t, context.terms.sum(sizes)));
  return (point) => {
    const parts = bounds.map((bound) => bound(point));
    return [sum ? sum(point) : total(parts.map((part) => part[0])), ...parts.map((part) => part[1])];
  };
}

/**
 * A guess at √u in ‖v‖² ≤ u at the solution. The constant of u counts, and so does the shift that its slope gives
 * the centre of v. A variable that v lacks could have any size, and is taken as 1.
 */
function typicalRoot<T>({ arithmetic: { toNumber } }: Context<T>, u: Term<T>, v: readonly Term<T>[]): number {
  const curvature = new Map(u.columns.map((column) => [column, 0]));
  for (const { columns, coefficients } of v) {
    columns.forEach((column, k) => {
      const known = curvature.get(column);
      if (known !== undefined) curvature.set(column, known + toNumber(coefficients[k]) ** 2);
    });
  }
  const shifts = u.columns.map((column, k) => {
    const own = curvature.get(column);
    return own ? toNumber(u.coefficients[k]) ** 2 / (4 * own) : 1;
  });
  return Math.sqrt(shifts.reduce((most, shift) => Math.max(most, shift), Math.abs(toNumber(u.constant))));
}

/** The σ for which u/σ and σ·w are likely to be of one size. A power of two, so that scaling by it is exact. */
function balance<T>(context: Context<T>, u: Term<T>, w: Term<T>, v: readonly Term<T>[]): number {
  if (context.isExact || u.isConstant === w.isConstant) return 1;
  if (u.isConstant) return 1 / balance(context, w, u, v);
  const guess = typicalRoot(context, context.terms.scale(u, w.constant), v) / context.arithmetic.toNumber(w.constant);
  return guess > 0 && Number.isFinite(guess) ? 2 ** Math.round(Math.log2(guess)) : 1;
}

/** The multiplier that stands in where there is none misses the optimal value by about this much. */
const PINCHED_GAP = 1e-9;

/** ‖v‖² ≤ 0 · w has no interior, so the solver gets v = 0 and w ≥ 0. Its dual cone is 4·z_u·z_w ≥ ‖z_v‖². */
function pinchedCone<T>(context: Context<T>, w: Term<T>, v: readonly Term<T>[]): Parts {
  const block = context.rows.addBlock("zero", v);
  const bound = context.rows.addRow("nonnegative", w);
  context.pinched.push(block);
  return (point) => {
    const entries = readBlock(block)(point);
    const other = Math.max(bound(point), PINCHED_GAP);
    return [squaredLength(entries) / (4 * other), other, ...entries];
  };
}

/** ‖v‖² ≤ u·w for numbers u and w is ‖v‖ ≤ √(u·w), which is better scaled. */
function ball<T>(context: Context<T>, u: number, w: number, v: readonly Term<T>[]): Parts {
  const radius = Math.sqrt(Math.abs(u)) * Math.sqrt(Math.abs(w));
  const parts = normCone(context, new Term(context.arithmetic.from(u < 0 || w < 0 ? -radius : radius)), v, TWO);
  return (point) => {
    const [bound, ...entries] = parts(point);
    return [(bound * Math.abs(w)) / (2 * radius), (bound * Math.abs(u)) / (2 * radius), ...entries];
  };
}

const swapped =
  (parts: Parts): Parts =>
  (point) => {
    const [w, u, ...entries] = parts(point);
    return [u, w, ...entries];
  };

/** What is left of ‖v‖² ≤ u·w where v has no entry but zeros. */
function quadrant<T>({ rows, terms }: Context<T>, u: Term<T>, w: Term<T>, zeros: number): Parts {
  const bounds = [u, w].map((bound) => (bound === terms.one ? () => 0 : rows.addRow("nonnegative", bound)));
  return (point) => [...bounds.map((bound) => bound(point)), ...new Array<number>(zeros).fill(0)];
}

/** ‖v‖² ≤ u·w, with u, w ≥ 0. */
export function rotatedCone<T>(context: Context<T>, u: Term<T>, w: Term<T>, v: readonly Term<T>[]): Parts {
  const { arithmetic, terms } = context;
  const isZero = (term: Term<T>): boolean => term.isConstant && arithmetic.isZero(term.constant);
  if (v.length === 0 || (!context.isExact && v.every(isZero))) return quadrant(context, u, w, v.length);
  if (!context.isExact) {
    if (isZero(u)) return pinchedCone(context, w, v);
    if (isZero(w)) return swapped(pinchedCone(context, u, v));
    if (u.isConstant && w.isConstant)
      return ball(context, arithmetic.toNumber(u.constant), arithmetic.toNumber(w.constant), v);
  }
  const scale = balance(context, u, w, v);
  const sides = [terms.scale(u, arithmetic.from(1 / scale)), terms.scale(w, arithmetic.from(scale / 2))];
  return readBlock(context.rows.addBlock("rotated", [...sides, ...v]), 1 / scale, scale / 2);
}

/** |v| ≤ Π bound^weight, with bounds ≥ 0 and positive weights. What the weights lack of 1 goes to a factor 1. */
export function powerCone<T>(
  context: Context<T>,
  bounds: readonly Term<T>[],
  weights: readonly Rational[],
  v: Term<T>,
): Parts {
  const lack = weights.reduce((rest, weight) => rest.sub(weight), ONE);
  const all = lack.n === 0n ? bounds : [...bounds, context.terms.one];
  if (all.length === 1) {
    const parts = absoluteBound(context, all[0], v);
    return (point) => parts(point).slice(1 - bounds.length);
  }
  // |v| ≤ u₁^α t^(1−α), where a new t is bounded by the mean of the other factors in turn.
  const links: Parts[] = [];
  let [entry, share] = [v, ONE];
  for (let k = 0; k + 1 < all.length; k++) {
    const rest = k + 2 === all.length ? all[k + 1] : context.newVariable();
    const alpha = weights[k].div(share);
    links.push(
      alpha.equals(HALF)
        ? rotatedCone(context, all[k], rest, [entry])
        : readBlock(context.rows.addBlock("power", [all[k], rest, entry], alpha)),
    );
    [entry, share] = [rest, share.sub(weights[k])];
  }
  return (point) => {
    const parts = links.map((link) => link(point));
    const own = [...parts.map((part) => part[0]), parts[parts.length - 1][1]];
    return [...own.slice(0, bounds.length), parts[0][2]];
  };
}

/**
 * The multiplier y of f(v) ≤ Π bound^exponent, from those of the bounds in its cone. Each of these is y times
 * a partial derivative of the product, and y is their least-squares fit.
 */
export function productMultiplier<T>(
  context: Context<T>,
  bounds: readonly Term<T>[],
  exponents: readonly number[],
  parts: Parts,
): Reading {
  return (point) => {
    const values = bounds.map((bound) => Math.max(context.valueAt(bound, point.x), Number.MIN_VALUE ** (1 / 16)));
    const product = values.reduce((result, value, k) => result * value ** exponents[k], 1);
    const slopes = values.map((value, k) => (exponents[k] * product) / value);
    const multipliers = parts(point);
    return total(slopes.map((slope, k) => slope * multipliers[k])) / squaredLength(slopes) || 0;
  };
}
