import type { Declaration, Scope } from "../algebra/declaration.js";
import type { Expr, ExprOf } from "../algebra/expr.js";
import { commonShape, declaredShape, describeShape, isScalarShape, sameShape, shapeOf } from "../algebra/shape.js";
import { isFixed, multiplySizes, sizeOf } from "../algebra/size.js";
import { hasVariable } from "../algebra/walk.js";
import { formatRational, isZero, type Rational, rational } from "../exact/rational.js";
import {
  type Context,
  checkExpression,
  checkLength,
  checkRanges,
  checkSize,
  literalValue,
  refuse,
} from "./check-expression.js";
import { type Constraint, type Model, scopeOf } from "./model.js";
import { isName, isObjectiveKeyword } from "./names.js";

export const isFactor = (value: Expr): value is ExprOf<"call"> & { name: "factor" } =>
  value.kind === "call" && value.name === "factor" && value.args.length === 1;

export function checkNames(declarations: readonly Declaration[]): void {
  const taken = new Set<string>();
  for (const { name, span } of declarations) {
    if (!isName(name) || isObjectiveKeyword(name)) {
      refuse("name", span, `"${name}" cannot be a name`, "Use letters, digits and _, and start with a letter.");
    }
    if (taken.has(name)) refuse("name", span, `${name} is declared twice`, "Rename or remove one of the two.");
    taken.add(name);
  }
}

function checkProperty(declaration: Declaration, scope: Scope): void {
  const { role, name, property, span } = declaration;
  if (!property) return;
  if (property.kind === "lower") {
    if (role !== "var" || (!property.strict && isZero(property.bound))) return;
    const remedy = `Write ${name} >= ${formatRational(property.bound)} as a constraint. No constraint can be strict.`;
    refuse("unsupported", span, "a variable can be declared >= 0, and with no other bound", remedy);
  }
  if (role !== "param") {
    refuse("unsupported", span, `only a parameter can be ${property.kind}`, "Semidefinite cones are not supported.");
  }
  const shape = declaredShape(declaration, scope);
  if (shape.rows.key !== shape.columns.key) {
    refuse("shape", span, `${name} is ${describeShape(shape)}, so it cannot be ${property.kind}`, "Make it square.");
  }
}

/** Rules rely on a property with no data at hand, so a written number that breaks it is refused here. */
function checkAgainstBound(value: Rational | undefined, { name, property, span }: Declaration): void {
  if (!value || property?.kind !== "lower") return;
  if (property.strict ? value.gt(property.bound) : value.gte(property.bound)) return;
  const promise = `${property.strict ? ">" : ">="} ${formatRational(property.bound)}`;
  refuse("data", span, `${name} is declared ${promise}, but holds ${formatRational(value)}`, "Change one of the two.");
}

/** The entries of a written list, or of the list from which the members of a family take theirs. */
function writtenEntries(value: Expr, { family }: Declaration): readonly Expr[] {
  const list = family.length === 1 && value.kind === "select" ? value.base : value;
  return list.kind === "stack" ? list.rows.flat() : [list];
}

function checkDimensionValue(declaration: Declaration, value: Expr, scope: Scope): void {
  for (const size of writtenEntries(value, declaration)) {
    checkSize(size, scope);
    const known = sizeOf(size, scope);
    if (isFixed(known)) checkAgainstBound(rational(known.constant), declaration);
  }
}

function checkFactor(declaration: Declaration, value: Expr, scope: Scope): void {
  const [rows, rank] = declaration.shape;
  const free = (rank?.kind === "symbol" || rank?.kind === "member") && scope.get(rank.name);
  if (!free || free.value || sizeOf(rows, scope).key !== shapeOf(value, scope).rows.key) {
    refuse(
      "shape",
      declaration.span,
      "a factor has as many rows as its matrix, and a dimension of its own for its columns",
      `For P(n, n), declare dim r, and write param ${declaration.name}(n, r) = factor(P).`,
    );
  }
}

