// Replaces each convex function by a variable above it, and each concave one by a variable below it.
import { EUCLIDEAN, norm } from "../../src/algebra/normal/functions.js";
import { guardsOf, indicesOfBase, indicesOfPoly, within } from "../../src/algebra/normal/indices.js";
import {
  type Occurrence,
  productOf,
  rangesNeeded,
  type Site,
  type SquaredNorm,
  valueAt,
} from "../../src/algebra/normal/occurrences.js";
import {
  constant,
  hasDomain,
  hasVariables,
  indicator,
  isAffinePoly,
  isAffineTerm,
  isAtom,
  minus,
  product,
  rationalValue,
  reciprocal,
  signed,
  soleBase,
  squaredNorm,
  sum,
  UNIT,
} from "../../src/algebra/normal/poly.js";
import { nestOf } from "../../src/algebra/normal/ranges.js";
import { isNonnegative, isNonpositive } from "../../src/algebra/normal/sign.js";
import type { Atom, Context, Poly, Range } from "../../src/algebra/normal/types.js";
import type { Span } from "../../src/exact/errors.js";
import { HALF } from "../../src/exact/rational.js";
import { type Header, inlineOrder } from "../../src/rewrite/analysis.js";
import { type ConeShape, scalarBlock } from "../../src/rewrite/cone-shape.js";
import type { Draft } from "../../src/rewrite/draft.js";
import { type Definition, polyOfField, rangesOf } from "../../src/rewrite/field.js";
import { siteContext } from "../quadratic/squares.js";
import { refusal, type Shape, shapeOfFactors } from "./curvature.js";
import { coneInPlace, requireCurvature, sitesOf, withoutMagnitude } from "./sites.js";

/** The indices that a new variable runs over. Where `mask` is 0 the function's arguments need not exist. */
interface Place {
  readonly ranges: readonly Range[];
  readonly mask: Poly;
  readonly span?: Span;
}

export class Lifter {
  /** The new variables at a feasible point, in the old variables. */
  readonly definitions: Definition[] = [];
  private readonly pending: (() => void)[] = [];

  constructor(private readonly draft: Draft) {}

  /** Adds the constraints of the new variables, which follow the model's own. */
  flush(): void {
    for (const add of this.pending) add();
    this.pending.length = 0;
  }

  private at(ranges: readonly Range[]): Context {
    return within(this.draft.context, ranges);
  }

  /** An affine bound on the poly: from above (1) if it is convex, or from below (−1) if it is concave. */
  bound(poly: Poly, ranges: readonly Range[], side: 1 | -1): Poly {
    if (isAffinePoly(poly)) return poly;
    const { squares, others } = sitesOf(poly, this.at(ranges));
    return sum([
      poly.filter(isAffineTerm),
      ...squares.map((site) => this.liftSquares(site, ranges, side)),
      ...others.map((site) => this.liftOccurrence(site, ranges, side)),
    ]);
  }

  /** A function with a domain keeps every index, so that an empty family imposes nothing. */
  private placeOf(site: Site, outer: readonly Range[], value: Poly): Place {
    const all = [...outer, ...site.ranges];
    const nest = nestOf(
      all.map((range) => range.name),
      [...guardsOf(all), ...site.conditions],
      this.draft.context,
    );
    const mask = indicator(nest.conditions);
    const ranges = value.some(hasDomain)
      ? nest.ranges
      : rangesNeeded([...indicesOfPoly(value), ...indicesOfPoly(mask)], nest.ranges);
    return { ranges, mask, span: site.span };
  }

  private variable(place: Place, value: Poly, nonnegative = false, names = ["t", "s", "r"]): Poly {
    const field = this.draft.variable(this.draft.freshName(names), place.ranges, [], nonnegative);
    this.definitions.push({ field, poly: product(place.mask, value) });
    return polyOfField(field);
  }

