// One factor in matrix notation, along the indices that run as whole vectors.
import { HALF, rational } from "../../exact/rational.js";
import { call, column, number, power, symbol } from "../build.js";
import type { Expr, Subscript } from "../expr.js";
import { shapeOf } from "../shape.js";
import { isFixed, isUnit, type Size, sizeToExpr, substituteSize } from "../size.js";
import { substitute } from "../walk.js";
import { isEuclidean, powerOf } from "./functions.js";
import { indicesOfBase, indicesOfSize, NO_AXES, slope, within } from "./indices.js";
import { link, type Piece } from "./network.js";
import { grouped, isAtom, rationalValue, scale } from "./poly.js";
import { isNonnegative } from "./sign.js";
import type { Atom, Axes, Block, Context, Entry, Factor, Poly, Range } from "./types.js";

/** Writes a poly; with `spread`, it may give a scalar for equal entries. */
export type Writer = (poly: Poly, axes: Axes, context: Context, spread?: boolean) => Expr;

export const isEntrywise = (base: Atom): boolean =>
  base.fn !== "norm" && base.fn !== "quad_over_lin" && base.blocks.every((block) => block.ranges.length === 0);

/** The whole symbol that an entry is taken from. */
export function symbolOf(entry: Entry): Expr {
  const indices = entry.family.map(sizeToExpr);
  if (!entry.template) return symbol(entry.name, indices);
  return substitute(entry.template, new Map(indices.map((index, k) => [`?${k}`, index])));
}

/** Whether an entry runs along an index as a row, a column or a slice of one. */
export function entryRuns(entry: Entry, index: string): boolean {
  if (entry.family.some((size) => slope(size, index) !== 0)) return false;
  const slopes = entry.at.map((size) => slope(size, index));
  if (slopes[0] === 1 && slopes[1] === 1) return entry.at[0].key === entry.at[1].key;
  return slopes.every((value) => value === 0 || value === 1);
}

function select(base: Expr, subscripts: readonly Subscript[]): Expr {
  if (subscripts.every((subscript) => subscript.kind === "all")) return base;
  return { kind: "select", base, subscripts };
}

/** Fixed rows and columns of a matrix of numbers are written out. */
function cutLiteral(rows: readonly (readonly Expr[])[], spans: readonly (readonly Size[])[]): Expr {
  const cut = <Item>(items: readonly Item[], [from, to]: readonly Size[]): Item[] =>
    items.slice(from.constant - 1, to.constant);
  return { kind: "stack", rows: cut(rows, spans[0]).map((row) => cut(row, spans[1])) };
}

function entryPiece(entry: Entry, running: readonly Range[], context: Context): Piece {
  const whole = symbolOf(entry);
  const shape = shapeOf(whole, context.scope);
  const extents = [shape.rows, shape.columns];
  const along = entry.at.map((size) => running.find((range) => indicesOfSize(size).includes(range.name)));
  const spans = entry.at.map((size, k) => {
    const range = along[k];
    return range
      ? [range.from, range.to].map((end) => substituteSize(size, new Map([[range.name, end]])))
      : [size, size];
  });
  const subscripts = spans.map(([from, to], k): Subscript => {
    if (isUnit(from) && to.key === extents[k].key) return { kind: "all" };
    return along[k]
      ? { kind: "slice", from: sizeToExpr(from), to: sizeToExpr(to) }
      : { kind: "at", index: sizeToExpr(from) };
  });
  const isFlat = extents.some(isUnit);
  const expr =
    whole.kind === "stack" && spans.flat().every(isFixed)
      ? cutLiteral(whole.rows, spans)
      : select(whole, isFlat ? subscripts.filter((_, k) => !isUnit(extents[k])) : subscripts);
  const [row, across] = along;
  const { variable } = entry;
  if (row && row === across) return { chain: link(call("diag", expr)), indices: [row.name], variable };
  const indices = along.flatMap((range) => (range ? [range.name] : []));
  return { chain: link(expr, !row && across !== undefined, entry.symmetric && expr === whole), indices, variable };
}

/** The blocks as one column, or as a matrix if that is all there is. */
function writeBlocks(blocks: readonly Block[], context: Context, write: Writer): Expr[] {
  return blocks.map(({ ranges, body }) => write(body, [ranges[0], ranges[1]], context));
}

export function writeNorm(blocks: readonly Block[], p: Poly | undefined, context: Context, write: Writer): Expr {
  const written = writeBlocks(blocks, context, write);
  const isMatrix = (k: number): boolean => blocks[k].ranges.length === 2;
  if (blocks.length === 1 && isMatrix(0)) return call("frobenius", written[0]);
  const stacked = column(written.map((expr, k) => (isMatrix(k) ? call("frobenius", expr) : expr)));
  const entries = stacked.kind === "transpose" ? stacked.operand : stacked;
  if (isEuclidean(p)) return call("norm", entries);
  return call("norm", entries, p ? write(p, NO_AXES, context) : { kind: "infinity" });
}

function atomExpr(base: Atom, axes: Axes, context: Context, write: Writer): Expr {
  const [first, second] = base.scalars;
  switch (base.fn) {
    case "group":
      return write(first, axes, context);
    case "abs":
    case "pos":
      return call(base.fn, write(first, axes, context));
    case "power": {
      const argument = write(first, axes, context);
      return rationalValue(second)?.equals(HALF)
        ? call("sqrt", argument)
        : power(argument, write(second, NO_AXES, context));
    }
    case "max":
    case "min": {
      if (isEntrywise(base))
        return call(base.fn, ...base.blocks.map((block) => write(block.body, axes, context, true)));
      const parts = writeBlocks(base.blocks, context, write).map((expr, k) =>
        base.blocks[k].ranges.length > 0 ? call(base.fn as "max", expr) : expr,
      );
      return parts.length === 1 ? parts[0] : call(base.fn, ...parts);
    }
    case "norm":
      return writeNorm(base.blocks, first, context, write);
    case "quad_over_lin": {
      const denominator = write(first, NO_AXES, context);
      const written = writeBlocks(base.blocks, context, write);
      const entries = written.map((expr, k) =>
        written.length > 1 && base.blocks[k].ranges.length === 2 ? call("frobenius", expr) : expr,
      );
      return call("quad_over_lin", column(entries), denominator);
    }
  }
}

/** sqrt(w)² is w, for a constant w ≥ 0. */
function withOnePower(factor: Factor, context: Context): Factor {
  const { base, power: outer } = factor;
  if (!isAtom(base, "power") || base.variable || Math.abs(outer) === 1) return factor;
  const [argument, inner] = base.scalars;
  if (!isNonnegative(argument, context)) return factor;
  return { base: grouped(powerOf(argument, scale(inner, rational(Math.abs(outer))))), power: Math.sign(outer) };
}

export function pieceOf(factor: Factor, running: readonly Range[], context: Context, write: Writer): Piece {
  const { base, power: exponent } = withOnePower(factor, context);
  let piece: Piece;
  if (base.kind === "entry") piece = entryPiece(base, running, context);
  else if (base.kind === "count") piece = { chain: link(sizeToExpr(base.size)), indices: [], variable: false };
  else {
    const own = running.filter((range) => indicesOfBase(base).has(range.name));
    const expr = atomExpr(base, [own[0], own[1]], within(context, own), write);
    piece = { chain: link(expr), indices: own.map((range) => range.name), variable: base.variable };
  }
  const [only] = piece.chain;
  const chain = [{ ...only, expr: power(only.expr, number(Math.abs(exponent))) }];
  return { ...piece, chain, divides: exponent < 0 };
}
