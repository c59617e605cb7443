// New values from those of a point, by formulas or by linear equations. Rules map points with these.
import { type Arithmetic, FLOAT } from "../exact/arithmetic.js";
import { Elimination, type QuadraticForm } from "../exact/elimination.js";
import { ConesmithError, type Span } from "../exact/errors.js";
import { ROUNDED } from "../exact/interval.js";
import { eliminateStably } from "../exact/psd.js";
import { isInteger, type Rational, sign } from "../exact/rational.js";
import { NumberAlgebra } from "./algebra.js";
import { type Members, nestEntries } from "./data/members.js";
import type { Instance } from "./instance.js";
import { allEntries, spread } from "./matrix.js";
import type { Constraint } from "./model.js";
import { compileSides, extendScope, pointLookUp } from "./point.js";
import { indicesOf, memberKey, valuesOf } from "./sizes.js";
import { type Entry, SymbolicAlgebra } from "./symbolic/algebra.js";
import { type Term, Terms } from "./symbolic/terms.js";
import { Variables } from "./symbolic/variables.js";
import type { Assignment, Nested, Point, Quantity, Scalar } from "./values.js";

/** A solver's point may miss a domain such as t ≥ 0 by this much. */
const SOLVER_NOISE = 1e-6;

/** Numbers in which 0/0 is 0, as it is in the maps between a problem and its dual. */
class MapAlgebra<T> extends NumberAlgebra<T> {
  private clamped(value: T): T {
    const isNoise = typeof value === "number" && value < 0 && value > -SOLVER_NOISE;
    return isNoise ? this.zero : value;
  }

  override divide(a: T, b: T, span?: Span): T {
    return this.isZero(a) ? a : super.divide(a, b, span);
  }

  override power(base: T, exponent: Rational, span?: Span): T {
    return super.power(isInteger(exponent) ? base : this.clamped(base), exponent, span);
  }

  override quadOverLin(entries: readonly T[], divisor: T, span?: Span): T {
    return super.quadOverLin(entries, this.clamped(divisor) === divisor ? divisor : this.negate(divisor), span);
  }
}

function assignIn<T>(
  arithmetic: Arithmetic<T>,
  instance: Instance,
  point: Point<Scalar>,
  assignments: readonly Assignment[],
  known: readonly Quantity[],
): Point<T> {
  const algebra = new MapAlgebra(arithmetic);
  const assigned = new Map<string, Members<T>>();
  const fromPoint = pointLookUp(instance, extendScope(instance, known), point, arithmetic.from);
  const results = assignments.map((assignment, k): [string, Nested<T>] => {
    const { name, family, shape, value } = assignment;
    const scope = extendScope(instance, [...known, ...assignments.slice(0, k)]);
    const lookUp: typeof fromPoint = (used, at) => assigned.get(used)?.get(memberKey(at)) ?? fromPoint(used, at);
    const indices = indicesOf(family);
    const compute = instance.interpreter(arithmetic, algebra, lookUp, scope).compile(value, indices);
    const members: Members<T> = new Map();
    const nested = instance.sizes.nest(family, indices, () => {
      const [rows, columns] = instance.sizes.shape(assignment, indices);
      const member = spread(compute(), rows, columns);
      if (member.rows !== rows || member.columns !== columns) {
        throw new ConesmithError(
          "shape",
          `${name} is ${rows} by ${columns}, but its value is ${member.rows} by ${member.columns}`,
        );
      }
      members.set(memberKey(valuesOf(indices)), member);
      return nestEntries(allEntries(member, arithmetic.zero), shape.length, rows, columns);
    });
    assigned.set(name, members);
    return [name, nested as Nested<T>];
  });
  return Object.fromEntries(results);
}

/**
 * Computes the assignments in order, from the parameters, the model's variables, the `known` quantities in the point,
 * and earlier assignments. An exact instance gives rationals, with any irrational rounded at 200 bits.
 */
export function assign(
  instance: Instance,
  point: Point<Scalar>,
  assignments: readonly Assignment[],
  known: readonly Quantity[] = [],
): Point {
  return instance.precision === "exact"
    ? assignIn(ROUNDED, instance, point, assignments, known)
    : assignIn(FLOAT, instance, point, assignments, known);
}