  /** An affine bound on an argument of a function that grows with its absolute value. */
  private magnitude(poly: Poly, ranges: readonly Range[], span?: Span): Poly {
    if (isAffinePoly(poly)) return poly;
    const inner = soleBase(poly);
    if (inner && isAtom(inner, "abs")) return this.magnitude(inner.scalars[0], ranges, span);
    if (inner && isAtom(inner, "pos")) {
      // The t ≥ v of least magnitude is pos(v), so t ≥ 0 need not be said.
      const t = this.variable({ ranges: rangesNeeded(indicesOfBase(inner), ranges), mask: UNIT }, poly);
      this.above(t, inner.scalars[0], rangesNeeded(indicesOfBase(inner), ranges));
      return t;
    }
    const context = this.at(ranges);
    if (isNonnegative(poly, context)) return this.bound(poly, ranges, 1);
    if (isNonpositive(poly, context)) return this.bound(poly, ranges, -1);
    throw refusal(
      "this is not known to be convex: its argument is not affine, and the sign of that is not known",
      span,
      "Wrap a convex argument in pos(...).",
    );
  }

  /** A concave argument as an affine factor that is known to be nonnegative. */
  private nonnegativeFactor(poly: Poly, ranges: readonly Range[]): Poly {
    if (isAffinePoly(poly) && isNonnegative(poly, this.at(ranges))) return poly;
    const u = this.variable({ ranges, mask: UNIT }, poly, true, ["u", "w"]);
    const header = this.draft.headerOver(ranges);
    this.pending.push(() =>
      this.draft.compare(header, { left: u, relation: "==", right: this.bound(poly, ranges, -1) }),
    );
    return u;
  }

  /** Adds a cone whose parts may still hold functions. */
  cone(header: Header, cone: ConeShape, span?: Span): void {
    const ranges = rangesOf(header);
    // A matrix is stacked with other blocks through its norm.
    const stackable = cone.blocks.map((block) =>
      block.ranges.length === 2 && cone.blocks.length > 1 ? scalarBlock(norm([block], EUCLIDEAN)) : block,
    );
    const blocks = stackable.map((block) => ({
      ranges: block.ranges,
      body: this.magnitude(block.body, [...ranges, ...block.ranges], span),
    }));
    const bounds = cone.bounds.map((bound) => (cone.bounds.length > 1 ? this.nonnegativeFactor(bound, ranges) : bound));
    this.draft.cone(header, { ...cone, blocks, bounds });
  }

  private later(place: Place, cone: ConeShape): void {
    const masked = (poly: Poly): Poly => (hasVariables(poly) ? product(place.mask, poly) : poly);
    const blocks = cone.blocks.map(({ ranges, body }) => ({ ranges, body: product(place.mask, body) }));
    this.pending.push(() =>
      this.cone(this.draft.headerOver(place.ranges), { ...cone, blocks, bounds: cone.bounds.map(masked) }, place.span),
    );
  }

  private above(t: Poly, poly: Poly, outer: readonly Range[], inner: readonly Range[] = []): void {
    this.pending.push(() => {
      const header = this.draft.headerOver(outer, inner);
      if (isAffinePoly(poly)) this.draft.compare(header, { left: poly, relation: "<=", right: t });
      else this.constrain(header, minus(poly, t));
    });
  }

  /** A numeric weight goes into the variable, so that ½ ‖v‖² ≤ t rather than ‖v‖² ≤ t. */
  private absorbed(site: Site): { inner: Poly; site: Site } {
    const value = rationalValue(site.weight);
    return value
      ? { inner: constant(value.abs()), site: { ...site, weight: signed(UNIT, Number(value.s)) } }
      : { inner: UNIT, site };
  }

  private liftSquares(squares: SquaredNorm, ranges: readonly Range[], side: 1 | -1): Poly {
    requireCurvature(1, squares, this.at(ranges), side);
    const { inner, site } = this.absorbed(squares);
    const value = product(inner, squaredNorm(squares.blocks));
    const place = this.placeOf(site, ranges, value);
    const t = this.variable(place, value);
    this.later(place, { kind: "quadratic", weight: inner, blocks: squares.blocks, bounds: [t] });
    return valueAt(site, t);
  }

