// Scalar functions of the variables, as lowering sees them: an affine part plus weighted atoms.
import type { Arithmetic } from "../../exact/arithmetic.js";
import type { Span } from "../../exact/errors.js";
import type { Rational } from "../../exact/rational.js";
import type { NormOrder } from "../algebra.js";
import { type Matrix, sortEntries } from "../matrix.js";

export type Atom<T> = { readonly span?: Span } /** Σ entry² */ & (
  | { readonly kind: "squares"; readonly entries: readonly Term<T>[] }
  | { readonly kind: "product"; readonly left: Term<T>; readonly right: Term<T> }
  /** Σ matrix[i, j] · entries[i] · entries[j], with affine entries. */
  | { readonly kind: "form"; readonly matrix: Matrix<T>; readonly entries: readonly Term<T>[] }
  /** The norm of one entry is its absolute value. */
  | { readonly kind: "norm"; readonly entries: readonly Term<T>[]; readonly p: NormOrder }
  | { readonly kind: "max"; readonly entries: readonly Term<T>[] }
  /** The exponent is not 0 or 1. */
  | { readonly kind: "power"; readonly base: Term<T>; readonly exponent: Rational }
  | { readonly kind: "quotient"; readonly entries: readonly Term<T>[]; readonly divisor: Term<T> }
);

export interface Weighted<T> {
  readonly weight: T;
  readonly atom: Atom<T>;
}

const NONE: readonly never[] = [];

/** constant + Σ coefficient · x[column] + Σ weight · atom. Columns rise strictly, and no factor is zero. */
export class Term<T> {
  constructor(
    readonly constant: T,
    readonly columns: readonly number[] = NONE,
    readonly coefficients: readonly T[] = NONE,
    readonly atoms: readonly Weighted<T>[] = NONE,
  ) {}

  get isAffine(): boolean {
    return this.atoms.length === 0;
  }

  get isConstant(): boolean {
    return this.atoms.length === 0 && this.columns.length === 0;
  }

  withAtoms(atoms: readonly Weighted<T>[] = NONE): Term<T> {
    return new Term(this.constant, this.columns, this.coefficients, atoms);
  }
}

/** Linear algebra on terms. */
export class Terms<T> {
  readonly zero: Term<T>;
  readonly one: Term<T>;
  private readonly unit: readonly T[];
  private readonly signs: readonly [plus: T, minus: T];
  readonly addRepeats = (repeats: T[]): T => repeats.reduce(this.arithmetic.add);

  constructor(readonly arithmetic: Arithmetic<T>) {
    this.zero = new Term(arithmetic.zero);
    this.one = new Term(arithmetic.one);
    this.unit = [arithmetic.one];
    this.signs = [arithmetic.one, arithmetic.negate(arithmetic.one)];
  }

  variable(column: number): Term<T> {
    return new Term(this.arithmetic.zero, [column], this.unit);
  }

  ofAtom(atom: Atom<T>, weight: T = this.arithmetic.one): Term<T> {
    return new Term(this.arithmetic.zero, NONE, NONE, [{ weight, atom }]);
  }

  /** The weighted atom that a term is, if it is nothing more. */
  soleAtom(term: Term<T>): Weighted<T> | undefined {
    const isBare = term.columns.length === 0 && this.arithmetic.isZero(term.constant);
    return isBare && term.atoms.length === 1 ? term.atoms[0] : undefined;
  }

  scale(term: Term<T>, factor: T): Term<T> {
    const { arithmetic } = this;
    if (factor === arithmetic.one) return term;
    if (arithmetic.isZero(factor)) return this.zero;
    const times = (value: T): T => arithmetic.multiply(factor, value);
    const atoms = term.isAffine ? NONE : term.atoms.map(({ weight, atom }) => ({ weight: times(weight), atom }));
    const coefficients = term.columns.length === 0 ? NONE : this.scaleAll(term.coefficients, factor);
    return new Term(times(term.constant), term.columns, coefficients, atoms);
  }

  private scaleAll(coefficients: readonly T[], factor: T): T[] {
    const scaled = new Array<T>(coefficients.length);
    for (let k = 0; k < scaled.length; k++) scaled[k] = this.arithmetic.multiply(factor, coefficients[k]);
    return scaled;
  }

