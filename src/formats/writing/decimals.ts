// Problem files hold decimals. A fraction such as 1/3 is written exactly by scaling its row or cone.
import { gcd } from "../../exact/linear.js";
import { bitLength, numerator, ONE, type Rational, rational } from "../../exact/rational.js";
import type { Scalar } from "../../model/values.js";
import { exact, readDecimal, times } from "../numbers.js";
import {
  type Affine,
  addTerm,
  type Bounded,
  emptyAffine,
  type FileCone,
  type FileProblem,
  INFINITY,
  merged,
  mergedSymmetric,
  type Row,
  scaled,
  scaledAffine,
  variable,
} from "../problem.js";

/** The part of the denominator that is prime to 10. */
function oddPart(value: Scalar): bigint {
  if (typeof value === "number") return 1n;
  const { d } = exact(value);
  return d === 1n ? d : d / gcd(d, 10n ** BigInt(bitLength(d)));
}

export const isDecimal = (value: Scalar): boolean => oddPart(value) === 1n;

/** A factor that makes all the values decimals: a small whole number, or else one from 1 to 10. */
function decimalFactor(values: readonly Scalar[]): Rational {
  let multiple = 1n;
  for (const value of values) {
    const part = oddPart(value);
    if (multiple % part !== 0n) multiple *= part / gcd(multiple, part);
  }
  return multiple < 100n ? rational(multiple) : rational(multiple, 10n ** BigInt(`${multiple}`.length - 1));
}

/** The value must be a decimal. */
export function spellDecimal(value: Scalar): string {
  if (typeof value === "number") return `${value}`;
  if (typeof value === "string" && !value.includes("/")) return value.replace(/^\+/, "");
  const fraction = exact(value);
  const places = bitLength(fraction.d) - 1;
  const digits = `${(fraction.n * 10n ** BigInt(places)) / fraction.d}`;
  const [minus, rest] = [numerator(fraction) < 0n ? "-" : "", digits.slice(1, digits.search(/(?<!0)0*$/))];
  return `${readDecimal(`${minus}${digits[0]}${rest && "."}${rest}e${digits.length - 1 - places}`)}`;
}

function decimalRow(row: Row): Row {
  const [linear, quadratic] = [merged(row.linear), mergedSymmetric(row.quadratic)];
  const factor = decimalFactor([row.lower, row.upper, ...linear.values, ...(quadratic?.values ?? [])]);
  const [lower, upper] = [times(row.lower, factor), times(row.upper, factor)];
  return {
    name: row.name,
    lower,
    upper,
    linear: scaled(linear, factor),
    quadratic: quadratic && scaled(quadratic, factor),
  };
}

const mergedAffine = (affine: Affine): Affine => ({ ...merged(affine), constant: affine.constant });

function decimalCone(cone: FileCone): FileCone {
  const tidy = cone.parts.map(mergedAffine);
  const factor = decimalFactor(tidy.flatMap((part) => [part.constant, ...part.values]));
  const parts = tidy.map((part) => scaledAffine(part, factor));
  if (!("weights" in cone)) return { ...cone, parts };
  const weightFactor = decimalFactor(cone.weights);
  return { ...cone, parts, weights: cone.weights.map((weight) => weight.mul(weightFactor)) };
}

/** Adds a free column that a new row makes equal to `value`, and returns its index. */
export function defineColumn(columns: Bounded[], rows: Row[], name: string, value: Affine): number {
  const column = columns.push({ name, lower: -INFINITY, upper: INFINITY }) - 1;
  const bound = times(value.constant, ONE.neg());
  rows.push({
    name,
    linear: { columns: [...value.columns, column], values: [...value.values, -1] },
    lower: bound,
    upper: bound,
  });
  return column;
}

/** The objective cannot be scaled, so its fractions move into rows that define new columns. */
function decimalObjective(
  problem: FileProblem,
  columns: Bounded[],
  rows: Row[],
): Pick<FileProblem, "objective" | "hessian"> {
  let objective = mergedAffine(problem.objective);
  if (![objective.constant, ...objective.values].every(isDecimal)) {
    const column = defineColumn(columns, rows, "objective_value", objective);
    objective = emptyAffine();
    addTerm(objective, column, 1);
  }
  const hessian = mergedSymmetric(problem.hessian);
  if (!hessian || hessian.values.every(isDecimal)) return { objective, hessian };
  // With y = x/k, the form x'Px is y'(k²P)y.
  const factor = decimalFactor(hessian.values);
  const define = (column: number) =>
    defineColumn(columns, rows, `${columns[column].name}_scaled`, scaled(variable(column), factor.inverse()));
  const copies = new Map([...new Set([...hessian.i, ...hessian.j])].map((column) => [column, define(column)]));
  const [i, j] = [hessian.i, hessian.j].map((indices) => indices.map((column) => copies.get(column) as number));
  return { objective, hessian: scaled({ i, j, values: hessian.values }, factor.mul(factor)) };
}

/** The same problem, with only decimals and no repeated or zero entries. Bounds that are no decimals become rows. */
export function inDecimals(problem: FileProblem): FileProblem {
  const rows = [...problem.rows];
  const columns = problem.columns.map((column, index): Bounded => {
    if (isDecimal(column.lower) && isDecimal(column.upper)) return column;
    rows.push({ ...column, name: `${column.name}_bound`, linear: variable(index) });
    return { name: column.name, lower: -INFINITY, upper: INFINITY };
  });
  const goal = decimalObjective(problem, columns, rows);
  return { sense: problem.sense, ...goal, columns, rows: rows.map(decimalRow), cones: problem.cones.map(decimalCone) };
}
