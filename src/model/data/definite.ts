// Semidefiniteness in each precision: the test, the factor, and how a counterexample is shown.
import { type Arithmetic, EXACT, FLOAT } from "../../exact/arithmetic.js";
import type { QuadraticForm, SparseVector } from "../../exact/elimination.js";
import { type Decomposition, decomposeExactly, decomposeInFloat, rationalSquares } from "../../exact/psd.js";
import { formatRational, type Rational } from "../../exact/rational.js";
import { entryAt, forEachStored, fromEntries, type Matrix } from "../matrix.js";

/** Numbers in which quadratic forms can be factored. */
export interface Field<T> {
  readonly arithmetic: Arithmetic<T>;
  decompose(form: QuadraticForm<T>): Decomposition<T>;
  /** Numbers whose squares sum to a positive weight. */
  roots(weight: T): readonly T[];
  /** The relative difference that two entries may have and still count as symmetric. */
  readonly asymmetry: number;
}

export const EXACT_FIELD: Field<Rational> = {
  arithmetic: EXACT,
  decompose: decomposeExactly,
  roots: rationalSquares,
  asymmetry: 0,
};

export function floatField(psdTolerance: number): Field<number> {
  return {
    arithmetic: FLOAT,
    decompose: (form) => decomposeInFloat(form, psdTolerance),
    roots: (weight) => [Math.sqrt(weight)],
    asymmetry: Math.max(psdTolerance, 1e-13),
  };
}

/** x' * value * x */
export function formOf<T>(value: Matrix<T>): QuadraticForm<T> {
  const form: QuadraticForm<T> = { i: [], j: [], values: [...value.values] };
  forEachStored(value, (row, column) => {
    form.i.push(row);
    form.j.push(column);
  });
  return form;
}

const decompositions = new WeakMap<Matrix<unknown>, Decomposition<unknown>>();

/** A parameter is factored once, for its declared property, its `factor` and the quadratics that use it. */
export function decomposeMatrix<T>(field: Field<T>, value: Matrix<T>): Decomposition<T> {
  const result = (decompositions.get(value) as Decomposition<T> | undefined) ?? field.decompose(formOf(value));
  decompositions.set(value, result);
  return result;
}

/** Matrices that have passed the check of a declaration, so that lowering need not doubt them again. */
export const checkedSemidefinite: WeakSet<Matrix<unknown>> = new WeakSet();

/** A row and a column, from 1, where the matrix differs from its transpose. */
export function findAsymmetry<T>({ arithmetic, asymmetry }: Field<T>, value: Matrix<T>): [number, number] | undefined {
  const size = (entry: T): number => Math.abs(arithmetic.toNumber(entry));
  const allowed = asymmetry && asymmetry * value.values.reduce((most, entry) => Math.max(most, size(entry)), 0);
  let found: [number, number] | undefined;
  forEachStored(value, (row, column, entry) => {
    const mirror = entryAt(value, column * value.columns + row) ?? arithmetic.zero;
    const difference = arithmetic.add(entry, arithmetic.negate(mirror));
    if (!arithmetic.isZero(difference) && size(difference) >= allowed) found ??= [row + 1, column + 1];
  });
  return found;
}

/** F with F F' equal to the sum of the squares. Each weight takes one column for each of its roots. */
export function factorFrom<T>(field: Field<T>, rows: number, { squares }: Decomposition<T> & { psd: true }): Matrix<T> {
  const parts = squares.flatMap((square) => field.roots(square.weight).map((root) => ({ root, ...square })));
  const keys = parts.flatMap(({ columns }, part) => columns.map((row) => row * parts.length + part));
  const values = parts.flatMap(({ root, coefficients }) => coefficients.map((x) => field.arithmetic.multiply(root, x)));
  return fromEntries(rows, parts.length, keys, values);
}

const SHOWN_ENTRIES = 8;

/** A direction as exact fractions by name, and a short text of it. */
export function showDirection<T extends number | Rational>(
  { columns, coefficients }: SparseVector<T>,
  nameOf: (column: number) => string,
): { direction: Record<string, string>; text: string } {
  const order = [...columns.keys()].sort((a, b) => columns[a] - columns[b]);
  const exact = order.map((k) => [nameOf(columns[k]), formatRational(EXACT.from(coefficients[k]))]);
  const shown = order.slice(0, SHOWN_ENTRIES).map((k, place) => {
    const [name, fraction] = exact[place];
    return `${name} = ${fraction.length <= 30 && typeof coefficients[k] !== "number" ? fraction : FLOAT.from(coefficients[k])}`;
  });
  return {
    direction: Object.fromEntries(exact),
    text: [...shown, ...(order.length > SHOWN_ENTRIES ? ["..."] : [])].join(", "),
  };
}
