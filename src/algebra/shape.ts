// Shapes of expressions while sizes are still symbols.
import { ConesmithError, type Span } from "../exact/errors.js";
import type { Declaration, Scope } from "./declaration.js";
import type { Expr, ExprOf, IndexRange, Subscript } from "./expr.js";
import {
  addSizes,
  isFixed,
  isUnit,
  namedSize,
  SIZE_ONE,
  type Size,
  sizeBetween,
  sizeMentions,
  sizeOf,
  substituteSize,
} from "./size.js";

export interface Shape {
  readonly rows: Size;
  readonly columns: Size;
}

export const SCALAR: Shape = { rows: SIZE_ONE, columns: SIZE_ONE };

/** 1 by 1 whatever the data: a column of n entries is no scalar even if n turns out to be 1. */
export const isScalarShape = (shape: Shape): boolean => isUnit(shape.rows) && isUnit(shape.columns);
/** A row, a column or a scalar. */
export const isVectorShape = (shape: Shape): boolean => isUnit(shape.rows) || isUnit(shape.columns);
export const sameShape = (a: Shape, b: Shape): boolean => a.rows.key === b.rows.key && a.columns.key === b.columns.key;
const transposeShape = ({ rows, columns }: Shape): Shape => ({ rows: columns, columns: rows });
export const vectorLength = (shape: Shape): Size => (isUnit(shape.columns) ? shape.rows : shape.columns);

export const describeSize = (size: Size): string =>
  size.key.replaceAll("-1*", "-").replaceAll("+-", " - ").replaceAll("+", " + ");

export function describeShape(shape: Shape): string {
  if (isScalarShape(shape)) return "a scalar";
  const noun = isUnit(shape.columns) ? "column" : isUnit(shape.rows) ? "row" : "matrix";
  return `a ${noun} of shape (${describeSize(shape.rows)}, ${describeSize(shape.columns)})`;
}

function refuse(span: Span | undefined, cause: string, remedy: string): never {
  throw new ConesmithError("shape", cause, { span, remedy });
}

/** The shape of an entrywise operation, in which a scalar spreads. `verb` names it in the error. */
export function commonShape(a: Shape, b: Shape, verb: string, span?: Span): Shape {
  if (isScalarShape(a)) return b;
  if (isScalarShape(b) || sameShape(a, b)) return a;
  const remedy = sameShape(a, transposeShape(b))
    ? "Transpose one side with '."
    : "Give both sides the same shape, or make one a scalar. Dimensions with different names count as different.";
  return refuse(span, `cannot ${verb} ${describeShape(a)} and ${describeShape(b)}`, remedy);
}

/** The shape of a symbol, or of the member of a family at `indices`. Without them it uses the family's own. */
export function declaredShape(
  declaration: Pick<Declaration, "family" | "shape">,
  scope: Scope,
  indices: readonly Size[] = [],
): Shape {
  if (declaration.shape.length === 0) return SCALAR;
  const replacements = new Map(indices.map((index, k) => [declaration.family[k].name, index]));
  const [rows, columns = SIZE_ONE] = declaration.shape.map((size) =>
    indices.length === 0 ? sizeOf(size, scope) : substituteSize(sizeOf(size, scope), replacements),
  );
  return { rows, columns };
}

export function rangeLength({ from, to }: Omit<IndexRange, "name">, scope: Scope): Size {
  return sizeBetween(sizeOf(from, scope), sizeOf(to, scope));
}

function symbolShape(expr: ExprOf<"symbol" | "member">, scope: Scope): Shape {
  const declaration = scope.get(expr.name);
  if (!declaration) return SCALAR;
  const indices = expr.kind === "member" ? expr.indices.map((index) => sizeOf(index, scope)) : [];
  if (indices.length === declaration.family.length) return declaredShape(declaration, scope, indices);
  if (declaration.family.length === 0) refuse(expr.span, `${expr.name} is not a family`, "Select its entries instead.");
  const member = `${expr.name}[${declaration.family.map((range) => range.name).join(", ")}]`;
  const count = declaration.family.length === 1 ? "one index" : `${declaration.family.length} indices`;
  return refuse(
    expr.span,
    `${expr.name} is a family, and takes ${count}`,
    `Write ${member} for a member, and ${member}[1] for an entry of it.`,
  );
}

