// From a written expression to the formula for its entries.
import { ConesmithError } from "../../exact/errors.js";
import { HALF, isZero, type Rational } from "../../exact/rational.js";
import { number, symbol } from "../build.js";
import type { Declaration, Scope } from "../declaration.js";
import type { Expr, ExprOf, IndexRange, Relation, Subscript } from "../expr.js";
import { shapeOf } from "../shape.js";
import {
  addSizes,
  isUnit,
  SIZE_ONE,
  SIZE_ZERO,
  type Size,
  shiftSize,
  sizeOf,
  substituteSize,
  subtractSizes,
} from "../size.js";
import { exprKey, freeNames, hasVariable, substitute } from "../walk.js";
import { absolute, EUCLIDEAN, norm, powerOf, quadOverLin, raisedPoly } from "./functions.js";
import { freshIndex, freshRange, indexOf, type Renaming, rangesOfAxes, within } from "./indices.js";
import { atom, constant, hasVariables, indicator, monomial, negative, product, sum, summed, UNIT } from "./poly.js";
import { countPoly, simplify } from "./simplify.js";
import type { Axes, Block, Context, Entry, Guard, Poly, Range } from "./types.js";

/** `indices` gives the written index names their values. */
export interface Environment {
  readonly scope: Scope;
  readonly indices: Renaming;
}

type Place = Entry["at"];
const CORNER: Place = [SIZE_ONE, SIZE_ONE];

const sizeIn = (expr: Expr, env: Environment): Size => substituteSize(sizeOf(expr, env.scope), env.indices);

function extents(expr: Expr, env: Environment): Place {
  const { rows, columns } = shapeOf(expr, env.scope);
  return [substituteSize(rows, env.indices), substituteSize(columns, env.indices)];
}

/** Written ranges under fresh names, and the environment inside them. */
export function openRanges(written: readonly IndexRange[], outer: Environment): { ranges: Range[]; env: Environment } {
  const indices = new Map(outer.indices);
  const env = { scope: outer.scope, indices };
  const ranges = written.map(({ name, from, to }) => {
    const range = { name: freshIndex(name), from: sizeIn(from, env), to: sizeIn(to, env) };
    indices.set(name, indexOf(range));
    return range;
  });
  return { ranges, env };
}

const axisOver = (length: Size): Range | undefined => (isUnit(length) ? undefined : freshRange(length));
export const placeOf = (axes: Axes): Place => [indexOf(axes[0]), indexOf(axes[1])];

export function axesOf(expr: Expr, env: Environment): Axes {
  const [rows, columns] = extents(expr, env);
  return [axisOver(rows), axisOver(columns)];
}

export function entryOf(declaration: Declaration, family: readonly Size[], at: Place): Entry {
  const symmetric = declaration.property?.kind === "psd" || declaration.property?.kind === "pd";
  return { kind: "entry", name: declaration.name, family, at, variable: declaration.role === "var", symmetric };
}

/** A constant that stays whole, such as an inverse or a matrix of numbers. */
function opaque(expr: Expr, at: Place, env: Environment, symmetric = false): Poly {
  const holes = [...freeNames(expr)].filter((name) => env.indices.has(name) || !env.scope.has(name));
  const template = substitute(expr, new Map(holes.map((name, k) => [name, symbol(`?${k}`)])));
  const family = holes.map((name) => sizeIn(symbol(name), env));
  return monomial({ kind: "entry", name: exprKey(template), family, at, variable: false, symmetric, template });
}

function numberIn(expr: Expr): Rational | undefined {
  if (expr.kind === "negate") return numberIn(expr.operand)?.neg();
  return expr.kind === "number" ? expr.value : undefined;
}

function comparison(left: Size, relation: Relation, right: Size): Guard {
  return {
    size: relation === ">=" ? subtractSizes(left, right) : subtractSizes(right, left),
    equal: relation === "==",
  };
}