function linearRows<T>(
  terms: Terms<T>,
  instance: Instance,
  constraints: readonly Constraint[],
  unknowns: Variables,
  point: Point<Scalar>,
  quantities: readonly Quantity[],
): Term<T>[] {
  const algebra = new SymbolicAlgebra(terms);
  const scope = extendScope(instance, quantities);
  const fromPoint = pointLookUp(instance, scope, point, terms.arithmetic.from);
  const interpreter = instance.interpreter<T, Entry<T>>(
    terms.arithmetic,
    algebra,
    (name, at) => {
      const slot = unknowns.find(name, at);
      return slot ? algebra.entriesOf(slot) : fromPoint(name, at);
    },
    scope,
  );
  const rows: Term<T>[] = [];
  for (const constraint of constraints) {
    const indices = indicesOf(constraint.family);
    const sides = compileSides(interpreter, constraint, indices);
    instance.sizes.nest(constraint.family, indices, () => {
      const { small, large } = sides();
      for (const [k, entry] of small.entries()) rows.push(terms.sum([entry, algebra.negate(large[k])]));
    });
    if (rows.every((row) => row.isAffine)) continue;
    throw new ConesmithError("unsupported", `${constraint.label} is not affine in its unknowns`, {
      span: constraint.span,
    });
  }
  return rows;
}

/** Minimises Σ (row + shift)² by completing squares. Column `size` stands for the constant, and is never a pivot. */
function leastSquares<T>(
  arithmetic: Arithmetic<T>,
  rows: readonly Term<T>[],
  constants: readonly T[],
  size: number,
  eliminate: (elimination: Elimination<T>, unit: number) => void,
): T[] {
  const form: QuadraticForm<T> = { i: [size], j: [size], values: [arithmetic.one] };
  rows.forEach((row, r) => {
    const [columns, values] = [
      [...row.columns, size],
      [...row.coefficients, constants[r]],
    ];
    for (const [k, i] of columns.entries()) {
      for (const [l, j] of columns.entries()) {
        form.i.push(i);
        form.j.push(j);
        form.values.push(arithmetic.multiply(values[k], values[l]));
      }
    }
  });
  const elimination = new Elimination(arithmetic, form);
  const unit = elimination.names.indexOf(size);
  eliminate(elimination, unit);
  const { columns, coefficients } = elimination.extend({ columns: [unit], coefficients: [arithmetic.one] });
  const solution = new Array<T>(size + 1).fill(arithmetic.zero);
  arithmetic.scatter(solution, columns, coefficients, arithmetic.one);
  return solution;
}

const valueAt = <T>({ add, multiply }: Arithmetic<T>, row: Term<T>, x: readonly T[]): T =>
  row.columns.reduce((total, column, k) => add(total, multiply(row.coefficients[k], x[column])), row.constant);

function solveExactly(rows: readonly Term<Rational>[], size: number): Rational[] | undefined {
  const constants = rows.map((row) => row.constant);
  const x = leastSquares(ROUNDED, rows, constants, size, (elimination, unit) =>
    elimination.eliminateWhere((variable) => variable !== unit && sign(elimination.diagonal[variable]) > 0),
  );
  return rows.every((row) => sign(valueAt(ROUNDED, row, x)) === 0) ? x : undefined;
}

/** The normal equations square the condition number, and refinement wins the digits back. */
function solveInFloat(rows: readonly Term<number>[], size: number): number[] {
  let x = new Array<number>(size + 1).fill(0);
  for (let round = 0; round < 3; round++) {
    const residuals = rows.map((row) => valueAt(FLOAT, row, x));
    const step = leastSquares(FLOAT, rows, residuals, size, (elimination, unit) => {
      eliminateStably(elimination, elimination.diagonal.with(unit, Number.POSITIVE_INFINITY));
    });
    x = x.map((value, k) => value + step[k]);
  }
  return x;
}

/**
 * Solves equalities that are affine in the unknowns once the rest of the point is fixed. An exact instance gives
 * some solution, or undefined if there is none. A float instance gives a least-squares solution.
 */
export function solveEquations(
  instance: Instance,
  constraints: readonly Constraint[],
  unknowns: readonly Quantity[],
  point: Point<Scalar>,
  known: readonly Quantity[] = [],
): Point | undefined {
  const columns = new Variables(instance.sizes, unknowns);
  const rowsIn = <T>(arithmetic: Arithmetic<T>): Term<T>[] =>
    linearRows(new Terms(arithmetic), instance, constraints, columns, point, [...known, ...unknowns]);
  const x =
    instance.precision === "exact"
      ? solveExactly(rowsIn(ROUNDED), columns.count)
      : solveInFloat(rowsIn(FLOAT), columns.count);
  return (
    x && Object.fromEntries(unknowns.map((unknown) => [unknown.name, columns.nest(unknown, (column) => x[column])]))
  );
}
