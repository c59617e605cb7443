// A model as canonical conditions, in which nothing depends on the names of the parameters that it defines.

import type { Declaration } from "../../algebra/declaration.js";
import { normalize } from "../../algebra/normal/from-expr.js";
import { NO_AXES, within } from "../../algebra/normal/indices.js";
import { negative } from "../../algebra/normal/poly.js";
import type { Context, Poly } from "../../algebra/normal/types.js";
import { exprKey } from "../../algebra/walk.js";
import { ConesmithError } from "../../exact/errors.js";
import { boundLabel, type Model, type Objective, scopeOf, variablesOf } from "../../model/model.js";
import { readRow } from "../../rewrite/analysis.js";
import { requireDomainsKept, sizeFacts } from "../../rewrite/domains.js";
import { type Field, fieldOf, polyOfField, rangesOf } from "../../rewrite/field.js";
import { parametersOf, rankOf } from "../adopt.js";
import { renameDeclaration, renameModel } from "../rename.js";
import { canonical, nameNorms } from "./canonical.js";
import { type Condition, confinedVariables, spellOut } from "./conditions.js";

export interface Problem {
  /** It knows the parameters alone, so no sign of a variable is taken for granted. */
  readonly context: Context;
  readonly sense: Objective["sense"];
  readonly objective: Poly;
  readonly conditions: readonly Condition[];
  readonly variables: readonly Field[];
}

export const senseOf = (model: Model): Objective["sense"] => model.objective?.sense ?? "minimize";

/** Names each parameter that the host lacks by its definition, so that equal names mean equal values. */
function namesByDefinition(model: Model, host: Model): Map<string, string> {
  const shared = new Set(parametersOf(host).map(({ name }) => name));
  const names = new Map<string, string>();
  const ids = (declaration: Declaration): string[] => declaration.family.map((range) => range.name);
  for (const own of parametersOf(model).filter(({ name, value }) => value && !shared.has(name))) {
    const place = (name: string): string => (ids(own).includes(name) ? `#${ids(own).indexOf(name)}` : name);
    const { family, shape, value } = renameDeclaration(own, (name) => names.get(name) ?? place(name));
    const rank = rankOf(own);
    const parts = [...family.flatMap(({ from, to }) => [from, to]), ...(rank ? [] : shape), ...(value ? [value] : [])];
    const name = `=${parts.map(exprKey).join("").replaceAll('"', "")}`;
    names.set(own.name, name);
    if (rank && !shared.has(rank) && !names.has(rank)) names.set(rank, `rank${name}`);
  }
  return names;
}

/** The canonical form. Roots and quotients that cancel in it would take their domains with them. */
function keepingDomain(poly: Poly, context: Context): Poly {
  const result = canonical(poly, context);
  const kept = new Set(confinedVariables(result));
  if (confinedVariables(nameNorms(poly, context)).every((name) => kept.has(name))) return result;
  throw new ConesmithError("unsupported", "a term cancels, but still restricts its variables to its domain");
}

/** Reads a model over the host's parameters, under the host's assumptions. Variables get the given prefix. */
export function readProblem(written: Model, host: Model, prefix = ""): Problem {
  const names = namesByDefinition(written, host);
  for (const { name } of variablesOf(written)) names.set(name, prefix + name);
  const model = renameModel(written, (name) => names.get(name) ?? name);
  const [scope, facts] = [scopeOf(model), sizeFacts(host)];
  const context = { scope: scopeOf({ declarations: parametersOf(model) }), facts };
  const rows = model.constraints.flatMap((constraint) => {
    const row = readRow(constraint, { scope, facts });
    const ranges = rangesOf(row);
    const poly = keepingDomain(row.poly, within(context, ranges));
    return spellOut({ label: row.label, ranges, relation: row.relation, poly }, context);
  });
  const variables = variablesOf(model).map((declaration) => fieldOf(declaration, scope));
  const bounds = variablesOf(written).flatMap(({ name, property }, k) => {
    const [ranges, poly] = [rangesOf(variables[k]), negative(polyOfField(variables[k]))];
    return property ? spellOut({ label: boundLabel(name), ranges, relation: "<=", poly }, context) : [];
  });
  const expr = model.objective?.expr;
  const normal = expr ? normalize(expr, NO_AXES, { scope, facts }) : [];
  if (expr) requireDomainsKept(expr, normal, { scope, facts: [] });
  const objective = keepingDomain(normal, context);
  return { context, sense: senseOf(model), objective, conditions: [...bounds, ...rows], variables };
}

/** A context for both problems. Their parameters agree wherever their names do. */
export const jointContext = (first: Problem, second: Problem): Context => ({
  ...first.context,
  scope: new Map([...second.context.scope, ...first.context.scope]),
});
