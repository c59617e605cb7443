// In a Lagrange dual, x occurs only in z = y v(x), and y ‖v‖² = ‖z‖² / y. Conversely, for any (y, z) of finite
// value, the x that minimises Σ w y ‖v(x) − z/y‖² solves Σ w y J'v(x) = Σ w J'z, and has no lower value.
import { expand } from "../../src/algebra/normal/calculus.js";
import { quadOverLin } from "../../src/algebra/normal/functions.js";
import {
  asSquaredNorm,
  isSquare,
  mergeSquares,
  occurrencesOf,
  productOf,
  type SquaredNorm,
  valueAt,
} from "../../src/algebra/normal/occurrences.js";
import {
  constantFactors,
  isAffinePoly,
  minus,
  negative,
  product,
  scale,
  signed,
  squaredNorm,
  sum,
  summed,
  variableFactors,
  variableNames,
} from "../../src/algebra/normal/poly.js";
import { isNonnegative } from "../../src/algebra/normal/sign.js";
import type { Context, Poly } from "../../src/algebra/normal/types.js";
import { ConesmithError } from "../../src/exact/errors.js";
import { TWO } from "../../src/exact/rational.js";
import { solveEquations } from "../../src/model/evaluate.js";
import type { Constraint } from "../../src/model/model.js";
import type { Row, SourceRow, Variable } from "../../src/rewrite/analysis.js";
import { Draft } from "../../src/rewrite/draft.js";
import { type Definition, movedTo, polyOfField, quantityOf, rangesOf } from "../../src/rewrite/field.js";
import { gradients } from "../../src/rewrite/lagrangian.js";
import { finish, parametersOf, showSubstitution } from "../../src/rewrite/maps.js";
import type { PointMap, Rule } from "../../src/rewrite/rule.js";
import { arrangeEquality, writeComparison } from "../../src/rewrite/write.js";
import { siteContext } from "../quadratic/squares.js";
import { constantPart } from "./lagrange-dual.js";

/** w y ‖v‖², with a constant w ≥ 0 and y ≥ 0 a variable or 1. */
interface Product extends SquaredNorm {
  readonly y: Poly;
}

function productsIn(objective: Poly, context: Context): Product[] | undefined {
  const sites = occurrencesOf(
    objective.filter((term) => term.factors.some(isSquare)),
    context,
  ).map(asSquaredNorm);
  if (sites.length === 0 || !sites.every((site) => site !== undefined)) return undefined;
  const products = mergeSquares(sites).map((site) => ({
    ...site,
    weight: site.weight.map((term) => ({ ...term, factors: constantFactors(term) })),
    y: productOf(variableFactors(site.weight[0])),
  }));
  const declared = { ...context, signs: undefined };
  const isValid = (site: Product): boolean =>
    site.conditions.length === 0 &&
    [site.y, ...site.blocks.map((block) => block.body)].every(isAffinePoly) &&
    [site.y, site.weight].every((poly) => isNonnegative(poly, siteContext(site, declared)));
  return products.every(isValid) ? products : undefined;
}

class Substitution {
  readonly definitions: Definition[] = [];
  /** Σ w y ‖v‖², Σ 2 w z'v, and the objective's share of the squares before and after. */
  readonly squares: Poly[] = [];
  readonly linear: Poly[] = [];
  readonly before: Poly[] = [];
  readonly after: Poly[] = [];

  constructor(products: readonly Product[], draft: Draft) {
    for (const site of products) {
      const many = products.length > 3 || site.blocks.length > 1;
      const fields = site.blocks.map((block) =>
        draft.variable(many ? draft.numbered("z") : draft.freshName(["z", "u", "zeta"]), site.ranges, block.ranges),
      );
      const z = site.blocks.map(({ ranges }, k) => ({ ranges, body: polyOfField(fields[k]) }));
      const twice = (left: (v: Poly, k: number) => Poly, right: (v: Poly) => Poly): Poly =>
        scale(
          valueAt(
            site,
            sum(site.blocks.map(({ ranges, body }, k) => summed(ranges, product(left(body, k), right(body))))),
          ),
          TWO,
        );
      const square = valueAt(site, product(site.y, squaredNorm(site.blocks)));
      this.squares.push(square);
      this.linear.push(
        twice(
          (_, k) => z[k].body,
          (v) => v,
        ),
      );
      this.before.push(
        minus(
          square,
          twice((v) => product(site.y, v), constantPart),
        ),
      );
      this.after.push(
        minus(
          valueAt(site, quadOverLin(z, site.y)),
          twice((_, k) => z[k].body, constantPart),
        ),
      );
      this.definitions.push(...fields.map((field, k) => ({ field, poly: product(site.y, site.blocks[k].body) })));
    }
  }
}

