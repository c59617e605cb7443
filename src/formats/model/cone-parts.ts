// From the squares of a quadratic row to the parts of its cone.
import { rationalSquares } from "../../exact/psd.js";
import { HALF, isZero, ONE, type Rational, toNumber } from "../../exact/rational.js";
import { approximate, compact } from "../numbers.js";
import {
  type Affine,
  addEntry,
  addTerm,
  emptyAffine,
  emptySymmetric,
  type FileCone,
  type Linear,
  merged,
  type Symmetric,
} from "../problem.js";
import { hasPositiveDiagonal } from "./indefinite.js";
import { blocksOf, rootsOf } from "./roots.js";
import { CONSTANT, type Squares, type Terms } from "./squares.js";

/**
 * Takes out the blocks, such as the Σ of x'Σx ≤ t², that are too large to factor exactly or convex only to the
 * tolerance, and factors them in floating point. Blocks with linear terms stay, and without a tolerance all do.
 */
export function splitRounded(
  quadratic: Symmetric,
  linear: Linear,
  tolerance = 0,
): { rest: Symmetric; rounded: Affine[] } {
  if (tolerance === 0 || quadratic.i.every((i, k) => i === quadratic.j[k])) return { rest: quadratic, rounded: [] };
  const inLinear = new Set(merged(linear).columns);
  const rest = emptySymmetric();
  const rounded = blocksOf(quadratic).flatMap((block) => {
    const isCandidate = block.values.length > 1 && ![...block.i, ...block.j].some((column) => inLinear.has(column));
    const found = isCandidate && hasPositiveDiagonal(block) ? rootsOf(block, tolerance) : undefined;
    if (found?.rounded) return found.roots;
    for (const [k, value] of block.values.entries()) addEntry(rest, block.i[k], block.j[k], value);
    return [];
  });
  return { rest, rounded };
}

function affineOf(terms: Terms, factor: Rational): Affine {
  const affine = emptyAffine();
  for (const [column, value] of terms) {
    if (column === CONSTANT) affine.constant = compact(value.mul(factor));
    else addTerm(affine, column, compact(value.mul(factor)));
  }
  return affine;
}

/** The sheet on which t, or u and w, have the sign of `side`. The squares of `rounded` join those of the factors. */
export function coneFrom(
  name: string,
  { factors, negative: part, constant }: Squares,
  side: Rational,
  rounded: readonly Affine[],
): FileCone {
  const squares = factors.flatMap(({ terms, weight }) => (weight ? [{ terms, weight }] : []));
  if (!isZero(constant)) squares.push({ terms: new Map([[CONSTANT, ONE]]), weight: constant });
  // Dividing by the first weight makes it a square, and with it all that are equal to it.
  const unit = "t" in part ? part.weight : (squares[0]?.weight ?? ONE);
  const blocks = squares.flatMap(({ terms, weight }) =>
    rationalSquares(weight.div(unit)).map((root) => affineOf(terms, root)),
  );
  for (const root of rounded) {
    blocks.push({ ...root, values: root.values.map((value) => approximate(value) / Math.sqrt(toNumber(unit))) });
  }
  if ("t" in part) return { name, kind: "second-order", parts: [affineOf(part.t.terms, side), ...blocks] };
  const bounds = [affineOf(part.u.terms, side), affineOf(part.w.terms, side.mul(HALF).div(unit))];
  return { name, kind: "rotated", parts: [...bounds, ...blocks] };
}
