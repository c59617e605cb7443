// Reads the functions in a poly: where they stand, whether they curve the right way, and whether one is a cone.
import { indicesOfPoly, rangesOfAxes, within } from "../../src/algebra/normal/indices.js";
import {
  asSquaredNorm,
  isSquare,
  mergeSquares,
  type Occurrence,
  occurrencesOf,
  productOf,
  type Site,
  type SquaredNorm,
} from "../../src/algebra/normal/occurrences.js";
import {
  isAffinePoly,
  isAffineTerm,
  negative,
  product,
  rationalValue,
  squaredNorm,
  sum,
  summed,
} from "../../src/algebra/normal/poly.js";
import { isNonnegative, isNonpositive, isPositive } from "../../src/algebra/normal/sign.js";
import type { Atom, Block, Context, Poly } from "../../src/algebra/normal/types.js";
import { type Header, inlineOrder } from "../../src/rewrite/analysis.js";
import { type ConeShape, scalarBlock } from "../../src/rewrite/cone-shape.js";
import { rangesOf } from "../../src/rewrite/field.js";
import { siteContext } from "../quadratic/squares.js";
import { refusal, shapeOfFactors } from "./curvature.js";

const WRONG_SIDE =
  "Minimise convex functions and keep them on the small side of <=; maximise concave ones and keep them on the large side.";

const isSquareSite = (site: Occurrence): boolean => site.factors.length === 1 && isSquare(site.factors[0]);

export function sitesOf(poly: Poly, context: Context): { squares: SquaredNorm[]; others: Occurrence[] } {
  const sites = occurrencesOf(
    poly.filter((term) => !isAffineTerm(term)),
    context,
  );
  return {
    squares: mergeSquares(sites.filter(isSquareSite).flatMap((site) => asSquaredNorm(site) ?? [])),
    others: sites.filter((site) => !isSquareSite(site)),
  };
}

/** The side on which the function itself must be bounded. */
function sideOf(site: Site, outer: Context, side: 1 | -1): 1 | -1 {
  const context = siteContext(site, outer);
  if (isNonnegative(site.weight, context)) return side;
  if (isNonpositive(site.weight, context)) return side > 0 ? -1 : 1;
  throw refusal(
    "this term is not known to be convex or concave, since the sign of its weight is not known",
    site.span,
    "Declare the weight: param lambda >= 0.",
  );
}

export function requireCurvature(curvature: 1 | -1, site: Site, context: Context, side: 1 | -1): void {
  if (sideOf(site, context, side) === curvature) return;
  const [has, needs] = curvature > 0 ? ["convex", "concave"] : ["concave", "convex"];
  throw refusal(
    `this function is ${has}, but with its sign and place it must be ${needs} for the problem to be convex`,
    site.span,
    WRONG_SIDE,
  );
}

/** Where v ≥ 0 is known, |v| is v and ‖v‖₁ is Σ v. */
export function withoutMagnitude({ fn, scalars: [first], blocks }: Atom, context: Context): Poly | undefined {
  const isSum = fn === "norm" && first !== undefined && rationalValue(first)?.equals(1);
  const parts = fn === "abs" ? [scalarBlock(first)] : isSum ? blocks : undefined;
  const isSigned = ({ ranges, body }: Block): boolean =>
    isAffinePoly(body) && isNonnegative(body, within(context, ranges));
  return parts?.every(isSigned) ? sum(parts.map(({ ranges, body }) => summed(ranges, body))) : undefined;
}

/** The cone that poly ≤ 0 is as it stands, where it holds one norm or one sum of squares. */
export function coneInPlace(header: Header, poly: Poly, outer: Context): ConeShape | undefined {
  const context = within(outer, rangesOf(header));
  const { squares, others } = sitesOf(poly, context);
  const [site, another] = [...squares, ...others];
  if (!site || another || site.ranges.length > 0 || site.conditions.length > 0) return undefined;
  const used = indicesOfPoly("blocks" in site ? squaredNorm(site.blocks) : productOf(site.factors));
  if (!rangesOfAxes(header.axes).every((axis) => used.includes(axis.name))) return undefined;
  const { weight } = site;
  const bounds = [negative(poly.filter(isAffineTerm))];
  if ("blocks" in site)
    return isPositive(weight, context) ? { kind: "quadratic", weight, blocks: site.blocks, bounds } : undefined;
  const shape = shapeOfFactors(site.factors, context, site.span);
  if (shape.kind !== "atom" || !isNonnegative(weight, context)) return undefined;
  const weighted = ({ ranges: own, body }: Block): Block => ({ ranges: own, body: product(weight, body) });
  const { fn, scalars, blocks } = shape.atom;
  if (withoutMagnitude(shape.atom, context)) return undefined;
  if (fn === "abs") return { kind: "abs", blocks: [weighted(scalarBlock(scalars[0]))], bounds };
  return fn === "norm"
    ? { kind: "norm", p: scalars[0] && inlineOrder(scalars[0], context), blocks: blocks.map(weighted), bounds }
    : undefined;
}
