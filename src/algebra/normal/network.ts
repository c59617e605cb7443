// Turns a product in index notation back into matrix notation, by summing out one index at a time.
import { call, multiply, number, power, transpose } from "../build.js";
import type { Expr } from "../expr.js";
import { sizeBetween, sizeToExpr } from "../size.js";
import type { Range } from "./types.js";

interface Link {
  readonly expr: Expr;
  readonly transposed: boolean;
  readonly symmetric?: boolean;
}

/** A product of matrices whose entry at `indices` is a factor of the term: a scalar, a column or a matrix. */
export interface Piece {
  readonly chain: readonly Link[];
  readonly indices: readonly string[];
  readonly variable: boolean;
  /** The piece divides, entry by entry. */
  readonly divides?: boolean;
}

export const link = (expr: Expr, transposed = false, symmetric = false): Link[] => [{ expr, transposed, symmetric }];
const flip = (chain: readonly Link[]): Link[] =>
  chain.map((item) => ({ ...item, transposed: !item.transposed })).reverse();
const transposes = (chain: readonly Link[]): number =>
  chain.filter((item) => item.transposed && !item.symmetric).length;

export function chainFactors(chain: readonly Link[]): Expr[] {
  return chain.map(({ expr, transposed, symmetric }) => (transposed && !symmetric ? transpose(expr) : expr));
}

const chainExpr = (chain: readonly Link[]): Expr => multiply(...chainFactors(chain));
const lengthOf = (range: Range): Expr => sizeToExpr(sizeBetween(range.from, range.to));
const ones = (...ranges: Range[]): Link[] => link(call("ones", ...ranges.map(lengthOf)));
const diagonal = (vector: Piece): Link[] => link(call("diag", chainExpr(vector.chain)), false, true);
const anyVariable = (pieces: readonly Piece[]): boolean => pieces.some((piece) => piece.variable);
const constantsFirst = (pieces: readonly Piece[]): Piece[] =>
  pieces.toSorted((a, b) => Number(a.variable) - Number(b.variable));

/** The chain of a matrix, turned so that `row` runs down it. */
const withRows = (piece: Piece, row: string): readonly Link[] =>
  piece.indices[0] === row ? piece.chain : flip(piece.chain);

/** The entrywise product of pieces on the same indices. */
function entrywise(pieces: readonly Piece[]): Piece {
  if (pieces.length === 1 && !pieces[0].divides) return pieces[0];
  const { indices } = pieces[0];
  const operands = (divides: boolean): Expr[] =>
    constantsFirst(pieces.filter((piece) => Boolean(piece.divides) === divides)).map((piece) =>
      chainExpr(withRows(piece, indices[0])),
    );
  const [first = number(1), ...rest] = operands(false);
  const top = rest.reduce((left, right): Expr => ({ kind: "hadamard", left, right }), first);
  const expr = operands(true).reduce((left, right): Expr => ({ kind: "divide", left, right }), top);
  return { chain: link(expr), indices, variable: anyVariable(pieces) };
}

/** The sum of all entries. Σ |v| and Σ v² are norms, but a constant b'b stays so, not to be taken for a cone. */
function total(piece: Piece): Piece {
  const expr = chainExpr(piece.chain);
  let result = call("sum", expr);
  if (expr.kind === "power" && expr.exponent.kind === "number" && expr.exponent.value.equals(2)) {
    const isConstantColumn = !piece.variable && piece.indices.length === 1;
    result = isConstantColumn
      ? multiply(transpose(expr.base), expr.base)
      : power(call(piece.indices.length === 1 ? "norm" : "frobenius", expr.base), expr.exponent);
  } else if (expr.kind === "call" && expr.name === "abs" && piece.indices.length === 1) {
    result = call("norm", expr.args[0], number(1));
  }
  return { chain: link(result), indices: [], variable: piece.variable };
}

function innerProduct(vectors: readonly Piece[]): Piece {
  const factors = constantsFirst(vectors.filter((piece) => !piece.divides));
  if (factors.length < 2) return total(entrywise(vectors));
  const last = factors[factors.length - 1];
  const first = entrywise(vectors.filter((piece) => piece !== last));
  const chain = [...flip(first.chain), ...last.chain];
  const turn = first.variable === last.variable && transposes(flip(chain)) < transposes(chain);
  return { chain: turn ? flip(chain) : chain, indices: [], variable: anyVariable(vectors) };
}