  negate(term: Term<T>): Term<T> {
    return this.scale(term, this.signs[1]);
  }

  subtract(left: Term<T>, right: Term<T>): Term<T> {
    return this.sum([left, right], this.signs);
  }

  /** Σ factor · part, where a part is a number or a term, and absent factors are 1. */
  sum(parts: readonly (T | Term<T>)[], factors?: readonly T[]): Term<T> {
    const { arithmetic } = this;
    let constant = arithmetic.zero;
    let size = 0;
    let carrier = -1;
    let hasAtoms = false;
    for (let k = 0; k < parts.length; k++) {
      const part = parts[k];
      if (factors && arithmetic.isZero(factors[k])) continue;
      const own = part instanceof Term ? part.constant : part;
      if (!arithmetic.isZero(own))
        constant = arithmetic.add(constant, factors ? arithmetic.multiply(factors[k], own) : own);
      if (!(part instanceof Term)) continue;
      hasAtoms ||= !part.isAffine;
      size += part.columns.length;
      if (part.columns.length > 0) carrier = k;
    }
    const atoms = hasAtoms ? this.gatherAtoms(parts, factors) : NONE;
    if (size === 0) return new Term(constant, NONE, NONE, atoms);
    const { columns, coefficients } = parts[carrier] as Term<T>;
    if (size > columns.length || factors) return this.gatherLinear(parts, factors, size, constant, atoms);
    return new Term(constant, columns, coefficients, atoms);
  }

  private gatherLinear(
    parts: readonly (T | Term<T>)[],
    factors: readonly T[] | undefined,
    size: number,
    constant: T,
    atoms: readonly Weighted<T>[],
  ): Term<T> {
    const { arithmetic } = this;
    const columns = new Array<number>(size);
    const coefficients = new Array<T>(size);
    let place = 0;
    for (let k = 0; k < parts.length; k++) {
      const part = parts[k];
      const factor = factors ? factors[k] : arithmetic.one;
      if (!(part instanceof Term) || arithmetic.isZero(factor)) continue;
      for (let own = 0; own < part.columns.length; own++, place++) {
        columns[place] = part.columns[own];
        coefficients[place] = arithmetic.multiply(factor, part.coefficients[own]);
      }
    }
    sortEntries(columns, coefficients, this.addRepeats);
    if (!coefficients.some(arithmetic.isZero)) return new Term(constant, columns, coefficients, atoms);
    const isKept = (_: unknown, k: number): boolean => !arithmetic.isZero(coefficients[k]);
    return new Term(constant, columns.filter(isKept), coefficients.filter(isKept), atoms);
  }

  private gatherAtoms(parts: readonly (T | Term<T>)[], factors?: readonly T[]): readonly Weighted<T>[] {
    const { arithmetic } = this;
    const gathered: Weighted<T>[] = [];
    parts.forEach((part, k) => {
      if (!(part instanceof Term) || (factors && arithmetic.isZero(factors[k]))) return;
      for (const item of part.atoms) {
        gathered.push(factors ? { weight: arithmetic.multiply(factors[k], item.weight), atom: item.atom } : item);
      }
    });
    if (gathered.length === 1) return [gathered[0]];
    const weights = new Map<Atom<T>, T>();
    for (const { weight, atom } of gathered)
      weights.set(atom, arithmetic.add(weights.get(atom) ?? arithmetic.zero, weight));
    if (weights.size === gathered.length) return gathered.slice();
    return [...weights].filter(([, weight]) => !arithmetic.isZero(weight)).map(([atom, weight]) => ({ weight, atom }));
  }

  /** The number c with a = c · b, if both are affine, neither is constant, and there is one. */
  ratio(a: Term<T>, b: Term<T>): T | undefined {
    const { arithmetic } = this;
    if (!a.isAffine || !b.isAffine || a.isConstant || a.columns.length !== b.columns.length) return undefined;
    if (a.columns.some((column, k) => column !== b.columns[k])) return undefined;
    const factor = arithmetic.divide(a.coefficients[0], b.coefficients[0]);
    const rest = this.subtract(a, this.scale(b, factor));
    return rest.isConstant && arithmetic.isZero(rest.constant) ? factor : undefined;
  }
}
