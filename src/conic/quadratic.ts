// The quadratic atoms of a term, taken together: cross terms are judged with the squares that outweigh them.
import type { PivotSquare, QuadraticForm, SparseVector } from "../exact/elimination.js";
import type { Span } from "../exact/errors.js";
import { isInteger, sign, TWO } from "../exact/rational.js";
import { formOf } from "../model/data/definite.js";
import { forEachStored, requireEntries, sortEntries } from "../model/matrix.js";
import { type Atom, Term, type Terms, type Weighted } from "../model/symbolic/terms.js";
import type { Context } from "./context.js";

/** weight · term², with a positive weight. The term need not be affine. */
export interface Square<T> {
  readonly weight: T;
  readonly term: Term<T>;
  readonly span?: Span;
}

/** A positive weight times a psd form in affine entries. */
export interface ConvexForm<T> {
  readonly weight: T;
  readonly form: () => QuadraticForm<T>;
  readonly entry: (index: number) => Term<T>;
  readonly squares: readonly PivotSquare<T>[];
}

/** Σ squares + Σ forms + rest, where the rest has no quadratic atom. */
export interface ConvexQuadratic<T> {
  readonly squares: Square<T>[];
  readonly forms: ConvexForm<T>[];
  readonly rest: Term<T>;
}

export interface Indefinite<T> {
  readonly direction: SparseVector<T>;
  /** An atom that takes part in the wrong curvature. */
  readonly culprit: Atom<T>;
}

const areAffine = <T>(terms: readonly Term<T>[]): boolean => terms.every((term) => term.isAffine);

export function isQuadratic<T>(atom: Atom<T>): boolean {
  if (atom.kind === "squares") return areAffine(atom.entries);
  return atom.kind === "form" || (atom.kind === "product" && atom.left.isAffine && atom.right.isAffine);
}

/** The square of a lone power or product is a monomial, in which exponents combine: sqrt(x)^2 is x. */
function isMonomialSquare<T>({ terms }: Context<T>, entries: readonly Term<T>[]): boolean {
  const kind = entries.length === 1 && terms.soleAtom(entries[0])?.atom.kind;
  return kind === "power" || kind === "product";
}

/** The column of the constant 1 in a homogeneous form. */
const UNIT_COLUMN = -1;

/** Multiplies quadratic atoms out, into a form in the variables and an affine part. */
export function expand<T>(
  { arithmetic, terms }: Context<T>,
  atoms: readonly Weighted<T>[],
): { form: QuadraticForm<T>; affine: Term<T> } {
  const form: QuadraticForm<T> = { i: [], j: [], values: [] };
  const linear: (T | Term<T>)[] = [];
  const addProduct = (weight: T, a: Term<T>, b: Term<T>, span: Span | undefined): void => {
    requireEntries(form.values.length + a.columns.length * b.columns.length, span);
    addOuterProduct(arithmetic.multiply, form, weight, a, b);
    if (!arithmetic.isZero(a.constant)) linear.push(terms.scale(b, arithmetic.multiply(weight, a.constant)));
    if (arithmetic.isZero(b.constant)) return;
    linear.push(
      terms.scale(new Term(arithmetic.zero, a.columns, a.coefficients), arithmetic.multiply(weight, b.constant)),
    );
  };
  for (const { weight, atom } of atoms) {
    if (atom.kind === "product") addProduct(weight, atom.left, atom.right, atom.span);
    if (atom.kind === "squares") for (const entry of atom.entries) addProduct(weight, entry, entry, atom.span);
    if (atom.kind !== "form") continue;
    forEachStored(atom.matrix, (i, j, value) => {
      if (!arithmetic.isZero(value))
        addProduct(arithmetic.multiply(weight, value), atom.entries[i], atom.entries[j], atom.span);
    });
  }
  return { form, affine: terms.sum(linear) };
}