function selectedLength(subscript: Subscript, whole: Size, scope: Scope, span?: Span): Size {
  if (subscript.kind === "all") return whole;
  if (subscript.kind === "at") return rangeLength({ from: subscript.index, to: subscript.index }, scope);
  const length = rangeLength(subscript, scope);
  if (isFixed(length) && length.constant < 0) refuse(span, "this slice runs backwards", "Put its smaller end first.");
  return length;
}

function selectShape({ base, subscripts, span }: ExprOf<"select">, scope: Scope): Shape {
  const shape = shapeOf(base, scope);
  const pick = (k: number, whole: Size): Size => selectedLength(subscripts[k], whole, scope, span);
  if (subscripts.length === 2) return { rows: pick(0, shape.rows), columns: pick(1, shape.columns) };
  if (subscripts.length === 1 && isUnit(shape.columns)) return { rows: pick(0, shape.rows), columns: SIZE_ONE };
  if (subscripts.length === 1 && isUnit(shape.rows)) return { rows: SIZE_ONE, columns: pick(0, shape.columns) };
  return refuse(
    span,
    `${describeShape(shape)} takes ${isVectorShape(shape) ? "one subscript" : "two subscripts"}`,
    "Write x[i] for an entry of a vector, and A[i, j], A[i, :] or A[:, j] for part of a matrix.",
  );
}

function productShape(left: Shape, right: Shape, span?: Span): Shape {
  if (isScalarShape(left)) return right;
  if (isScalarShape(right)) return left;
  if (left.columns.key === right.rows.key) return { rows: left.rows, columns: right.columns };
  const remedy =
    "The left side needs as many columns as the right side has rows." +
    (left.rows.key === right.rows.key ? " Is a transpose (') missing?" : "") +
    (sameShape(left, right) ? " To multiply entry by entry, write .* instead." : "");
  return refuse(span, `cannot multiply ${describeShape(left)} by ${describeShape(right)}`, remedy);
}

/** Blocks side by side. */
function joinShapes(blocks: readonly Shape[], what: string, span?: Span): Shape {
  return blocks.reduce((joined, block) => {
    if (joined.rows.key === block.rows.key)
      return { rows: block.rows, columns: addSizes(joined.columns, block.columns) };
    return refuse(
      span,
      `${what} ${describeSize(joined.rows)} and ${describeSize(block.rows)}`,
      "A comma sets blocks side by side, and a semicolon one under another. A scalar does not spread here.",
    );
  });
}

function stackShape({ rows, span }: ExprOf<"stack">, scope: Scope): Shape {
  const bands = rows.map((row) => {
    const blocks = row.map((block) => shapeOf(block, scope));
    return transposeShape(joinShapes(blocks, "blocks side by side have the heights", span));
  });
  return transposeShape(joinShapes(bands, "the rows of this matrix have the widths", span));
}

function rangedShape({ kind, range, body, span }: ExprOf<"sum" | "collect">, scope: Scope): Shape {
  const [length, shape] = [rangeLength(range, scope), shapeOf(body, scope)];
  if (sizeMentions(shape.rows, range.name) || sizeMentions(shape.columns, range.name)) {
    refuse(span, `each term is ${describeShape(shape)}, which varies with ${range.name}`, "Give all terms one shape.");
  }
  if (kind === "sum") return shape;
  if (isUnit(shape.rows)) return { rows: length, columns: shape.columns };
  return refuse(span, `a list with "for" holds scalars or rows, not ${describeShape(shape)}`, "Transpose each term.");
}

