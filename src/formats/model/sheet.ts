// ‖v‖² ≤ t² holds on two sheets, t ≥ ‖v‖ and t ≤ −‖v‖. It is a cone only where other constraints rule one out.
import { ONE, type Rational, sign, ZERO } from "../../exact/rational.js";
import { exact, isInfinite, negative } from "../numbers.js";
import { type Bounded, type FileProblem, type Linear, type Row, variable } from "../problem.js";
import { addScaled, CONSTANT, type Factor, type Squares, type Terms, termsOf } from "./squares.js";

const SIGNS = [ONE, ONE.neg()];

function isNonnegativeInBox(terms: Terms, columns: readonly Bounded[]): boolean {
  let least = ZERO;
  for (const [column, value] of terms) {
    const bound = column === CONSTANT ? 1 : columns[column][sign(value) > 0 ? "lower" : "upper"];
    if (isInfinite(bound)) return false;
    least = least.add(value.mul(exact(bound)));
  }
  return sign(least) >= 0;
}

/** The functions that are nonnegative because `linear` lies within `bounds`. */
function slacks(linear: Linear, { lower, upper }: Bounded): Terms[] {
  return [lower, upper].flatMap((bound, side) =>
    isInfinite(bound) ? [] : [addScaled(new Map(), termsOf(linear, negative(bound)), SIGNS[side])],
  );
}

/** How a function ℓ = a·t + b'v + offset lies to the cone. */
interface Lean {
  /** The sign of a. */
  readonly side: number;
  /** a² − ‖b‖². If it is ≥ 0 and the offset ≤ 0, then ℓ ≤ 0 on the sheet where a·t ≤ 0. */
  readonly margin: Rational;
  readonly offset: Rational;
}

/** Writes a function in the triangular basis of the factors; undefined if it is not in their span. */
function leanOf(slack: Terms, squares: Squares, order: ReadonlyMap<number, number>): Lean | undefined {
  const rest = new Map(slack);
  const coefficients = new Map<Factor, Rational>();
  while (rest.size > Number(rest.has(CONSTANT))) {
    const first = [...rest.keys()].reduce((least, column) => Math.min(least, order.get(column) ?? least), order.size);
    const factor = squares.factors.at(first);
    if (!factor) return undefined;
    const coefficient = (rest.get(factor.pivot) as Rational).div(factor.terms.get(factor.pivot) as Rational);
    coefficients.set(factor, coefficient);
    addScaled(rest, factor.terms, coefficient.neg());
  }
  const of = (factor: Factor) => coefficients.get(factor) ?? ZERO;
  const part = squares.negative;
  const along = "t" in part ? of(part.t) : of(part.u).add(of(part.w));
  let margin = "t" in part ? along.mul(along).div(part.weight) : of(part.u).mul(of(part.w)).mul(4);
  for (const [{ weight }, value] of coefficients) if (weight) margin = margin.sub(value.mul(value).div(weight));
  return { side: sign(along), margin, offset: rest.get(CONSTANT) ?? ZERO };
}

/** Proves which sheet a problem keeps, from its bounds and linear rows. */
export class Sheets {
  private rowsByFirstColumn?: Map<number, Row[]>;

  constructor(private readonly problem: FileProblem) {}

  /** The sign of t, or of u and w, at all feasible points; undefined if it is not found. */
  signOf(squares: Squares): Rational | undefined {
    const part = squares.negative;
    const axis = "t" in part ? part.t.terms : addScaled(new Map(part.u.terms), part.w.terms, ONE);
    const inBox = SIGNS.find((side) => isNonnegativeInBox(addScaled(new Map(), axis, side), this.problem.columns));
    return inBox ?? this.signFromSlacks(squares);
  }

  /** A sum of slacks that is negative on all of one sheet, but for an apex that both share, rules it out. */
  private signFromSlacks(squares: Squares): Rational | undefined {
    const order = new Map(squares.factors.map((factor, index) => [factor.pivot, index]));
    const known = this.slacksWithin(squares).map((slack) => ({ slack, lean: leanOf(slack, squares, order) }));
    return SIGNS.find((side) => {
      const sum: Terms = new Map();
      for (const { slack, lean } of known) {
        if (lean?.side === sign(side) && sign(lean.margin) >= 0 && sign(lean.offset) <= 0) addScaled(sum, slack, ONE);
      }
      const total = leanOf(sum, squares, order);
      if (total?.side !== sign(side)) return false;
      return sign(total.margin) > 0 || sign(total.offset) < 0 || sign(squares.constant) > 0;
    });
  }

  private slacksWithin(squares: Squares): Terms[] {
    const used = new Set(squares.factors.flatMap((factor) => [...factor.terms.keys()]));
    used.delete(CONSTANT);
    return [...used].flatMap((column) => {
      const rows = this.rowsFrom(column).filter((row) => row.linear.columns.every((other) => used.has(other)));
      return [
        ...slacks(variable(column), this.problem.columns[column]),
        ...rows.flatMap((row) => slacks(row.linear, row)),
      ];
    });
  }

  private rowsFrom(column: number): readonly Row[] {
    if (!this.rowsByFirstColumn) {
      this.rowsByFirstColumn = new Map();
      for (const row of this.problem.rows) {
        const rows = this.rowsByFirstColumn.get(row.linear.columns[0]) ?? [];
        if (!row.quadratic) rows.push(row);
        this.rowsByFirstColumn.set(row.linear.columns[0], rows);
      }
    }
    return this.rowsByFirstColumn.get(column) ?? [];
  }
}
