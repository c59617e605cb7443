// Renaming that reaches every name of a model: declarations, members of families, and indices.
import type { Declaration } from "../algebra/declaration.js";
import type { Expr, IndexRange } from "../algebra/expr.js";
import { mapChildren, mapRange } from "../algebra/walk.js";
import type { Model } from "../model/model.js";

export type Rename = (name: string) => string;

export function renameExpr(expr: Expr, rename: Rename): Expr {
  const inner = mapChildren(expr, (child) => renameExpr(child, rename));
  if (inner.kind === "symbol" || inner.kind === "member") return { ...inner, name: rename(inner.name) };
  if (inner.kind !== "sum" && inner.kind !== "collect") return inner;
  return { ...inner, range: { ...inner.range, name: rename(inner.range.name) } };
}

const renameFamily = (family: readonly IndexRange[], rename: Rename): IndexRange[] =>
  family.map((range) => ({ ...mapRange(range, (bound) => renameExpr(bound, rename)), name: rename(range.name) }));

export function renameDeclaration(declaration: Declaration, rename: Rename): Declaration {
  const { name, family, shape, value } = declaration;
  return {
    ...declaration,
    name: rename(name),
    family: renameFamily(family, rename),
    shape: shape.map((size) => renameExpr(size, rename)),
    value: value && renameExpr(value, rename),
  };
}

export function renameModel({ declarations, objective, constraints }: Model, rename: Rename): Model {
  return {
    declarations: declarations.map((declaration) => renameDeclaration(declaration, rename)),
    objective: objective && { ...objective, expr: renameExpr(objective.expr, rename) },
    constraints: constraints.map((constraint) => ({
      ...constraint,
      family: renameFamily(constraint.family, rename),
      left: renameExpr(constraint.left, rename),
      right: renameExpr(constraint.right, rename),
    })),
  };
}

/** Every name that a model declares or binds. */
export function namesIn(model: Model): Set<string> {
  const names = new Set<string>();
  renameModel(model, (name) => {
    names.add(name);
    return name;
  });
  return names;
}
