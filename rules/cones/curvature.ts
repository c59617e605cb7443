// Which convex or concave function a product of factors is, under the rules of disciplined convex programming.
import { inlineValues } from "../../src/algebra/normal/calculus.js";
import { polyKey } from "../../src/algebra/normal/key.js";
import {
  atom,
  constant,
  constantFactors,
  isAtom,
  isPlain,
  minus,
  product,
  rationalValue,
  scale,
  soleBase,
  sum,
  UNIT,
  ungrouped,
  variableFactors,
} from "../../src/algebra/normal/poly.js";
import { isNonnegative, isPositive } from "../../src/algebra/normal/sign.js";
import type { Atom, Context, Factor, Poly } from "../../src/algebra/normal/types.js";
import { ConesmithError, type Span } from "../../src/exact/errors.js";
import { isInteger, rational } from "../../src/exact/rational.js";

export type Shape =
  | { readonly kind: "atom"; readonly atom: Atom; readonly curvature: 1 | -1 }
  /** |base|^exponent with exponent > 1. */
  | { readonly kind: "power"; readonly base: Poly; readonly exponent: Poly; readonly curvature: 1 }
  /** base^−exponent with base ≥ 0. */
  | { readonly kind: "inverse"; readonly base: Poly; readonly exponent: Poly; readonly curvature: 1 }
  /** Π baseₖ^weightₖ, with positive weights that sum to 1. */
  | {
      readonly kind: "mean";
      readonly bases: readonly Poly[];
      readonly weights: readonly Poly[];
      readonly curvature: -1;
    };

interface Power {
  readonly base: Poly;
  readonly exponent: Poly;
}

export function refusal(cause: string, span: Span | undefined, remedy: string): ConesmithError {
  return new ConesmithError("not-convex", cause, { span, remedy });
}

export function requireOrder(p: Poly | undefined, context: Context, span?: Span): void {
  if (!p || isNonnegative(minus(p, UNIT), context)) return;
  throw refusal(
    "this norm is not known to be convex, since its p is not known to be at least 1",
    span,
    "Use p >= 1, or declare param p > 1.",
  );
}

export function asPower({ base, power }: Factor, context: Context): Power {
  if (!isAtom(base, "power") || power !== 1) return { base: ungrouped(base), exponent: constant(rational(power)) };
  const value = inlineValues(base.scalars[1], context);
  return { base: base.scalars[0], exponent: rationalValue(value) ? value : base.scalars[1] };
}

/** u^a u^b is u^(a+b), where u is nonnegative and both powers are positive. */
function mergePowers(powers: readonly Power[], context: Context): readonly Power[] {
  const [{ base }] = powers;
  const isAlike = (one: Power): boolean => polyKey(one.base) === polyKey(base) && isPositive(one.exponent, context);
  const merges = powers.length > 1 && powers.every(isAlike) && isNonnegative(base, context);
  return merges ? [{ base, exponent: sum(powers.map(({ exponent }) => exponent)) }] : powers;
}

/** (c u w²)^e is (c u)^e w^(2e), where all are nonnegative. */
function splitRoot(base: Poly, exponent: Poly, context: Context): Power[] {
  const factors = base.length === 1 && isPlain(base[0]) ? variableFactors(base[0]) : [];
  const weight = factors.length > 1 ? [{ ...base[0], factors: constantFactors(base[0]) }] : [];
  const splits =
    factors.length > 1 &&
    factors[0].power === 1 &&
    [weight, ...factors.map((factor) => ungrouped(factor.base))].every((poly) => isNonnegative(poly, context));
  if (!splits) return [{ base, exponent }];
  return factors.map((factor, k) => ({
    base: product(k === 0 ? weight : UNIT, ungrouped(factor.base)),
    exponent: scale(exponent, rational(factor.power)),
  }));
}

function geometricMeanShape(powers: readonly Power[], context: Context): Shape | undefined {
  const parts = powers.flatMap(({ base, exponent }) => splitRoot(base, exponent, context));
  const [bases, weights] = [parts.map((part) => part.base), parts.map((part) => part.exponent)];
  const rest = minus(UNIT, sum(weights));
  if (!weights.every((weight) => isPositive(weight, context))) return undefined;
  if (rest.length === 0 && parts.length > 1) return { kind: "mean", bases, weights, curvature: -1 };
  return isPositive(rest, context)
    ? { kind: "mean", bases: [...bases, UNIT], weights: [...weights, rest], curvature: -1 }
    : undefined;
}

function singlePowerShape(base: Poly, exponent: Poly, context: Context, span?: Span): Shape | undefined {
  const isConvex = isPositive(minus(exponent, UNIT), context);
  if (!isConvex && !isPositive(minus([], exponent), context)) return undefined;
  const value = rationalValue(exponent);
  const isEven = isConvex && value !== undefined && isInteger(value) && value.n % 2n === 0n;
  if (!isEven && !isNonnegative(base, context)) {
    throw refusal(
      "this power is convex only where its base is nonnegative, which is not known",
      span,
      "Declare the variable >= 0, or write abs(x)^p or pos(x)^p.",
    );
  }
  const inner = soleBase(base);
  if (isConvex)
    return { kind: "power", base: inner && isAtom(inner, "abs") ? inner.scalars[0] : base, exponent, curvature: 1 };
  return { kind: "inverse", base, exponent: minus([], exponent), curvature: 1 };
}

/** The largest of absolute values is the ∞-norm. */
function asInfinityNorm({ fn, blocks }: Atom): Atom | undefined {
  const [only, another] = blocks;
  const inner = fn === "max" && !another ? soleBase(only.body) : undefined;
  if (!inner || !isAtom(inner, "abs") || only.ranges.length !== 1) return undefined;
  return atom("norm", [], [{ ranges: only.ranges, body: inner.scalars[0] }]);
}

export function shapeOfFactors(factors: readonly Factor[], context: Context, span?: Span): Shape {
  const [{ base, power }] = factors;
  if (factors.length === 1 && power === 1 && base.kind === "atom" && base.fn !== "power") {
    if (base.fn === "norm") requireOrder(base.scalars[0], context, span);
    return { kind: "atom", atom: asInfinityNorm(base) ?? base, curvature: base.fn === "min" ? -1 : 1 };
  }
  const powers = mergePowers(
    factors.map((factor) => asPower(factor, context)),
    context,
  );
  const shape =
    geometricMeanShape(powers, context) ??
    (powers.length === 1 ? singlePowerShape(powers[0].base, powers[0].exponent, context, span) : undefined);
  if (shape) return shape;
  if (factors.length === 1)
    throw refusal(
      "this power is not known to be convex or concave",
      span,
      "Give the exponent as a number, or declare it > 1.",
    );
  throw refusal(
    "a product or quotient of variables is neither convex nor concave",
    span,
    "The convex ways to write one are norm(v)^2 <= u * w, quad_over_lin(v, t) and u^(1/3) * w^(2/3), with u and w declared >= 0.",
  );
}