function mergeParallelMatrices(pieces: readonly Piece[]): Piece[] {
  const parallel = new Map<string, Piece[]>();
  for (const piece of pieces.filter(({ indices }) => indices.length === 2)) {
    const key = piece.indices.toSorted().join();
    parallel.set(key, [...(parallel.get(key) ?? []), piece]);
  }
  return [...pieces.filter(({ indices }) => indices.length < 2), ...[...parallel.values()].map(entrywise)];
}

/** Sums out one index that at most two matrices share. */
function sumOut(range: Range, touching: readonly Piece[]): Piece {
  const vectors = touching.filter((piece) => piece.indices.length === 1);
  const [first, second] = touching.filter((piece) => piece.indices.length === 2);
  const variable = anyVariable(touching);
  const far = (matrix: Piece): string => matrix.indices[matrix.indices[0] === range.name ? 1 : 0];
  if (!first)
    return vectors.length > 0 ? innerProduct(vectors) : { chain: link(lengthOf(range)), indices: [], variable };
  const left = withRows(first, far(first));
  if (!second) {
    return {
      chain: [...left, ...(vectors.length > 0 ? entrywise(vectors).chain : ones(range))],
      indices: [far(first)],
      variable,
    };
  }
  const middle = vectors.length > 0 ? diagonal(entrywise(vectors)) : [];
  return { chain: [...left, ...middle, ...withRows(second, range.name)], indices: [far(first), far(second)], variable };
}

/** The pieces that remain when the ranges are summed out, or an index that matrix notation cannot express. */
export function contract(given: readonly Piece[], ranges: readonly Range[]): Piece[] | string {
  const pieces = mergeParallelMatrices(given);
  if (ranges.length === 0) return pieces;
  const on = (name: string): Piece[] => pieces.filter((piece) => piece.indices.includes(name));
  const isBound = (name: string): boolean => ranges.some((range) => range.name === name);
  const lone = pieces.find(
    (piece) => piece.indices.length === 2 && piece.indices.every((name) => isBound(name) && on(name).length === 1),
  );
  if (lone) {
    const rest = ranges.filter((range) => !lone.indices.includes(range.name));
    return contract([...pieces.filter((piece) => piece !== lone), total(lone)], rest);
  }
  // Ends of a chain go first, and of those the ones that hold a variable, so that constants end up on the left.
  const cost = ({ name }: Range): number => {
    const touching = on(name);
    const matrices = touching.filter((piece) => piece.indices.length === 2).length;
    return 4 * matrices + (touching.length === matrices ? 2 : Number(!anyVariable(touching)));
  };
  const [next, ...rest] = ranges.toSorted((a, b) => cost(a) - cost(b));
  const touching = on(next.name);
  if (touching.filter((piece) => piece.indices.length === 2).length > 2) return next.name;
  return contract([...pieces.filter((piece) => !touching.includes(piece)), sumOut(next, touching)], rest);
}

/** The factors of a column or a matrix, from pieces on its axes alone. With `identity` it is diagonal. */
export function assemble(pieces: readonly Piece[], row: Range, column: Range | undefined, identity: boolean): Expr[] {
  const along = (range: Range): Piece | undefined => {
    const vectors = pieces.filter(({ indices }) => indices.length === 1 && indices[0] === range.name);
    return vectors.length > 0 ? entrywise(vectors) : undefined;
  };
  const down = along(row);
  if (identity) return down ? chainFactors(diagonal(down)) : [call("eye", lengthOf(row))];
  if (!column) return chainFactors(down?.chain ?? ones(row));
  const across = along(column);
  const matrix = pieces.find(({ indices }) => indices.length === 2);
  if (matrix)
    return chainFactors([
      ...(down ? diagonal(down) : []),
      ...withRows(matrix, row.name),
      ...(across ? diagonal(across) : []),
    ]);
  if (!down && !across) return chainFactors(ones(row, column));
  return chainFactors([...(down?.chain ?? ones(row)), ...flip(across?.chain ?? ones(column))]);
}
