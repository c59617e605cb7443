// Sizes and subscripts: integer polynomials in dimensions and indices, such as n − 1, l[i] + 1 or m·n.
import { ConesmithError } from "../exact/errors.js";
import { LIMITS } from "../exact/limits.js";
import { isInteger, toNumber } from "../exact/rational.js";
import { add, multiply, negate, number, symbol } from "./build.js";
import type { Scope } from "./declaration.js";
import type { Expr } from "./expr.js";

export interface SizeAtom {
  readonly name: string;
  readonly indices: readonly Size[];
}

export interface SizeTerm {
  readonly coefficient: number;
  readonly atoms: readonly SizeAtom[];
  readonly key: string;
}

/** In normal form: two sizes are equal exactly when their keys are. */
export interface Size {
  readonly constant: number;
  readonly terms: readonly SizeTerm[];
  readonly key: string;
}

export const byKey = (a: { key: string }, b: { key: string }): number => (a.key < b.key ? -1 : Number(a.key > b.key));

const atomKey = ({ name, indices }: SizeAtom): string =>
  indices.length === 0 ? name : `${name}[${indices.map((index) => index.key)}]`;

function assemble(constant: number, terms: readonly SizeTerm[]): Size {
  if (terms.length === 0) return fixedSize(constant);
  const merged = new Map<string, SizeTerm>();
  for (const term of terms) {
    const alike = merged.get(term.key);
    merged.set(term.key, alike ? { ...term, coefficient: term.coefficient + alike.coefficient } : term);
  }
  const kept = [...merged.values()].filter((term) => term.coefficient !== 0).sort(byKey);
  const parts = kept.map((term) => (term.coefficient === 1 ? term.key : `${term.coefficient}*${term.key}`));
  if (constant !== 0 || parts.length === 0) parts.push(`${constant}`);
  return { constant: constant + 0, terms: kept, key: parts.join("+") };
}

export function fixedSize(value: number): Size {
  return { constant: value + 0, terms: [], key: `${value}` };
}

export const SIZE_ZERO: Size = fixedSize(0);
export const SIZE_ONE: Size = fixedSize(1);

export function namedSize(name: string, indices: readonly Size[] = []): Size {
  const atom = { name, indices };
  const key = atomKey(atom);
  return { constant: 0, terms: [{ coefficient: 1, atoms: [atom], key }], key };
}

const scaleTerms = (size: Size, factor: number): readonly SizeTerm[] =>
  factor === 1 ? size.terms : size.terms.map((term) => ({ ...term, coefficient: term.coefficient * factor }));

export const addSizes = (a: Size, b: Size): Size => assemble(a.constant + b.constant, [...a.terms, ...b.terms]);
export const scaleSize = (a: Size, factor: number): Size => assemble(a.constant * factor, scaleTerms(a, factor));
export const subtractSizes = (a: Size, b: Size): Size =>
  assemble(a.constant - b.constant, [...a.terms, ...scaleTerms(b, -1)]);
export const shiftSize = (a: Size, offset: number): Size => (offset === 0 ? a : assemble(a.constant + offset, a.terms));
/** The number of integers from `from` to `to`. */
export const sizeBetween = (from: Size, to: Size): Size => shiftSize(subtractSizes(to, from), 1);
export const isFixed = (size: Size): boolean => size.terms.length === 0;
export const isUnit = (size: Size): boolean => size.key === "1";

export function multiplySizes(a: Size, b: Size): Size {
  const products = a.terms.flatMap((left) =>
    b.terms.map((right): SizeTerm => {
      const atoms = [...left.atoms, ...right.atoms].sort((x, y) => byKey({ key: atomKey(x) }, { key: atomKey(y) }));
      return { coefficient: left.coefficient * right.coefficient, atoms, key: atoms.map(atomKey).join("*") };
    }),
  );
  return assemble(a.constant * b.constant, [...products, ...scaleTerms(a, b.constant), ...scaleTerms(b, a.constant)]);
}

