// Writes convex quadratics as weighted sums of squares, and roots of such sums as norms.
import { expand, inlineValues, replaceEntries } from "../../src/algebra/normal/calculus.js";
import { completeSquares } from "../../src/algebra/normal/complete-squares.js";
import { EUCLIDEAN, norm, powerOf, quadOverLin } from "../../src/algebra/normal/functions.js";
import { gramForms, withSquare } from "../../src/algebra/normal/gram.js";
import { assuming, NO_AXES, within } from "../../src/algebra/normal/indices.js";
import {
  absorbWeight,
  asSquaredNorm,
  flattenSquares,
  isSquare,
  mergeSquares,
  type Occurrence,
  occurrencesOf,
  productOf,
  type Site,
  valueAt,
} from "../../src/algebra/normal/occurrences.js";
import {
  bind,
  constantFactors,
  entriesOf,
  isAffinePoly,
  isAffineTerm,
  isAtom,
  isVariableTerm,
  mapArguments,
  mapFactors,
  monomial,
  negative,
  product,
  raised,
  rationalValue,
  squared,
  sum,
  summed,
  UNIT,
  variableFactors,
  variableNames,
} from "../../src/algebra/normal/poly.js";
import { isNonnegative } from "../../src/algebra/normal/sign.js";
import { simplify } from "../../src/algebra/normal/simplify.js";
import { toExpr } from "../../src/algebra/normal/to-expr.js";
import type { Atom, Base, Block, Context, Entry, Poly, Term } from "../../src/algebra/normal/types.js";
import { SIZE_ONE } from "../../src/algebra/size.js";
import { ConesmithError } from "../../src/exact/errors.js";
import { formatRational, HALF, ONE, type Rational } from "../../src/exact/rational.js";
import { printExpr } from "../../src/language/print.js";
import { scalarBlock } from "../../src/rewrite/cone-shape.js";
import type { Draft } from "../../src/rewrite/draft.js";
import { factorEntry, semidefiniteMatrix } from "./factors.js";
import { asPNorm } from "./p-norm.js";

const isAffineBase = (base: Base): boolean =>
  base.kind === "entry" || (isAtom(base, "group") && isAffinePoly(base.scalars[0]));

/** A product of exactly two affine factors. */
export function isQuadraticTerm(term: Term): boolean {
  const factors = variableFactors(term);
  return (
    factors.every(({ base }) => isAffineBase(base)) && factors.reduce((degree, { power }) => degree + power, 0) === 2
  );
}

export const siteContext = (site: Site, context: Context): Context =>
  assuming(within(context, site.ranges), site.conditions);

/** Stands for the number 1, to make a quadratic homogeneous. */
const HOMOGENEOUS: Entry = {
  kind: "entry",
  name: "#1",
  family: [],
  at: [SIZE_ONE, SIZE_ONE],
  variable: true,
  symmetric: false,
};

type Direction = readonly (readonly [Entry, Rational])[];

function notConvex(terms: Poly, direction: Direction | undefined, context: Context): ConesmithError {
  const span = terms.find((term) => term.span)?.span;
  if (!direction) {
    return new ConesmithError("not-convex", "this quadratic is not known to be convex where it stands", {
      span,
      remedy:
        "Declare the sign of each weight (>= 0) and each matrix psd, or write it as norm(v)^2. In norm(v)^2 <= u * w, declare u and w >= 0.",
    });
  }
  const named = direction.map(([entry, value]) => [
    printExpr(toExpr(monomial(entry), NO_AXES, context)),
    formatRational(value),
  ]);
  const along = named.map(([name, value]) => `${name} = ${value}`).join(", ");
  return new ConesmithError(
    "not-convex",
    `this quadratic is not convex where it stands: it curves the wrong way along ${along}`,
    {
      span,
      direction: Object.fromEntries(named),
      remedy:
        "Check its coefficients and the direction of the inequality. In norm(v)^2 <= u * w, declare u and w >= 0.",
    },
  );
}