function addOuterProduct<T>(
  multiply: (a: T, b: T) => T,
  form: QuadraticForm<T>,
  weight: T,
  a: Term<T>,
  b: Term<T>,
): void {
  for (let k = 0; k < a.columns.length; k++) {
    const factor = multiply(weight, a.coefficients[k]);
    for (let l = 0; l < b.columns.length; l++) {
      form.i.push(a.columns[k]);
      form.j.push(b.columns[l]);
      form.values.push(multiply(factor, b.coefficients[l]));
    }
  }
}

/** The nonzero entries of a form with i ≤ j, each once, by rising j and then i. Columns are below `size`. */
export function mergeForm<T>(
  { arithmetic, terms }: Context<T>,
  { i, j, values }: QuadraticForm<T>,
  size: number,
): QuadraticForm<T> {
  const places = values.map((_, k) => Math.max(i[k], j[k]) * size + Math.min(i[k], j[k]));
  const sums = values.slice();
  sortEntries(places, sums, terms.addRepeats);
  const keys = places.filter((_, k) => !arithmetic.isZero(sums[k]));
  return {
    i: keys.map((key) => key % size),
    j: keys.map((key) => Math.floor(key / size)),
    values: sums.filter((value) => !arithmetic.isZero(value)),
  };
}

interface Sorted<T> {
  /** Squares of terms that are not affine. */
  readonly nested: Square<T>[];
  /** Quadratic atoms that are convex each by itself, and the same as squares and forms. */
  readonly plain: Weighted<T>[];
  readonly squares: Square<T>[];
  readonly forms: ConvexForm<T>[];
  /** The other quadratic atoms. */
  readonly mixed: Weighted<T>[];
  readonly others: Weighted<T>[];
}

function sortAtoms<T>(context: Context<T>, atoms: readonly Weighted<T>[]): Sorted<T> {
  const sorted: Sorted<T> = { nested: [], plain: [], squares: [], forms: [], mixed: [], others: [] };
  for (const item of atoms) {
    const { weight, atom } = item;
    const isPositive = context.arithmetic.sign(weight) > 0;
    const factored = isPositive && atom.kind === "form" ? context.decomposeMatrix(atom.matrix) : undefined;
    if (isPositive && atom.kind === "squares" && !isMonomialSquare(context, atom.entries)) {
      const isPlain = areAffine(atom.entries);
      if (isPlain) sorted.plain.push(item);
      for (const term of atom.entries)
        (isPlain ? sorted.squares : sorted.nested).push({ weight, term, span: atom.span });
    } else if (atom.kind === "form" && factored?.psd) {
      sorted.plain.push(item);
      sorted.forms.push({
        weight,
        form: () => formOf(atom.matrix),
        entry: (k) => atom.entries[k],
        squares: factored.squares,
      });
    } else (isQuadratic(atom) ? sorted.mixed : sorted.others).push(item);
  }
  return sorted;
}

/** The atom that curves most in the wrong way along a direction. */
function culpritOf<T>(
  context: Context<T>,
  atoms: readonly Weighted<T>[],
  { columns, coefficients }: SparseVector<T>,
): Atom<T> {
  const { toNumber } = context.arithmetic;
  const step = new Map(columns.map((column, k) => [column, toNumber(coefficients[k])]));
  const curvatures = atoms.map((item) => {
    const { i, j, values } = expand(context, [item]).form;
    return values.reduce(
      (sum: number, value, k) => sum + toNumber(value) * (step.get(i[k]) ?? 0) * (step.get(j[k]) ?? 0),
      0,
    );
  });
  return atoms[curvatures.reduce((worst, value, k) => (value < curvatures[worst] ? k : worst), 0)].atom;
}

