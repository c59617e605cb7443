// The algebra in which a model is interpreted for lowering. It folds constants and records atoms, and judges nothing.
import type { Span } from "../../exact/errors.js";
import { isInteger, isOne, ONE, type Rational, sign, TWO } from "../../exact/rational.js";
import { type Algebra, type NormOrder, NumberAlgebra } from "../algebra.js";
import { allEntries, entryAt, forEachStored, type Matrix, matrix } from "../matrix.js";
import { type Atom, Term, type Terms } from "./terms.js";
import type { Slot } from "./variables.js";

export type Entry<T> = T | Term<T>;

export class SymbolicAlgebra<T> implements Algebra<Entry<T>> {
  readonly zero: T;
  readonly one: T;
  /** Atoms that are not defined everywhere. Their domains bind even if their weights vanish. */
  readonly restricted: Atom<T>[] = [];
  private readonly numbers: NumberAlgebra<T>;
  private readonly symbols = new Map<Slot, Matrix<Term<T>>>();

  constructor(private readonly terms: Terms<T>) {
    this.numbers = new NumberAlgebra(terms.arithmetic);
    this.zero = this.numbers.zero;
    this.one = this.numbers.one;
  }

  /** The entries of a variable. */
  entriesOf(slot: Slot): Matrix<Term<T>> {
    const { start, rows, columns } = slot;
    const known = this.symbols.get(slot);
    if (known) return known;
    const entries: Term<T>[] = [];
    for (let column = start; column < start + rows * columns; column++) entries.push(this.terms.variable(column));
    const value = matrix(rows, columns, entries);
    this.symbols.set(slot, value);
    return value;
  }

  toTerm(entry: Entry<T>): Term<T> {
    return entry instanceof Term ? entry : new Term(entry);
  }

  private toTerms(entries: readonly Entry<T>[]): Term<T>[] {
    return entries.map((entry) => this.toTerm(entry));
  }

  private fold(term: Term<T>): Entry<T> {
    return term.isConstant ? term.constant : term;
  }

  private restrict(atom: Atom<T>): Term<T> {
    this.restricted.push(atom);
    return this.terms.ofAtom(atom);
  }

  from(value: number | Rational): T {
    return this.numbers.from(value);
  }

  isZero(a: Entry<T>): boolean {
    return !(a instanceof Term) && this.numbers.isZero(a);
  }

  negate(a: Entry<T>): Entry<T> {
    return a instanceof Term ? this.terms.negate(a) : this.numbers.negate(a);
  }

  sum(parts: readonly Entry<T>[]): Entry<T> {
    if (parts.length === 1) return parts[0];
    return areNumbers(parts) ? this.numbers.sum(parts) : this.fold(this.terms.sum(parts));
  }

  dot(left: readonly Entry<T>[], right: readonly Entry<T>[], span?: Span): Entry<T> {
    if (areNumbers(left))
      return areNumbers(right) ? this.numbers.dot(left, right) : this.fold(this.terms.sum(right, left));
    if (areNumbers(right)) return this.fold(this.terms.sum(left, right));
    return this.sum(left.map((entry, k) => this.multiply(entry, right[k], span)));
  }

  multiply(a: Entry<T>, b: Entry<T>, span?: Span): Entry<T> {
    if (!(a instanceof Term))
      return b instanceof Term ? this.fold(this.terms.scale(b, a)) : this.numbers.multiply(a, b);
    if (!(b instanceof Term)) return this.fold(this.terms.scale(a, b));
    const ratio = a === b ? this.one : this.terms.ratio(a, b);
    if (ratio !== undefined) return this.multiply(ratio, this.sumSquares([b], span));
    return this.terms.ofAtom({ kind: "product", left: a, right: b, span });
  }

  divide(a: Entry<T>, b: Entry<T>, span?: Span): Entry<T> {
    if (b instanceof Term) return this.multiply(a, this.power(b, ONE.neg(), span), span);
    return a instanceof Term
      ? this.multiply(a, this.numbers.divide(this.one, b, span))
      : this.numbers.divide(a, b, span);
  }

  power(base: Entry<T>, exponent: Rational, span?: Span): Entry<T> {
    if (!(base instanceof Term)) return this.numbers.power(base, exponent, span);
    if (sign(exponent) === 0) return this.one;
    if (isOne(exponent)) return base;
    if (exponent.equals(TWO)) return this.sumSquares([base], span);
    const atom: Atom<T> = { kind: "power", base, exponent, span };
    return isInteger(exponent) && sign(exponent) > 0 ? this.terms.ofAtom(atom) : this.restrict(atom);
  }

