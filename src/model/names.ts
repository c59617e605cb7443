import type { FunctionName } from "../algebra/expr.js";
import { LIMITS } from "../exact/limits.js";

/** The letter ᵀ is left out: it transposes. */
const UNICODE_NAME = `(?!ᵀ)[\\p{L}_](?:(?!ᵀ)[\\p{L}\\p{M}\\p{Nd}_₀-₉]){0,${LIMITS.name}}`;
const ASCII_NAME = /[A-Za-z_]\w*/y;
/** Made when first needed, since Unicode's classes take milliseconds to compile. */
let unicodeName: RegExp | undefined;

/** The name that starts at a place in a text, or "". One that is past the limit may be cut short, but stays past it. */
export function nameAt(text: string, start: number): string {
  ASCII_NAME.lastIndex = start;
  const plain = ASCII_NAME.exec(text)?.[0] ?? "";
  if ((text[start + plain.length] ?? "") <= "~") return plain;
  unicodeName ??= new RegExp(UNICODE_NAME, "uy");
  unicodeName.lastIndex = start;
  return unicodeName.exec(text)?.[0] ?? "";
}

export const isName = (text: string): boolean => text !== "" && text.length <= LIMITS.name && nameAt(text, 0) === text;
/** A line that starts with one of these is always the objective. */
export const isObjectiveKeyword = (text: string): boolean => /^(?:min|max)imi[sz]e$/i.test(text);

/** The least and the most arguments of each function. */
export const ARITY: Readonly<Record<FunctionName, readonly [number, number]>> = {
  norm: [1, 2],
  frobenius: [1, 1],
  quad_over_lin: [2, 2],
  abs: [1, 1],
  pos: [1, 1],
  sqrt: [1, 1],
  max: [1, Number.POSITIVE_INFINITY],
  min: [1, Number.POSITIVE_INFINITY],
  sum: [1, 1],
  trace: [1, 1],
  diag: [1, 1],
  ones: [1, 2],
  zeros: [1, 2],
  eye: [1, 1],
  inv: [1, 1],
  factor: [1, 1],
};

/** The Levenshtein distance. */
function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(row[j] + 1, previous[j + 1] + 1, previous[j] + Number(a[i] !== b[j])));
    }
    previous = row;
  }
  return previous[b.length];
}

const LONGEST_COMPARED = 64;

/** The candidate that a misspelt name most likely stands for, if one is near. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_COMPARED) return undefined;
  let nearest: string | undefined;
  let bound = Math.min(2, Math.floor(name.length / 2)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= bound) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < bound) [nearest, bound] = [candidate, distance];
  }
  return nearest;
}
