// A quick look in floating point, which only chooses the exact test that a quadratic row gets.
import { approximate } from "../numbers.js";
import type { Symmetric } from "../problem.js";

const ROUNDING = 1e-10;
const LARGEST_DENSE = 300;

function hasCholeskyFactor(matrix: Float64Array, size: number): boolean {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let entry = matrix[i * size + j];
      for (let k = 0; k < j; k++) entry -= matrix[i * size + k] * matrix[j * size + k];
      if (i === j && !(entry > 0)) return false;
      matrix[i * size + j] = i === j ? Math.sqrt(entry) : entry / matrix[j * size + j];
    }
  }
  return true;
}

/**
 * Whether a matrix without repeats shows a negative direction even with `tolerance` times its norm added to its
 * diagonal. Of a large matrix only the 2 by 2 minors are tried.
 */
export function looksIndefinite({ i, j, values }: Symmetric, tolerance = 0): boolean {
  const entries = values.map(approximate);
  const shift = tolerance && tolerance * Math.sqrt(2 * entries.reduce((sum, entry) => sum + entry * entry, 0));
  const places = new Map([...new Set([...i, ...j])].map((column, place) => [column, place]));
  const placeOf = (column: number) => places.get(column) as number;
  const diagonal = new Float64Array(places.size).fill(shift);
  for (const [k, entry] of entries.entries())
    if (i[k] === j[k]) diagonal[placeOf(i[k])] += entry + ROUNDING * Math.abs(entry);
  if (diagonal.some((entry) => entry <= 0)) return true;
  const crossed = [...entries.keys()].filter((k) => i[k] !== j[k]);
  if (crossed.some((k) => entries[k] ** 2 > diagonal[placeOf(i[k])] * diagonal[placeOf(j[k])])) return true;
  const { size } = places;
  if (crossed.length < 2 || size > LARGEST_DENSE) return false;
  const dense = new Float64Array(size * size);
  for (const [place, entry] of diagonal.entries()) dense[place * size + place] = entry;
  for (const k of crossed) {
    const [a, b] = [placeOf(i[k]), placeOf(j[k])];
    dense[Math.max(a, b) * size + Math.min(a, b)] = entries[k];
  }
  return !hasCholeskyFactor(dense, size);
}

/** Where this fails, even a tiny negative direction is meant, as in x² ≤ 10⁻¹² t², and is no error of rounding. */
export function hasPositiveDiagonal({ i, j, values }: Symmetric): boolean {
  const positive = values.filter((value, k) => i[k] === j[k] && approximate(value) > 0);
  return positive.length === new Set([...i, ...j]).size;
}
