// Names a factor F, with F F' = P, of a positive semidefinite parameter or of its inverse.
import { call, symbol } from "../../src/algebra/build.js";
import type { Declaration } from "../../src/algebra/declaration.js";
import type { Expr } from "../../src/algebra/expr.js";
import { inlineValues } from "../../src/algebra/normal/calculus.js";
import { entryOf } from "../../src/algebra/normal/from-expr.js";
import { freshRange, indexOf } from "../../src/algebra/normal/indices.js";
import { symbolOf } from "../../src/algebra/normal/pieces.js";
import { monomial, rationalValue } from "../../src/algebra/normal/poly.js";
import type { Entry, Poly, Range } from "../../src/algebra/normal/types.js";
import { declaredShape } from "../../src/algebra/shape.js";
import { fixedSize, isFixed, namedSize, type Size, sizeOf } from "../../src/algebra/size.js";
import { exprKey } from "../../src/algebra/walk.js";
import { decomposeQuadratic } from "../../src/exact/psd.js";
import type { Rational } from "../../src/exact/rational.js";
import type { Draft } from "../../src/rewrite/draft.js";

/** `P`, `P[i]`, `inv(P)` or `inv(P[i])`. */
export interface NamedMatrix {
  readonly declaration: Declaration;
  readonly family: readonly Size[];
  readonly inverse: boolean;
}

export function namedMatrix(expr: Expr, draft: Draft): NamedMatrix | undefined {
  const { scope } = draft.context;
  const inverse = expr.kind === "call" && expr.name === "inv";
  const named = inverse ? expr.args[0] : expr;
  const declaration = (named.kind === "symbol" || named.kind === "member") && scope.get(named.name);
  if (!declaration) return undefined;
  return {
    declaration,
    inverse,
    family: named.kind === "member" ? named.indices.map((index) => sizeOf(index, scope)) : [],
  };
}

/** Decides definiteness of a matrix that the model writes in numbers, and declares what it finds. */
function declareIfDefinite(declaration: Declaration, draft: Draft): boolean {
  const { rows, columns } = declaredShape(declaration, draft.context.scope);
  if (!declaration.value || declaration.property || declaration.family.length > 0) return false;
  if (!isFixed(rows) || rows.key !== columns.key) return false;
  const at = (i: number, j: number): Rational | undefined =>
    rationalValue(
      inlineValues(monomial(entryOf(declaration, [], [fixedSize(i + 1), fixedSize(j + 1)])), draft.context),
    );
  const entries: [number, number, Rational][] = [];
  for (let i = 0; i < rows.constant; i++) {
    for (let j = 0; j <= i; j++) {
      const [lower, upper] = [at(i, j), at(j, i)];
      if (!lower || !upper?.equals(lower)) return false;
      entries.push([i, j, i === j ? lower : lower.mul(2)]);
    }
  }
  const result = decomposeQuadratic(rows.constant, entries);
  if (result.psd)
    draft.declare({ ...declaration, property: { kind: result.squares.length === rows.constant ? "pd" : "psd" } });
  return result.psd;
}

function declareFactor({ declaration, inverse }: NamedMatrix, draft: Draft): Declaration {
  const { family, shape, name } = declaration;
  const indices = family.map((range) => symbol(range.name));
  const value = call("factor", inverse ? call("inv", symbol(name, indices)) : symbol(name, indices));
  const key = exprKey(value);
  for (const known of draft.context.scope.values())
    if (known.value?.kind === "call" && exprKey(known.value) === key) return known;
  const width = draft.freshName(["r", "d", "l"]);
  draft.declare({ role: "dim", name: width, family, shape: [] });
  const factor: Declaration = {
    role: "param",
    name: draft.freshName(["F", "G", "R"]),
    family,
    shape: [shape[0], symbol(width, indices)],
    value,
  };
  draft.declare(factor);
  return factor;
}

/** The entry of the factor in a given row, along a new range for its columns. */
export function factorEntry(matrix: NamedMatrix, row: Size, draft: Draft): { range: Range; poly: Poly } {
  const factor = declareFactor(matrix, draft);
  const width = factor.shape[1];
  const range = freshRange(
    namedSize(width.kind === "symbol" || width.kind === "member" ? width.name : "", matrix.family),
  );
  return { range, poly: monomial(entryOf(factor, matrix.family, [row, indexOf(range)])) };
}

/** The matrix that an entry is taken from, if it is known to be positive semidefinite. */
export function semidefiniteMatrix(entry: Entry, draft: Draft): NamedMatrix | undefined {
  const matrix = namedMatrix(symbolOf(entry), draft);
  const kind = matrix?.declaration.property?.kind;
  return matrix && (kind === "psd" || kind === "pd" || declareIfDefinite(matrix.declaration, draft))
    ? matrix
    : undefined;
}