  max(entries: readonly Entry<T>[], span?: Span): Entry<T> {
    if (areNumbers(entries)) return this.numbers.max(entries);
    return entries.length === 1 ? entries[0] : this.terms.ofAtom({ kind: "max", entries: this.toTerms(entries), span });
  }

  norm(entries: readonly Entry<T>[], p: NormOrder, span?: Span): Entry<T> {
    if (areNumbers(entries)) return this.numbers.norm(entries, p, span);
    const kept = this.toTerms(entries.filter((entry) => !this.isZero(entry)));
    return this.terms.ofAtom({ kind: "norm", entries: kept, p: kept.length === 1 ? TWO : p, span });
  }

  sumSquares(entries: readonly Entry<T>[], span?: Span): Entry<T> {
    if (areNumbers(entries)) return this.numbers.sumSquares(entries);
    const kept = this.toTerms(entries.filter((entry) => !this.isZero(entry)));
    const sole = kept.length === 1 ? this.terms.soleAtom(kept[0]) : undefined;
    if (sole?.atom.kind === "norm" && sole.atom.p !== "inf" && sole.atom.p.equals(TWO)) {
      const weight = this.numbers.multiply(sole.weight, sole.weight);
      return this.terms.ofAtom({ kind: "squares", entries: sole.atom.entries, span }, weight);
    }
    return this.terms.ofAtom({ kind: "squares", entries: kept, span });
  }

  quadOverLin(entries: readonly Entry<T>[], divisor: Entry<T>, span?: Span): Entry<T> {
    if (!(divisor instanceof Term)) {
      if (areNumbers(entries)) return this.numbers.quadOverLin(entries, divisor, span);
      if (this.terms.arithmetic.sign(divisor) > 0) return this.divide(this.sumSquares(entries, span), divisor, span);
    }
    const kept = this.toTerms(entries.filter((entry) => !this.isZero(entry)));
    return this.restrict({ kind: "quotient", entries: kept, divisor: this.toTerm(divisor), span });
  }

  quadraticForm(middle: Matrix<Entry<T>>, vector: Matrix<Entry<T>>, span?: Span): Entry<T> {
    const weights = middle as Matrix<T>;
    if (
      weights.values.length >= vector.rows &&
      vector.values.every((entry) => !(entry instanceof Term) || entry.isAffine)
    ) {
      if (areNumbers(vector.values)) return this.numbers.quadraticForm(weights, vector as Matrix<T>);
      const entries = this.toTerms(allEntries(vector, this.zero, span));
      return this.terms.ofAtom({ kind: "form", matrix: weights, entries, span });
    }
    return this.compactForm(weights, vector, span);
  }

  /** A very sparse matrix costs its nonzeros: the form is cut down to the entries that it uses. */
  private compactForm(weights: Matrix<T>, vector: Matrix<Entry<T>>, span?: Span): Entry<T> {
    const used = new Set<number>();
    forEachStored(weights, (row, column) => used.add(row).add(column));
    const places = new Map([...used].sort((a, b) => a - b).map((index, place) => [index, place]));
    const entries = [...places.keys()].map((index) => this.toTerm(entryAt(vector, index) ?? this.zero));
    const pairs: [number, number][] = [];
    forEachStored(weights, (row, column) => pairs.push([places.get(row) ?? 0, places.get(column) ?? 0]));
    if (entries.every((entry) => entry.isAffine) && entries.some((entry) => !entry.isConstant)) {
      const keys = pairs.map(([row, column]) => row * used.size + column);
      return this.terms.ofAtom({
        kind: "form",
        matrix: matrix(used.size, used.size, weights.values, keys),
        entries,
        span,
      });
    }
    const products = pairs.map(([row, column]) =>
      this.multiply(this.fold(entries[row]), this.fold(entries[column]), span),
    );
    return this.dot(weights.values, products);
  }

  inverse(value: Matrix<Entry<T>>, span?: Span): Matrix<T> {
    return this.numbers.inverse(value as Matrix<T>, span);
  }
}

function areNumbers<T>(entries: readonly Entry<T>[]): entries is readonly T[] {
  for (const entry of entries) if (entry instanceof Term) return false;
  return true;
}