function requireScalar(expr: Expr, scope: Scope, what: string): void {
  const shape = shapeOf(expr, scope);
  if (!isScalarShape(shape)) refuse(expr.span, `${what} is ${describeShape(shape)}`, "It must be a scalar.");
}

function callShape({ name, args, span }: ExprOf<"call">, scope: Scope): Shape {
  if (name === "ones" || name === "zeros" || name === "eye") {
    const [rows, columns = name === "eye" ? rows : SIZE_ONE] = args.map((size) => sizeOf(size, scope));
    return { rows, columns };
  }
  const shapes = args.map((argument) => shapeOf(argument, scope));
  const [first] = shapes;
  const square = (): Size =>
    first.rows.key === first.columns.key
      ? first.rows
      : refuse(span, `${name} cannot take ${describeShape(first)}`, "Give it a square matrix.");
  switch (name) {
    case "norm":
      if (args.length > 1) requireScalar(args[1], scope, "the p of this norm");
      if (isVectorShape(first)) return SCALAR;
      return refuse(
        span,
        `the norm of ${describeShape(first)} is ambiguous`,
        "Write norm(X, fro) for the 2-norm of all its entries. Operator norms are not supported.",
      );
    case "quad_over_lin":
      requireScalar(args[1], scope, "the divisor of quad_over_lin");
      return SCALAR;
    case "frobenius":
    case "sum":
      return SCALAR;
    case "trace":
      square();
      return SCALAR;
    case "abs":
    case "pos":
    case "sqrt":
      return first;
    case "max":
    case "min":
      return args.length === 1 ? SCALAR : shapes.reduce((a, b) => commonShape(a, b, `take the ${name} of`, span));
    case "diag":
      if (isVectorShape(first)) return { rows: vectorLength(first), columns: vectorLength(first) };
      return { rows: square(), columns: SIZE_ONE };
    case "inv":
      return { rows: square(), columns: first.columns };
    case "factor":
      return { rows: square(), columns: namedSize("the rank") };
  }
}

function inferShape(expr: Expr, scope: Scope): Shape {
  const of = (child: Expr): Shape => shapeOf(child, scope);
  switch (expr.kind) {
    case "number":
    case "infinity":
      return SCALAR;
    case "symbol":
    case "member":
      return symbolShape(expr, scope);
    case "select":
      return selectShape(expr, scope);
    case "add":
      return expr.terms.reduce((shape, term) => commonShape(shape, of(term), "add", term.span ?? expr.span), SCALAR);
    case "negate":
      return of(expr.operand);
    case "transpose":
      return transposeShape(of(expr.operand));
    case "multiply":
      return productShape(of(expr.left), of(expr.right), expr.span);
    case "hadamard":
      return commonShape(of(expr.left), of(expr.right), "multiply entry by entry", expr.span);
    case "divide":
      return commonShape(of(expr.left), of(expr.right), "divide entry by entry", expr.span);
    case "power":
      requireScalar(expr.exponent, scope, "this exponent");
      return of(expr.base);
    case "stack":
      return stackShape(expr, scope);
    case "sum":
    case "collect":
      return rangedShape(expr, scope);
    case "when":
      for (const side of [expr.left, expr.right]) sizeOf(side, scope);
      return of(expr.body);
    case "call":
      return callShape(expr, scope);
  }
}

const caches = new WeakMap<Scope, WeakMap<Expr, Shape>>();

/** Throws a `shape` error if the parts do not fit. A name that is not in the scope is a scalar index. */
export function shapeOf(expr: Expr, scope: Scope): Shape {
  if (expr.kind === "number") return SCALAR;
  let cache = caches.get(scope);
  if (!cache) {
    cache = new WeakMap();
    caches.set(scope, cache);
  }
  let shape = cache.get(expr);
  if (!shape) {
    shape = inferShape(expr, scope);
    cache.set(expr, shape);
  }
  return shape;
}
