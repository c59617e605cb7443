// For the solver, a convex quadratic objective stays quadratic.
import type { QuadraticForm } from "../exact/elimination.js";
import type { Term, Weighted } from "../model/symbolic/terms.js";
import { completeSquares } from "./centre.js";
import type { Context } from "./context.js";
import type { Epigraphs } from "./epigraph.js";
import { allSquares, type ConvexQuadratic, expand } from "./quadratic.js";

/** Squaring a longer term would fill P and square its condition number, so it gets a variable of its own. */
const LONGEST_SQUARED = 4;
/** Multiplying out (x − a)² loses the digits of a², so a term with a larger constant gets a variable too. */
const LARGEST_OFFSET = 1e4;

function lifted(context: Context<number>, term: Term<number>, curvature: number, longest: number): Term<number> {
  const isSafe = term.columns.length <= longest && curvature * term.constant ** 2 <= LARGEST_OFFSET;
  if (isSafe || term.isConstant) return term;
  const variable = context.newVariable();
  context.rows.addRow("zero", context.terms.subtract(term, variable));
  return variable;
}

function centred(context: Context<number>, quadratic: ConvexQuadratic<number>): ConvexQuadratic<number> {
  const { rest } = quadratic;
  if (rest.constant <= LARGEST_OFFSET) return quadratic;
  const shifted = completeSquares(context, allSquares(context, quadratic), rest, 1 / LARGEST_OFFSET);
  return shifted ? { ...shifted, forms: [] } : quadratic;
}

/** The objective as a psd form in the columns plus an affine term. */
export function lowerObjective(
  epigraphs: Epigraphs<number>,
  term: Term<number>,
): { form: QuadraticForm<number>; affine: Term<number> } {
  const { context } = epigraphs;
  const { squares, forms, rest } = centred(context, epigraphs.convexPart(term));
  const atoms = squares.map(({ weight, term: entry, span }): Weighted<number> => {
    const entries = [lifted(context, epigraphs.magnitude(entry, span), weight, LONGEST_SQUARED)];
    return { weight, atom: { kind: "squares", entries } };
  });
  for (const { weight, form, entry } of forms) {
    const { i, j, values } = form();
    const curvature = weight * values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const entries = new Map<number, Term<number>>();
    const entryAt = (index: number): Term<number> => {
      const result = entries.get(index) ?? lifted(context, entry(index), curvature, 1);
      entries.set(index, result);
      return result;
    };
    values.forEach((value, k) => {
      if (value !== 0)
        atoms.push({ weight: weight * value, atom: { kind: "product", left: entryAt(i[k]), right: entryAt(j[k]) } });
    });
  }
  const { form, affine } = expand(context, atoms);
  return { form, affine: context.terms.sum([affine, epigraphs.replaceAtoms(rest)]) };
}
