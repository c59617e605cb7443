// The convex quadratic programs on which the smooth Lagrange dual and optimality conditions are stated.
import { within } from "../../src/algebra/normal/indices.js";
import { isSquare, occurrencesOf } from "../../src/algebra/normal/occurrences.js";
import { isAffinePoly, isAffineTerm } from "../../src/algebra/normal/poly.js";
import { isNonnegative } from "../../src/algebra/normal/sign.js";
import type { Context, Poly } from "../../src/algebra/normal/types.js";
import { ConesmithError } from "../../src/exact/errors.js";
import type { Analysis } from "../../src/rewrite/analysis.js";
import { rangesOf } from "../../src/rewrite/field.js";
import { isQuadraticTerm, siteContext } from "../quadratic/squares.js";

function isSumOfSquares(poly: Poly, context: Context): boolean {
  const nonlinear = poly.filter((term) => !isAffineTerm(term));
  return (
    nonlinear.every(isQuadraticTerm) &&
    occurrencesOf(nonlinear, context).every(
      (site) => site.factors.every(isSquare) && isNonnegative(site.weight, siteContext(site, context)),
    )
  );
}

export function requireSquares({ objective, rows, context }: Analysis): void {
  const stray = rows.find(
    (row) =>
      !(row.relation === "==" ? isAffinePoly(row.poly) : isSumOfSquares(row.poly, within(context, rangesOf(row)))),
  );
  if (!stray && isSumOfSquares(objective, context)) return;
  throw new ConesmithError(
    "not-applicable",
    "this is not a convex quadratic program written in squares, so its Lagrangian may have no gradient",
    {
      span: stray?.constraint.span ?? objective.find((term) => term.span)?.span,
      remedy: "The form dual serves every convex model.",
    },
  );
}