/** Writes the quadratic part of a term as convex pieces. Squares that need no help from the rest stay as written. */
export function convexQuadratic<T>(context: Context<T>, term: Term<T>): ConvexQuadratic<T> | Indefinite<T> {
  const { arithmetic, terms } = context;
  const { nested, plain, squares, forms, mixed, others } = sortAtoms(context, term.atoms);
  const rest = term.withAtoms(others);
  if (mixed.length === 0) return { squares: [...nested, ...squares], forms, rest };
  const join = (
    atoms: readonly Weighted<T>[],
    kept: Omit<ConvexQuadratic<T>, "rest">,
  ): ConvexQuadratic<T> | Indefinite<T> => {
    const { form, affine } = expand(context, atoms);
    const result = context.decompose(form);
    if (!result.psd) return { direction: result.direction, culprit: mixed[0].atom };
    const whole = {
      weight: arithmetic.one,
      form: () => form,
      entry: (k: number) => terms.variable(k),
      squares: result.squares,
    };
    return { squares: kept.squares, forms: [...kept.forms, whole], rest: terms.sum([rest, affine]) };
  };
  const doubt = context.doubt;
  const alone = join(mixed, { squares: [...nested, ...squares], forms });
  const isSettled = plain.length === 0 || ("rest" in alone && context.doubt !== "tolerance");
  if (!isSettled) context.doubt = doubt;
  const result = isSettled ? alone : join([...mixed, ...plain], { squares: nested, forms: [] });
  return "rest" in result ? result : { ...result, culprit: culpritOf(context, mixed, result.direction) };
}

export function allSquares<T>(
  { arithmetic, terms }: Context<T>,
  { squares, forms }: Omit<ConvexQuadratic<T>, "rest">,
): Square<T>[] {
  const factored = forms.flatMap((form) =>
    form.squares.map(({ weight, columns, coefficients }) => ({
      weight: arithmetic.multiply(form.weight, weight),
      term: terms.sum(columns.map(form.entry), coefficients),
    })),
  );
  return [...squares, ...factored];
}

/** x² and x⁶ are the squares of x and |x|³. */
function squareRootOf<T>(terms: Terms<T>, atom: Atom<T>): Term<T> | undefined {
  if (atom.kind === "squares") return atom.entries[0];
  if (atom.kind !== "power" || sign(atom.exponent) < 0 || !isInteger(atom.exponent.div(TWO))) return undefined;
  const base = terms.ofAtom({ kind: "norm", entries: [atom.base], p: TWO, span: atom.span });
  return terms.ofAtom({ ...atom, base, exponent: atom.exponent.div(TWO) });
}

/** A whole term as a sum of squares, if it is one. A quadratic is one exactly if it is nowhere negative. */
export function asSumOfSquares<T>(context: Context<T>, term: Term<T>): Square<T>[] | undefined {
  const { arithmetic, terms } = context;
  const { nested, plain, squares, forms, mixed, others } = sortAtoms(context, term.atoms);
  for (const { weight, atom } of others) {
    const root = arithmetic.sign(weight) > 0 ? squareRootOf(terms, atom) : undefined;
    if (!root) return undefined;
    nested.push({ weight, term: root, span: atom.span });
  }
  if (mixed.length === 0 && term.columns.length === 0 && arithmetic.sign(term.constant) >= 0) {
    const constant = arithmetic.isZero(term.constant) ? [] : [{ weight: term.constant, term: terms.one }];
    return [...nested, ...allSquares(context, { squares, forms }), ...constant];
  }
  const { form, affine } = expand(context, [...mixed, ...plain]);
  const linear = terms.sum([affine, term.withAtoms()]);
  const unit = new Term(arithmetic.zero, [UNIT_COLUMN], [arithmetic.one]);
  const homogeneous = new Term(
    arithmetic.zero,
    [UNIT_COLUMN, ...linear.columns],
    [linear.constant, ...linear.coefficients],
  );
  addOuterProduct(arithmetic.multiply, form, arithmetic.one, unit, homogeneous);
  const result = context.decompose(form);
  if (!result.psd) return undefined;
  const entry = (column: number): Term<T> => (column === UNIT_COLUMN ? terms.one : terms.variable(column));
  return allSquares(context, {
    squares: nested,
    forms: [{ weight: arithmetic.one, form: () => form, entry, squares: result.squares }],
  });
}