function stackEntry(expr: ExprOf<"stack">, at: Place, env: Environment): Poly {
  const numbers = expr.rows.map((row) => row.flatMap((cell) => numberIn(cell) ?? []));
  if (numbers.every((row, k) => row.length === expr.rows[k].length)) {
    if (numbers.every((row) => row.every(isZero))) return [];
    return opaque({ kind: "stack", rows: numbers.map((row) => row.map(number)) }, at, env);
  }
  const inBlock = (index: Size, before: Size, length: Size): Guard[] =>
    isUnit(length)
      ? [comparison(index, "==", shiftSize(before, 1))]
      : [comparison(index, ">=", shiftSize(before, 1)), comparison(index, "<=", addSizes(before, length))];
  const cells: Poly[] = [];
  let above = SIZE_ZERO;
  for (const row of expr.rows) {
    let left = SIZE_ZERO;
    for (const cell of row) {
      const [height, width] = extents(cell, env);
      const guards = [
        ...(expr.rows.length > 1 ? inBlock(at[0], above, height) : []),
        ...(row.length > 1 ? inBlock(at[1], left, width) : []),
      ];
      cells.push(
        product(indicator(guards), entryAt(cell, [subtractSizes(at[0], above), subtractSizes(at[1], left)], env)),
      );
      left = addSizes(left, width);
    }
    above = addSizes(above, extents(row[0], env)[0]);
  }
  return sum(cells);
}

function selectEntry({ base, subscripts }: ExprOf<"select">, at: Place, env: Environment): Poly {
  const pick = (subscript: Subscript, index: Size): Size => {
    if (subscript.kind === "at") return sizeIn(subscript.index, env);
    return subscript.kind === "all" ? index : shiftSize(addSizes(sizeIn(subscript.from, env), index), -1);
  };
  if (subscripts.length === 2) return entryAt(base, [pick(subscripts[0], at[0]), pick(subscripts[1], at[1])], env);
  const isColumn = isUnit(shapeOf(base, env.scope).columns);
  return entryAt(base, isColumn ? [pick(subscripts[0], at[0]), SIZE_ONE] : [SIZE_ONE, pick(subscripts[0], at[1])], env);
}

/** The entries of an expression, with the pieces of a stack kept apart. */
export function blocksOf(expr: Expr, env: Environment): Block[] {
  if (expr.kind === "stack") return expr.rows.flat().flatMap((cell) => blocksOf(cell, env));
  return [blockOf(expr, env)];
}

export function blockOf(expr: Expr, env: Environment): Block {
  const axes = axesOf(expr, env);
  return { ranges: rangesOfAxes(axes), body: entryAt(expr, placeOf(axes), env) };
}

/** The p of a norm; undefined for ∞. */
export function orderOf(p: Expr | undefined, env: Environment): Poly | undefined {
  if (p?.kind === "infinity") return undefined;
  return p ? entryAt(p, CORNER, env) : EUCLIDEAN;
}

function diagonalEntry(argument: Expr, at: Place, env: Environment): Poly {
  const { rows, columns } = shapeOf(argument, env.scope);
  if (!isUnit(rows) && !isUnit(columns)) return entryAt(argument, [at[0], at[0]], env);
  return product(indicator([comparison(at[0], "==", at[1])]), entryAt(argument, [at[0], at[0]], env));
}

function callEntry(expr: ExprOf<"call">, at: Place, env: Environment): Poly {
  const { args, span } = expr;
  const [first, second] = args;
  switch (expr.name) {
    case "norm":
    case "frobenius":
      return norm(blocksOf(first, env), orderOf(second, env), span);
    case "quad_over_lin":
      return quadOverLin(blocksOf(first, env), entryAt(second, CORNER, env), span);
    case "abs":
      return absolute(entryAt(first, at, env), span);
    case "pos":
      return monomial(atom("pos", [entryAt(first, at, env)]), 1, span);
    case "sqrt":
      return powerOf(entryAt(first, at, env), constant(HALF), span);
    case "max":
    case "min": {
      const blocks = second ? args.map((arg) => ({ ranges: [], body: entryAt(arg, at, env) })) : blocksOf(first, env);
      return blocks.length === 1 && blocks[0].ranges.length === 0
        ? blocks[0].body
        : monomial(atom(expr.name, [], blocks), 1, span);
    }
    case "sum":
      return sum(blocksOf(first, env).map((block) => summed(block.ranges, block.body)));
    case "trace": {
      const range = freshRange(extents(first, env)[0]);
      return summed([range], entryAt(first, [indexOf(range), indexOf(range)], env));
    }
    case "diag":
      return diagonalEntry(first, at, env);
    case "ones":
      return UNIT;
    case "zeros":
      return [];
    case "eye":
      return indicator([comparison(at[0], "==", at[1])]);
    case "inv": {
      if (first.kind === "call" && first.name === "inv") return entryAt(first.args[0], at, env);
      const named = first.kind === "symbol" || first.kind === "member" ? env.scope.get(first.name) : undefined;
      return opaque(expr, at, env, named !== undefined && entryOf(named, [], at).symmetric);
    }
    case "factor":
      throw new ConesmithError("unsupported", "factor(P) stands only as the value of a parameter", {
        span,
        remedy: "Declare it: param F(n, r) = factor(P).",
      });
  }
}

