import type { Scope } from "./declaration.js";
import type { Expr, IndexRange, Subscript } from "./expr.js";

type Rewrite = (expr: Expr) => Expr;

export function mapRange(range: IndexRange, visit: Rewrite): IndexRange {
  return { name: range.name, from: visit(range.from), to: visit(range.to) };
}

function mapSubscript(subscript: Subscript, visit: Rewrite): Subscript {
  if (subscript.kind === "at") return { kind: "at", index: visit(subscript.index) };
  if (subscript.kind === "slice") return { kind: "slice", from: visit(subscript.from), to: visit(subscript.to) };
  return subscript;
}

/** A copy of the node with each direct child, sizes and subscripts too, passed through `visit`. */
export function mapChildren(expr: Expr, visit: Rewrite): Expr {
  const each = (list: readonly Expr[]): Expr[] => list.map((child) => visit(child));
  switch (expr.kind) {
    case "number":
    case "infinity":
    case "symbol":
      return expr;
    case "member":
      return { ...expr, indices: each(expr.indices) };
    case "select":
      return { ...expr, base: visit(expr.base), subscripts: expr.subscripts.map((s) => mapSubscript(s, visit)) };
    case "add":
      return { ...expr, terms: each(expr.terms) };
    case "negate":
    case "transpose":
      return { ...expr, operand: visit(expr.operand) };
    case "multiply":
    case "hadamard":
    case "divide":
      return { ...expr, left: visit(expr.left), right: visit(expr.right) };
    case "power":
      return { ...expr, base: visit(expr.base), exponent: visit(expr.exponent) };
    case "stack":
      return { ...expr, rows: expr.rows.map(each) };
    case "sum":
    case "collect":
      return { ...expr, range: mapRange(expr.range, visit), body: visit(expr.body) };
    case "when":
      return { ...expr, left: visit(expr.left), right: visit(expr.right), body: visit(expr.body) };
    case "call":
      return { ...expr, args: each(expr.args) };
  }
}

export function children(expr: Expr): Expr[] {
  const found: Expr[] = [];
  mapChildren(expr, (child) => {
    found.push(child);
    return child;
  });
  return found;
}

const freeNameCache = new WeakMap<Expr, ReadonlySet<string>>();

/** The symbols, families and unbound indices that an expression uses, in order of appearance. */
export function freeNames(expr: Expr): ReadonlySet<string> {
  if (expr.kind === "number" || expr.kind === "symbol") return new Set(expr.kind === "symbol" ? [expr.name] : []);
  const cached = freeNameCache.get(expr);
  if (cached) return cached;
  const names = new Set<string>(expr.kind === "member" ? [expr.name] : []);
  const binder = expr.kind === "sum" || expr.kind === "collect" ? expr : undefined;
  for (const child of children(expr)) {
    for (const name of freeNames(child)) if (child !== binder?.body || name !== binder.range.name) names.add(name);
  }
  freeNameCache.set(expr, names);
  return names;
}

export function hasVariable(expr: Expr, scope: Scope): boolean {
  if (expr.kind === "number") return false;
  if (expr.kind === "symbol" || expr.kind === "member") return scope.get(expr.name)?.role === "var";
  if (expr.kind === "select") return hasVariable(expr.base, scope);
  if (expr.kind === "negate" || expr.kind === "transpose") return hasVariable(expr.operand, scope);
  for (const name of freeNames(expr)) if (scope.get(name)?.role === "var") return true;
  return false;
}

/** Replaces plain symbols. A bound index is renamed where it would capture a name in a replacement. */
export function substitute(expr: Expr, replacements: ReadonlyMap<string, Expr>): Expr {
  if (expr.kind === "symbol") return replacements.get(expr.name) ?? expr;
  if (expr.kind !== "sum" && expr.kind !== "collect") return mapChildren(expr, (c) => substitute(c, replacements));
  const inner = new Map<string, Expr>();
  const taken = new Set<string>();
  for (const used of freeNames(expr.body)) {
    if (used === expr.range.name) continue;
    const replacement = replacements.get(used);
    if (replacement) inner.set(used, replacement);
    for (const name of replacement ? freeNames(replacement) : [used]) taken.add(name);
  }
  let name = expr.range.name;
  for (let suffix = 1; taken.has(name); suffix++) name = `${expr.range.name}${suffix}`;
  inner.set(expr.range.name, { kind: "symbol", name });
  const range = { ...mapRange(expr.range, (bound) => substitute(bound, replacements)), name };
  return { ...expr, range, body: substitute(expr.body, inner) };
}

/** A string that is equal for two trees exactly when they are the same but for their spans. */
export function exprKey(expr: Expr): string {
  return JSON.stringify(expr, (key, value) => {
    if (key === "span") return undefined;
    return typeof value === "bigint" ? `${value}` : value;
  });
}
