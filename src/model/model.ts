import type { Declaration, Scope } from "../algebra/declaration.js";
import type { Expr, IndexRange, Relation } from "../algebra/expr.js";
import type { Span } from "../exact/errors.js";

/** `left relation right`, entry by entry, for each index of the family. Scalars spread. */
export interface Constraint {
  /** Unique in the model. The halves of a chain `box: a <= x <= b` are `box.lower` and `box.upper`. */
  readonly label: string;
  /** The user wrote no label: it is `c1`, `c2`, … and is not printed. */
  readonly unlabelled?: boolean;
  readonly family: readonly IndexRange[];
  readonly left: Expr;
  readonly relation: Relation;
  readonly right: Expr;
  readonly span?: Span;
}

export interface Objective {
  readonly sense: "minimize" | "maximize";
  readonly expr: Expr;
}

/** A problem with symbolic sizes and parameters. It is immutable, and need not be convex. */
export interface Model {
  /** Each uses only those before it. */
  readonly declarations: readonly Declaration[];
  /** Absent if any feasible point will do. */
  readonly objective?: Objective;
  readonly constraints: readonly Constraint[];
}

const scopes = new WeakMap<readonly Declaration[], Scope>();

export function scopeOf({ declarations }: Pick<Model, "declarations">): Scope {
  const scope = scopes.get(declarations) ?? new Map(declarations.map((item) => [item.name, item]));
  scopes.set(declarations, scope);
  return scope;
}

export function variablesOf(model: Model): Declaration[] {
  return model.declarations.filter((declaration) => declaration.role === "var");
}

/** The name under which a point holds the multiplier of a constraint, or of the bound `>= 0` on a variable. */
export const multiplierKey = (label: string): string => `${label}#`;
export const boundLabel = (variable: string): string => `${variable}>=0`;
/** The name under which a point holds the multiplier of one part of a cone constraint; see `coneOf`. */
export const partKey = (label: string, part: number): string => `${label}#${part}`;
