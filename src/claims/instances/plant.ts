// Random data rarely satisfy a model's equalities. Here a point is chosen first, and the data are made to fit it.
import type { Declaration } from "../../algebra/declaration.js";
import { entriesOf, isVariableTerm } from "../../algebra/normal/poly.js";
import { solveEquations } from "../../model/evaluate.js";
import { instantiate } from "../../model/instance.js";
import { type Constraint, type Model, scopeOf } from "../../model/model.js";
import type { Data, Point } from "../../model/values.js";
import { readRow } from "../../rewrite/analysis.js";
import { ifPossible } from "../verdict.js";
import type { Exact } from "./values.js";

/** Equalities, and the parameters that occur in them only as right-hand sides. */
export interface Planting {
  readonly model: Model;
  readonly equalities: readonly Constraint[];
  readonly unknowns: readonly Declaration[];
}

/** Undefined if no equality has a right-hand side among the free parameters. */
export function plantingFor(model: Model, free: readonly Declaration[]): Planting | undefined {
  const context = { scope: scopeOf(model), facts: [] };
  const equalities = model.constraints.filter(({ relation }) => relation === "==");
  const rows = equalities.map((constraint) => ifPossible(() => readRow(constraint, context).poly) ?? []);
  const coefficients = new Set(entriesOf(rows.flat().filter(isVariableTerm)).map(({ name }) => name));
  const sides = rows.map((poly) => entriesOf(poly).map(({ name }) => name));
  const unknowns = free.filter(({ name }) => !coefficients.has(name) && sides.flat().includes(name));
  const usable = equalities.filter((_, k) => unknowns.some(({ name }) => sides[k].includes(name)));
  return unknowns.length > 0 ? { model, equalities: usable, unknowns } : undefined;
}

/** Values of the unknown parameters at which the point satisfies the equalities; none if there are no such values. */
export function plant({ model, equalities, unknowns }: Planting, data: Data, point: Point): Record<string, Exact> {
  const solve = () => solveEquations(instantiate(model, data, { precision: "exact" }), equalities, unknowns, point);
  return (ifPossible(solve) ?? {}) as Record<string, Exact>;
}