const uses = (poly: Poly, names: ReadonlySet<string>): boolean =>
  [...variableNames(poly)].some((name) => names.has(name));

/** The equality that is ± the gradient of the squares plus terms without x, with that gradient replaced. */
function replaceGradient(
  variable: Variable,
  [old, next]: readonly Poly[],
  gone: ReadonlySet<string>,
  draft: Draft,
  taken: ReadonlyMap<Row, Poly>,
): [SourceRow, Poly] | undefined {
  const [name] = [...variableNames(old)].filter((used) => gone.has(used));
  for (const row of draft.source
    .rowsUsing(name)
    .filter((candidate) => candidate.relation === "==" && !taken.has(candidate))) {
    const [from, to] = [old, next].map((poly) => movedTo(poly, variable, row));
    for (const side of from && to ? [1, -1] : []) {
      const rest = draft.tidy(expand(minus(row.poly, signed(from ?? [], side))), rangesOf(row));
      if (!uses(rest, gone)) return [row, sum([signed(to ?? [], side), rest])];
    }
  }
  return undefined;
}

/** Finds x from the linear system above; any solution will do. */
function solvingFor(unknowns: readonly Variable[], system: readonly Constraint[], draft: Draft): PointMap {
  return (point, setting) => {
    const model = draft.model();
    const known = model.declarations.filter(({ role }) => role === "var");
    const wanted = unknowns.map((variable) => quantityOf(variable, draft.context.scope));
    const solution = solveEquations(parametersOf(draft, setting), system, wanted, point, known);
    if (solution) return { ...point, ...solution };
    throw new ConesmithError("domain", "the point has no finite value, so it has no counterpart in the Lagrange dual", {
      remedy: "Wherever a multiplier is 0, its vector must be 0 too.",
    });
  };
}

export const substituteProducts: Rule = {
  name: "substitute-products",
  guard: "the model is the Lagrange dual of a convex quadratic program.",
  reason:
    "The primal variables occur only in products with multipliers, and naming those products leaves a convex problem with linear constraints and the same value; a quotient is zero where both its terms are.",
  keeps: "value",
  example: `dim n
param c(n), a(n), Q(n, n)
var x(n), y >= 0
maximize -y - 1/2 * y * norm(Q' * x)^2
subject to
  c + y * Q * Q' * x - y * a == 0`,
  rewrite(model) {
    const draft = new Draft(model);
    const { objective, rows, variables } = draft.source;
    const products = productsIn(objective, draft.context);
    if (!products) return undefined;
    const gone = variableNames(products.flatMap((site) => site.blocks.flatMap((block) => block.body)));
    const unknowns = variables.filter(({ name }) => gone.has(name));
    if (unknowns.some((variable) => variable.nonnegative) || products.some((site) => uses(site.y, gone)))
      return undefined;
    const change = new Substitution(products, draft);
    const rest = draft.tidy(expand(sum([objective, ...change.before.map(negative)])), []);
    if (uses(rest, gone)) return undefined;
    const [old, next] = [change.squares, change.linear].map((polys) =>
      gradients(polys.flat(), unknowns, draft.context),
    );
    const replaced = new Map<Row, Poly>();
    for (const [k, variable] of unknowns.entries()) {
      const found = replaceGradient(variable, [old[k], next[k]], gone, draft, replaced);
      if (!found) return undefined;
      replaced.set(...found);
    }
    if (rows.some((row) => !replaced.has(row) && uses(row.poly, gone))) return undefined;
    for (const row of rows) {
      const poly = replaced.get(row);
      if (poly) draft.compare(row, arrangeEquality(poly, 1));
      else draft.constraints.push(row.constraint);
    }
    draft.minimise(sum([rest, ...change.after]));
    const system = unknowns.map((variable, k) =>
      writeComparison(
        { ...variable, label: variable.name },
        { left: old[k], relation: "==", right: next[k] },
        draft.context,
      ),
    );
    for (const name of gone) draft.remove(name);
    const rewrite = finish(draft, {
      forward: [() => change.definitions],
      working: () => showSubstitution(change.definitions, draft),
    });
    const solve = solvingFor(unknowns, system, draft);
    return { ...rewrite, backward: (point, setting) => rewrite.backward(solve(point, setting), setting) };
  },
};
