// Quadratic rows are convex as they stand, or cones in disguise, or refused.
import { ConesmithError } from "../../exact/errors.js";
import { decomposeExactly } from "../../exact/psd.js";
import { formatRational, sign, toNumber, ZERO } from "../../exact/rational.js";
import { approximate, isInfinite, negative } from "../numbers.js";
import {
  type Bounded,
  type FileCone,
  type FileProblem,
  formOf,
  INFINITY,
  mergedSymmetric,
  negated,
  type Row,
  type Symmetric,
} from "../problem.js";
import { quote, type Source, warnAt } from "../source.js";
import { coneFrom, splitRounded } from "./cone-parts.js";
import { hasPositiveDiagonal, looksIndefinite } from "./indefinite.js";
import { Sheets } from "./sheet.js";
import { CONSTANT, completeSquares, type Squares, termsOf } from "./squares.js";

export interface ConeSettings extends Source {
  /** The relative error up to which a row may miss being a cone, by rounding in the file. Without it, none. */
  readonly psdTolerance?: number;
}

type QuadraticRow = Row & { readonly quadratic: Symmetric };

/** Past this many entries, exact elimination is slow, and is spared where it can be. */
const SMALL_MATRIX = 250;

/** A direction, by the names of the columns, along which x'Qx is negative. */
function negativeDirection(matrix: Symmetric, columns: readonly Bounded[]): Record<string, string> | undefined {
  if (matrix.values.length > SMALL_MATRIX) return undefined;
  const result = decomposeExactly(formOf(matrix));
  if (result.psd) return undefined;
  const { direction } = result;
  return Object.fromEntries(
    direction.columns.map((column, k) => [columns[column].name, formatRational(direction.coefficients[k])]),
  );
}

function notConvex(
  row: Row,
  source: Source,
  cause: string,
  remedy: string,
  direction?: Record<string, string>,
): ConesmithError {
  const entries = Object.entries(direction ?? {}).map(([name, value]) => `${quote(name)} = ${value}`);
  const along = entries.length > 0 ? ` (it curves the wrong way along ${entries.join(", ")})` : "";
  const message = `the row ${quote(row.name)} is not convex: ${cause}${along}`;
  return new ConesmithError("not-convex", message, { span: row.span, file: source.file, remedy, direction });
}

/** The row as x'Qx + linear ≤ upper. */
function boundedAbove(row: QuadraticRow, source: Source): QuadraticRow {
  if (isInfinite(row.lower)) return row;
  if (!isInfinite(row.upper)) {
    throw notConvex(row, source, "it bounds a quadratic from both sides", "Keep only the convex side of it.");
  }
  const [linear, quadratic] = [negated(row.linear), negated(row.quadratic)];
  return { ...row, linear, quadratic, lower: -INFINITY, upper: negative(row.lower) };
}

class ConeFinder {
  private readonly sheets: Sheets;
  readonly rounded: Row[] = [];

  constructor(
    private readonly problem: FileProblem,
    private readonly settings: ConeSettings,
  ) {
    this.sheets = new Sheets(problem);
  }

  /** Undefined for a row that is convex, or so nearly convex that the model's test of its matrix must decide. */
  coneOf(row: QuadraticRow): FileCone | undefined {
    const { psdTolerance } = this.settings;
    const mayBeRounded = row.quadratic.values.length > SMALL_MATRIX && hasPositiveDiagonal(row.quadratic);
    if (!looksIndefinite(row.quadratic, mayBeRounded ? psdTolerance : 0)) return undefined;
    const refuse = (cause: string, remedy: string): undefined => {
      if (!looksIndefinite(row.quadratic, psdTolerance)) return;
      throw notConvex(row, this.settings, cause, remedy, negativeDirection(row.quadratic, this.problem.columns));
    };
    const { rest, rounded } = splitRounded(row.quadratic, row.linear, psdTolerance);
    const found = completeSquares(rest, termsOf(row.linear, negative(row.upper)));
    if (!found) {
      const remedy =
        "Write it with a positive semidefinite matrix, or as x^2 + y^2 <= t^2 or <= u * w with t, u, w >= 0.";
      return refuse("its matrix is indefinite, and it was not recognised as a cone", remedy);
    }
    const excess = sign(found.constant) < 0 ? -toNumber(found.constant) : undefined;
    if (excess !== undefined && !this.isRounding(excess, row, found)) {
      const remedy =
        "If that is rounding, use solve, with a larger --psd-tolerance if need be; else correct the right-hand side.";
      return refuse(`its right-hand side is ${excess.toPrecision(2)} too large for a cone`, remedy);
    }
    const squares = excess === undefined ? found : { ...found, constant: ZERO };
    const side = this.sheets.signOf(squares);
    if (!side) {
      const remedy = "Give lower bounds of 0 to the t of x^2 <= t^2, or to the u and w of x^2 <= u * w.";
      return refuse("it holds on two opposite cones, and no bound or row was found to rule one out", remedy);
    }
    if (excess !== undefined || rounded.length > 0) this.rounded.push(row);
    return coneFrom(`${row.name}.cone`, squares, side, rounded);
  }

  /** Compares with the constants that cancelled when the squares were completed. */
  private isRounding(excess: number, row: Row, { factors }: Squares): boolean {
    const constants = factors.map(
      ({ terms, weight }) => toNumber(weight ?? ZERO) * toNumber(terms.get(CONSTANT) ?? ZERO) ** 2,
    );
    const scale = constants.reduce((sum, constant) => sum + constant, Math.abs(approximate(row.upper)));
    return excess < (this.settings.psdTolerance ?? 0) * scale;
  }
}

/** The same problem, in which each quadratic row is bounded above only, and those that are cones have become cones. */
export function recogniseCones(problem: FileProblem, settings: ConeSettings): FileProblem {
  const finder = new ConeFinder(problem, settings);
  const rows: Row[] = [];
  const cones = [...problem.cones];
  for (const written of problem.rows) {
    if (isInfinite(written.lower) && isInfinite(written.upper)) continue;
    const quadratic = mergedSymmetric(written.quadratic);
    if (!quadratic) {
      rows.push(written.quadratic ? { ...written, quadratic } : written);
      continue;
    }
    const row = boundedAbove({ ...written, quadratic }, settings);
    const cone = finder.coneOf(row);
    if (cone) cones.push(cone);
    else rows.push(row);
  }
  const [first, ...others] = finder.rounded;
  if (first) {
    const which = others.length > 0 ? `${quote(first.name)} and ${others.length} more rows` : quote(first.name);
    warnAt(settings, first.span?.line, `in ${which}, a cone is recognised only to within rounding.`);
  }
  return { ...problem, rows, cones };
}