export class SquareWriter {
  /** Whether anything was rewritten since this was last cleared. */
  changed = false;

  constructor(private readonly draft: Draft) {}

  /** x' Q Q' x = ‖Q'x‖², and x' P x = ‖F'x‖². */
  private asSquare(term: Term): Poly {
    for (const gram of gramForms(term)) {
      if (!gram.middle) return withSquare(gram, squared(gram.half));
      const { entry, index, guards } = gram.middle;
      const matrix = semidefiniteMatrix(entry, this.draft);
      if (!matrix) continue;
      const { range, poly } = factorEntry(matrix, entry.at[0], this.draft);
      return withSquare(gram, summed([range], squared(bind([index], guards, product(poly, gram.half)))));
    }
    return [term];
  }

  /** The same, looking into the definitions of parameters if need be: G = A'A. */
  private asDefinedSquare(term: Term, context: Context): Poly {
    const direct = this.asSquare(term);
    const isSquared = (poly: Poly): boolean => poly.every((one) => variableFactors(one).every(isSquare));
    const isDefined = ({ name }: Entry): boolean => context.scope.get(name)?.value !== undefined;
    if (isSquared(direct) || !entriesOf([term]).some(isDefined)) return direct;
    const opened = inlineValues([term], context).flatMap((one) => this.asSquare(one));
    return isSquared(opened) ? opened : direct;
  }

  /** The quadratic terms as squares with nonnegative weights, and affine terms; or why they are not. */
  private squares(quadratic: Poly, context: Context): Poly | ConesmithError {
    const isConvex = (site: Occurrence): boolean =>
      site.factors.every(isSquare) && isNonnegative(site.weight, siteContext(site, context));
    const written = (sites: readonly Occurrence[]): Poly =>
      sites.flatMap((site) => valueAt(site, productOf(site.factors)).map((term) => ({ ...term, span: site.span })));
    if (occurrencesOf(quadratic, context).every(isConvex)) return quadratic;
    const sites = occurrencesOf(
      simplify(
        quadratic.flatMap((term) => this.asDefinedSquare(term, context)),
        context,
      ),
      context,
    );
    const doubtful = new Set(sites.filter((site) => !isConvex(site)));
    const faulty = written([...doubtful]);
    const involved = variableNames(faulty);
    for (const site of sites) {
      const { base } = site.factors[0];
      if (base.kind === "entry" && involved.has(base.name)) doubtful.add(site);
    }
    const partly = completeSquares(written([...doubtful]), context).squares;
    const outcome = partly
      ? { squares: sum([written(sites.filter((site) => !doubtful.has(site))), partly]) }
      : completeSquares(quadratic, context);
    if (!outcome.squares) return notConvex(faulty, outcome.direction, context);
    this.changed = true;
    return outcome.squares;
  }

  /** The poly with its quadratic part as squares, or why that part is not convex. */
  convex(given: Poly, context: Context): Poly | ConesmithError {
    const poly = this.quotients(this.insideAtoms(given, context), context);
    const squares = this.squares(poly.filter(isQuadraticTerm), context);
    return squares instanceof ConesmithError ? squares : sum([squares, poly.filter((term) => !isQuadraticTerm(term))]);
  }

  /** An argument may have to be convex or concave; whichever it is, the epigraph rule judges its place. */
  private eitherWay(poly: Poly, context: Context): Poly {
    if (isAffinePoly(poly)) return poly;
    const convex = this.convex(poly, context);
    if (!(convex instanceof ConesmithError)) return convex;
    const concave = this.convex(negative(poly), context);
    return concave instanceof ConesmithError ? poly : negative(concave);
  }

  private insideAtoms(poly: Poly, context: Context): Poly {
    return poly.flatMap((term) => {
      const inside = assuming(context, term.guards);
      return mapFactors(term, ({ base, power }) => {
        if (base.kind !== "atom" || !base.variable || isAffineBase(base)) return undefined;
        const root = this.rootAsNorm(base, inside);
        return root
          ? raised(root, power)
          : monomial(
              mapArguments(base, (argument, ranges) => this.eitherWay(argument, within(inside, ranges))),
              power,
            );
      });
    });
  }

