// A convex quadratic form as a sum of squares, block by block.
import { decomposeExactly, decomposeInFloat, rationalSquares } from "../../exact/psd.js";
import { toNumber } from "../../exact/rational.js";
import { type Affine, addEntry, emptySymmetric, formOf, type Symmetric, scaled } from "../problem.js";

/** The digits of an exact factor grow with the size of its block, and soon make it slow and of no use to a solver. */
const LARGEST_EXACT_BLOCK = 20;

/** The blocks of columns that no entry links. */
export function blocksOf({ i, j, values }: Symmetric): Symmetric[] {
  const parents = new Map<number, number>();
  const rootOf = (column: number): number => {
    let root = column;
    for (let parent = parents.get(root); parent !== undefined; parent = parents.get(root)) root = parent;
    if (root !== column) parents.set(column, root);
    return root;
  };
  for (const [k, row] of i.entries()) if (rootOf(row) !== rootOf(j[k])) parents.set(rootOf(row), rootOf(j[k]));
  const blocks = new Map<number, Symmetric>();
  for (const [k, value] of values.entries()) {
    const block = blocks.get(rootOf(i[k])) ?? emptySymmetric();
    blocks.set(rootOf(i[k]), block);
    addEntry(block, i[k], j[k], value);
  }
  return [...blocks.values()];
}

/** Functions whose squares add up to x'Mx; undefined if that is not convex. */
export function rootsOf(matrix: Symmetric, tolerance: number): { roots: Affine[]; rounded: boolean } | undefined {
  const form = formOf(matrix);
  const exactly = new Set([...form.i, ...form.j]).size <= LARGEST_EXACT_BLOCK ? decomposeExactly(form) : undefined;
  if (exactly?.psd) {
    const roots = exactly.squares.flatMap(({ weight, columns, coefficients }) =>
      rationalSquares(weight).map((root) =>
        scaled({ columns: [...columns], values: [...coefficients], constant: 0 }, root),
      ),
    );
    return { roots, rounded: false };
  }
  const nearly = decomposeInFloat({ ...form, values: form.values.map(toNumber) }, tolerance);
  if (!nearly.psd) return undefined;
  const roots = nearly.squares.map(({ weight, columns, coefficients }) => ({
    columns: [...columns],
    values: coefficients.map((value) => value * Math.sqrt(weight)),
    constant: 0,
  }));
  return { roots, rounded: true };
}