export function sizeMentions(size: Size, name: string): boolean {
  return size.terms.some((term) =>
    term.atoms.some((atom) => atom.name === name || atom.indices.some((index) => sizeMentions(index, name))),
  );
}

export function sizeNames(size: Size): string[] {
  return size.terms.flatMap((term) => term.atoms.flatMap((atom) => [atom.name, ...atom.indices.flatMap(sizeNames)]));
}

/** Replaces plain names, all at once. */
export function substituteSize(size: Size, replacements: ReadonlyMap<string, Size>): Size {
  const isTouched = (atom: SizeAtom): boolean => atom.indices.length > 0 || replacements.has(atom.name);
  if (!size.terms.some((term) => term.atoms.some(isTouched))) return size;
  const replace = ({ name, indices }: SizeAtom): Size =>
    (indices.length === 0 ? replacements.get(name) : undefined) ??
    namedSize(
      name,
      indices.map((index) => substituteSize(index, replacements)),
    );
  const values = size.terms.map((term) => term.atoms.map(replace).reduce(multiplySizes));
  if (size.key === size.terms[0].key) return values[0];
  return assemble(
    size.terms.reduce((constant, term, k) => constant + term.coefficient * values[k].constant, size.constant),
    size.terms.flatMap((term, k) => scaleTerms(values[k], term.coefficient)),
  );
}

/** Reads an expression as a size. A dimension that is defined by a size, `dim n = 3`, is replaced by it. */
export function sizeOf(expr: Expr, scope: Scope): Size {
  let steps = 0;
  const read = (part: Expr): Size => {
    const size = ++steps <= MOST_STEPS ? readSize(part, scope, read) : undefined;
    if (size && size.terms.length <= MOST_STEPS && Number.isSafeInteger(size.constant)) return size;
    throw new ConesmithError("limit", "this size is past the limit", {
      span: expr.span,
      remedy: `Keep it within ${LIMITS.dimension}, and within ${MOST_STEPS} parts when its definitions are written out.`,
    });
  };
  return read(expr);
}

/** Definitions that use each other twice, and products of sums, grow exponentially. */
const MOST_STEPS = 1000;

function readSize(expr: Expr, scope: Scope, read: (part: Expr) => Size): Size {
  if (expr.kind === "number" && isInteger(expr.value)) return fixedSize(toNumber(expr.value));
  if (expr.kind === "add") return expr.terms.map(read).reduce(addSizes);
  if (expr.kind === "negate") return scaleSize(read(expr.operand), -1);
  if (expr.kind === "multiply") return multiplySizes(read(expr.left), read(expr.right));
  if (expr.kind === "power") {
    const [base, exponent] = [read(expr.base), read(expr.exponent)];
    if (isFixed(base) && isFixed(exponent) && exponent.constant >= 0)
      return fixedSize(base.constant ** exponent.constant);
  }
  if (expr.kind === "symbol" || expr.kind === "member") {
    const declaration = scope.get(expr.name);
    const indices = expr.kind === "member" ? expr.indices.map(read) : [];
    if (declaration?.role === "dim" && declaration.value && indices.length === 0) return read(declaration.value);
    if (!declaration || declaration.role === "dim") return namedSize(expr.name, indices);
  }
  throw new ConesmithError("shape", "this cannot be a size or a subscript", {
    span: expr.span,
    remedy: "Use whole numbers, dimensions and indices, with +, - and *.",
  });
}

export function sizeToExpr(size: Size): Expr {
  const signed = (coefficient: number, factors: Expr[]): Expr => {
    const product = multiply(number(Math.abs(coefficient)), ...factors);
    return coefficient < 0 ? negate(product) : product;
  };
  const terms = size.terms.map((term) =>
    signed(
      term.coefficient,
      term.atoms.map((atom) => symbol(atom.name, atom.indices.map(sizeToExpr))),
    ),
  );
  const all = [...terms, signed(size.constant, [])];
  return add([...all.filter((term) => term.kind !== "negate"), ...all.filter((term) => term.kind === "negate")]);
}