  /** (‖v‖²)^e is ‖v‖^2e. */
  private rootAsNorm(base: Atom, context: Context): Poly | undefined {
    if (base.fn !== "power" || isAffinePoly(base.scalars[0])) return undefined;
    const [radicand, exponent] = base.scalars;
    const blocks = rationalValue(exponent)?.gte(HALF) ? this.asNorm(radicand, context) : undefined;
    const root = blocks
      ? powerOf(norm(blocks, EUCLIDEAN), product(EUCLIDEAN, exponent))
      : asPNorm(radicand, exponent, context);
    this.changed ||= root !== undefined;
    return root;
  }

  /** ‖v‖² / t is quad_over_lin(v, t) where t is known to be nonnegative. */
  private quotients(poly: Poly, context: Context): Poly {
    const denominatorOf = (term: Term): Poly | undefined => {
      const [first, second] = variableFactors(term).filter((factor) => !isSquare(factor));
      const isQuotient =
        first?.power === 1 &&
        !second &&
        isAtom(first.base, "power") &&
        rationalValue(first.base.scalars[1])?.equals(ONE.neg());
      return isQuotient && first.base.kind === "atom" ? first.base.scalars[0] : undefined;
    };
    const isQuotient = (term: Term): boolean => {
      const denominator = variableFactors(term).length === 2 ? denominatorOf(term) : undefined;
      return denominator !== undefined && isNonnegative(denominator, assuming(context, term.guards));
    };
    const quotients = poly.filter(isQuotient);
    if (quotients.length === 0) return poly;
    this.changed = true;
    const rewritten = mergeSquares(
      occurrencesOf(quotients, context).flatMap((site) => asSquaredNorm(site) ?? []),
    ).flatMap((site) => {
      const weight = site.weight.map((term) => ({ ...term, factors: constantFactors(term) }));
      return valueAt({ ...site, weight }, quadOverLin(site.blocks, denominatorOf(site.weight[0]) ?? UNIT, site.span));
    });
    return [...poly.filter((term) => !isQuotient(term)), ...rewritten];
  }

  /** Blocks whose squared norm is the poly, if it is a sum of squares. */
  asNorm(given: Poly, context: Context): Block[] | undefined {
    const before = this.changed;
    const convex = this.convex(given, context);
    this.changed = before;
    if (convex instanceof ConesmithError) return undefined;
    const rest = convex.filter(isAffineTerm);
    const isPlainSum = !rest.some(isVariableTerm) && isNonnegative(rest, context);
    const squares = isPlainSum ? convex.filter((term) => !isAffineTerm(term)) : this.homogeneous(convex, context);
    const sites = squares && occurrencesOf(squares, context).map(asSquaredNorm);
    const flat = sites?.map((site) =>
      site && isNonnegative(site.weight, siteContext(site, context)) ? flattenSquares(site) : undefined,
    );
    if (!flat?.every((blocks) => blocks !== undefined)) return undefined;
    const settled = flat.flat().map(({ ranges, body }) => ({
      ranges,
      body: replaceEntries(body, (entry) => (entry.name === HOMOGENEOUS.name ? UNIT : undefined)),
    }));
    return [...settled, ...(isPlainSum ? absorbWeight(rest, [scalarBlock(UNIT)]) : [])];
  }

  /** x² + 2x + 2 as (x + 1)² + 1², by reading 1 as a variable. */
  private homogeneous(poly: Poly, context: Context): Poly | undefined {
    if (!poly.every((term) => isAffineTerm(term) || isQuadraticTerm(term))) return undefined;
    const lifted = expand(poly).flatMap((term) =>
      isAffineTerm(term) ? product([term], monomial(HOMOGENEOUS, isVariableTerm(term) ? 1 : 2)) : [term],
    );
    return completeSquares(lifted, context).squares;
  }
}