function checkValue(declaration: Declaration, value: Expr, context: Context): void {
  const { role, name, span } = declaration;
  const { scope } = context;
  if (role === "var")
    refuse("syntax", span, `the variable ${name} has a value`, "Make it a param, or add a constraint.");
  const shape = checkExpression(isFactor(value) ? value.args[0] : value, context);
  if (hasVariable(value, scope)) {
    refuse("name", value.span, `the value of ${name} uses a variable`, `Make ${name} a var, and add an equality.`);
  }
  const declared = declaredShape(declaration, scope);
  if (isFactor(value)) checkFactor(declaration, value, scope);
  else if (!isScalarShape(shape) && !sameShape(shape, declared)) {
    const cause = `${name} is ${describeShape(declared)}, but its value is ${describeShape(shape)}`;
    refuse("shape", value.span, cause, "Change the declared shape or the value.");
  }
  if (role === "dim") checkDimensionValue(declaration, value, scope);
  else for (const entry of writtenEntries(value, declaration)) checkAgainstBound(literalValue(entry), declaration);
}

/** Checks all of a declaration but its value, and gives the context in which the value stands. */
export function checkHead(declaration: Declaration, scope: Scope, earlier: ReadonlySet<string>): Context {
  const { role, name, family, shape, span } = declaration;
  const context = checkRanges(family, { scope, earlier, indices: [] }, span);
  if (role === "dim" && shape.length > 0) {
    refuse("shape", span, `the dimension ${name} has a shape`, `For a list of sizes write dim ${name}[i in 1:m].`);
  }
  if (shape.length > 2) {
    refuse("shape", span, `${name} has ${shape.length} sizes`, `Use a family of matrices: ${name}[k in 1:p](m, n).`);
  }
  for (const size of shape) {
    checkExpression(size, context);
    checkSize(size, scope);
  }
  return context;
}

export function checkDeclaration(declaration: Declaration, scope: Scope, earlier: ReadonlySet<string>): void {
  const context = checkHead(declaration, scope, earlier);
  if (declaration.role === "var") {
    const { rows, columns } = declaredShape(declaration, scope);
    checkLength(multiplySizes(rows, columns), declaration.span);
  }
  checkProperty(declaration, scope);
  if (declaration.value) checkValue(declaration, declaration.value, context);
}

function checkLabel({ label, span }: Constraint, taken: Set<string>): void {
  // A point names its multipliers with these marks.
  if (label === "" || label.includes("#") || label.endsWith(">=0")) {
    refuse("name", span, `"${label}" cannot be a label`, 'Use a label that has no "#" and does not end in ">=0".');
  }
  if (taken.has(label)) refuse("name", span, `the label ${label} is used twice`, "Rename one of the two constraints.");
  taken.add(label);
}

function checkConstraint({ family, left, right, span }: Constraint, scope: Scope): void {
  const context = checkRanges(family, { scope, indices: [] }, span);
  commonShape(checkExpression(left, context), checkExpression(right, context), "compare", span);
}

function checkObjective(expr: Expr, scope: Scope): void {
  const shape = checkExpression(expr, { scope, indices: [] });
  if (isScalarShape(shape)) return;
  refuse("shape", expr.span, `the objective is ${describeShape(shape)}`, "Make it a scalar, with sum, max or norm.");
}

/** Checks names, shapes, properties and labels, but not convexity. Returns its argument. */
export function checkModel(model: Model): Model {
  const scope = scopeOf(model);
  const earlier = new Set<string>();
  checkNames(model.declarations);
  for (const declaration of model.declarations) {
    checkDeclaration(declaration, scope, earlier);
    earlier.add(declaration.name);
  }
  if (model.objective) checkObjective(model.objective.expr, scope);
  const labels = new Set<string>();
  for (const constraint of model.constraints) {
    checkLabel(constraint, labels);
    checkConstraint(constraint, scope);
  }
  return model;
}