/** In a product of variables, brackets stay closed: that keeps (x − a)' P (x − a) recognisable. */
function productEntry(expr: ExprOf<"multiply" | "hadamard">, at: Place, env: Environment, closed: boolean): Poly {
  const nonlinear = hasVariable(expr.left, env.scope) && hasVariable(expr.right, env.scope);
  const side = (operand: Expr, place: Place): Poly => entryAt(operand, place, env, closed || nonlinear);
  const [left, right] = [shapeOf(expr.left, env.scope), shapeOf(expr.right, env.scope)];
  const contracts = expr.kind === "multiply" && !isUnit(left.columns) && !isUnit(right.rows);
  const inner = contracts ? freshRange(extents(expr.left, env)[1]) : undefined;
  const poly = inner
    ? summed([inner], product(side(expr.left, [at[0], indexOf(inner)]), side(expr.right, [indexOf(inner), at[1]])))
    : product(side(expr.left, at), side(expr.right, at));
  return nonlinear ? poly.map((term) => ({ ...term, span: expr.span })) : poly;
}

function symbolEntry(expr: ExprOf<"symbol" | "member">, at: Place, env: Environment): Poly {
  const declaration = env.indices.has(expr.name) ? undefined : env.scope.get(expr.name);
  if (!declaration || declaration.role === "dim") return countPoly(sizeIn(expr, env));
  const family = expr.kind === "member" ? expr.indices.map((index) => sizeIn(index, env)) : [];
  return monomial(entryOf(declaration, family, at));
}

/** The entry at a place. Along a side of length 1 the place is ignored, which is how scalars spread. */
export function entryAt(expr: Expr, place: Place, env: Environment, closed = false): Poly {
  const { rows, columns } = shapeOf(expr, env.scope);
  const at: Place = [isUnit(rows) ? SIZE_ONE : place[0], isUnit(columns) ? SIZE_ONE : place[1]];
  switch (expr.kind) {
    case "number":
      return constant(expr.value);
    case "infinity":
      throw new ConesmithError("unsupported", "inf stands only as the p of a norm", {
        span: expr.span,
        remedy: "Remove it.",
      });
    case "symbol":
    case "member":
      return symbolEntry(expr, at, env);
    case "negate":
      return negative(entryAt(expr.operand, at, env, closed));
    case "transpose":
      return entryAt(expr.operand, [at[1], at[0]], env, closed);
    case "multiply":
    case "hadamard":
      return productEntry(expr, at, env, closed);
    case "divide": {
      const divisor = entryAt(expr.right, at, env);
      const poly = product(entryAt(expr.left, at, env, closed), raisedPoly(divisor, -1, expr.span));
      return hasVariables(divisor) ? poly.map((term) => ({ ...term, span: expr.span })) : poly;
    }
    case "power":
      return powerOf(entryAt(expr.base, at, env), entryAt(expr.exponent, CORNER, env), expr.span);
    default: {
      const poly = sumLikeEntry(expr, at, env);
      return closed && poly.length > 1 && hasVariables(poly) ? monomial(atom("group", [poly])) : poly;
    }
  }
}

function sumLikeEntry(
  expr: ExprOf<"add" | "select" | "stack" | "sum" | "collect" | "when" | "call">,
  at: Place,
  env: Environment,
): Poly {
  switch (expr.kind) {
    case "add":
      return sum(expr.terms.map((term) => entryAt(term, at, env)));
    case "select":
      return selectEntry(expr, at, env);
    case "stack":
      return stackEntry(expr, at, env);
    case "sum": {
      const inner = openRanges([expr.range], env);
      return summed(inner.ranges, entryAt(expr.body, at, inner.env));
    }
    case "collect": {
      const index = shiftSize(addSizes(sizeIn(expr.range.from, env), at[0]), -1);
      return entryAt(expr.body, at, { ...env, indices: new Map([...env.indices, [expr.range.name, index]]) });
    }
    case "when": {
      const guard = comparison(sizeIn(expr.left, env), expr.relation, sizeIn(expr.right, env));
      return product(indicator([guard]), entryAt(expr.body, at, env));
    }
    case "call":
      return callEntry(expr, at, env);
  }
}

/** The normal form of an expression's entries along the given axes. */
export function normalize(expr: Expr, axes: Axes, context: Context, indices: Renaming = new Map()): Poly {
  return simplify(entryAt(expr, placeOf(axes), { scope: context.scope, indices }), within(context, rangesOfAxes(axes)));
}