  private liftOccurrence(occurrence: Occurrence, ranges: readonly Range[], side: 1 | -1): Poly {
    const { factors, span } = occurrence;
    const context = siteContext(occurrence, this.at(ranges));
    const shape = shapeOfFactors(factors, context, span);
    if (shape.kind === "atom" && shape.atom.fn === "group") {
      return this.bound(valueAt(occurrence, shape.atom.scalars[0]), ranges, side);
    }
    requireCurvature(shape.curvature, occurrence, this.at(ranges), side);
    const linear = shape.kind === "atom" && withoutMagnitude(shape.atom, context);
    if (linear) return valueAt(occurrence, linear);
    const { inner, site } =
      shape.kind === "atom" && shape.atom.fn === "quad_over_lin"
        ? this.absorbed(occurrence)
        : { inner: UNIT, site: occurrence };
    const value = product(inner, productOf(factors));
    const place = this.placeOf(site, ranges, value);
    return valueAt(
      site,
      shape.kind === "atom" ? this.liftAtom(shape.atom, inner, value, place) : this.liftPower(shape, value, place),
    );
  }

  private liftAtom(atom: Atom, weight: Poly, value: Poly, place: Place): Poly {
    const [first] = atom.scalars;
    const t = this.variable(place, value, atom.fn === "pos" || atom.fn === "quad_over_lin");
    const masked = (poly: Poly): Poly => product(place.mask, poly);
    if (atom.fn === "norm")
      this.later(place, {
        kind: "norm",
        p: first && inlineOrder(first, this.draft.context),
        blocks: atom.blocks,
        bounds: [t],
      });
    else if (atom.fn === "abs") this.later(place, { kind: "abs", blocks: [scalarBlock(first)], bounds: [t] });
    else if (atom.fn === "pos") this.above(t, masked(first), place.ranges);
    else if (atom.fn === "quad_over_lin")
      this.later(place, { kind: "rotated", blocks: atom.blocks, bounds: [product(reciprocal(weight), first), t] });
    else {
      const side = atom.fn === "max" ? 1 : -1;
      for (const { ranges, body } of atom.blocks)
        this.above(signed(t, side), signed(masked(body), side), place.ranges, ranges);
    }
    return t;
  }

  private liftPower(shape: Exclude<Shape, { kind: "atom" }>, value: Poly, place: Place): Poly {
    const t = this.variable(place, value, shape.kind !== "mean");
    const mean = (magnitude: Poly, bounds: readonly Poly[], weights: readonly Poly[]): void => {
      const blocks = [scalarBlock(magnitude)];
      const isEven = weights.length === 2 && rationalValue(weights[0])?.equals(HALF);
      if (isEven && rationalValue(bounds[1]) && isAffinePoly(bounds[0]))
        this.later(place, { kind: "quadratic", weight: UNIT, blocks, bounds: [product(...bounds)] });
      else this.later(place, isEven ? { kind: "rotated", blocks, bounds } : { kind: "power", blocks, bounds, weights });
    };
    if (shape.kind === "mean") mean(t, shape.bases, shape.weights);
    else {
      // |v|^p ≤ t is |v| ≤ t^(1/p), and v^−p ≤ t is 1 ≤ t^(1/(1+p)) v^(p/(1+p)).
      const share = reciprocal(shape.kind === "power" ? shape.exponent : sum([UNIT, shape.exponent]));
      const [magnitude, other] = shape.kind === "power" ? [shape.base, UNIT] : [UNIT, shape.base];
      mean(magnitude, [t, other], [share, minus(UNIT, share)]);
    }
    return t;
  }

  /** Adds poly ≤ 0 as a cone or a linear constraint, with the multiplier that it has as it stands. */
  constrain(header: Header, poly: Poly): void {
    const cone = coneInPlace(header, poly, this.draft.context);
    if (cone) this.cone(header, cone, poly.find((term) => term.span)?.span);
    else this.draft.atMostZero(header, this.bound(poly, rangesOf(header), 1));
  }
}
