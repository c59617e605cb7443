// Blocks of affine rows become the solver's sparse program, or the checker's rational one.
import type { QuadraticForm } from "../exact/elimination.js";
import { ConesmithError } from "../exact/errors.js";
import type { ExactAffine, ExactCone } from "../exact/program.js";
import { type Rational, toNumber } from "../exact/rational.js";
import { memberName } from "../model/sizes.js";
import { Term } from "../model/symbolic/terms.js";
import type { Context } from "./context.js";
import type { ConeBlock, ConicProgram, CscMatrix } from "./program.js";
import { mergeForm } from "./quadratic.js";
import type { Block, Rows } from "./rows.js";

function finite(value: number, label: string): number {
  if (Number.isFinite(value)) return value;
  throw new ConesmithError("limit", `a number in ${label} is too large for floating point`, {
    remedy: "Rescale the model so that its numbers stay below 1e308, or use certify, which is exact.",
  });
}

function coneBlock({ kind, size, exponent }: Block): ConeBlock {
  if (kind === "power") return { kind, size: 3, alpha: toNumber(exponent as Rational) };
  return kind === "p-order" ? { kind, size, p: toNumber(exponent as Rational) } : { kind, size };
}

function cumulate(counts: Int32Array): Int32Array {
  for (let k = 1; k < counts.length; k++) counts[k] += counts[k - 1];
  return counts;
}

/** A row r(x) in a cone is s = b − Ax, so A holds the negated coefficients. */
function constraintMatrix(rows: Rows<number>, width: number): { A: CscMatrix; b: Float64Array } {
  const { blocks, constants, starts, columns, coefficients } = rows;
  const counts = new Int32Array(width + 1);
  for (let k = 0; k < columns.length; k++) counts[columns[k] + 1]++;
  const columnStart = cumulate(counts);
  const next = columnStart.slice();
  const rowIndex = new Int32Array(columns.length);
  const values = new Float64Array(columns.length);
  const b = new Float64Array(constants.length);
  for (const { start, size, label } of blocks) {
    for (let row = start; row < start + size; row++) {
      b[row] = finite(constants[row], label);
      for (let k = starts[row]; k < starts[row + 1]; k++) {
        const place = next[columns[k]]++;
        rowIndex[place] = row;
        values[place] = -finite(coefficients[k], label);
      }
    }
  }
  return { A: { rows: b.length, columns: width, columnStart, rowIndex, values }, b };
}

/** The upper triangle of P in ½ x'Px. */
function hessian(context: Context<number>, form: QuadraticForm<number>): CscMatrix | undefined {
  const size = context.columns;
  const { i, j, values } = mergeForm(context, form, size);
  if (values.length === 0) return undefined;
  const counts = new Int32Array(size + 1);
  for (const column of j) counts[column + 1]++;
  const doubled = Float64Array.from(values, (value, k) => finite(i[k] === j[k] ? 2 * value : value, "the objective"));
  return { rows: size, columns: size, columnStart: cumulate(counts), rowIndex: Int32Array.from(i), values: doubled };
}

export function assemble(context: Context<number>, form: QuadraticForm<number>, affine: Term<number>): ConicProgram {
  const q = new Float64Array(context.columns);
  affine.columns.forEach((column, k) => {
    q[column] = finite(affine.coefficients[k], "the objective");
  });
  return {
    P: hessian(context, form),
    q,
    constant: finite(affine.constant, "the objective"),
    ...constraintMatrix(context.rows, context.columns),
    cones: context.rows.blocks.map(coneBlock),
  };
}

export function exactAffine({ constant, columns, coefficients }: Term<Rational>): ExactAffine {
  return { constant, terms: columns.map((column, k) => [column, coefficients[k]]) };
}

export function exactCones({ blocks, constants, starts, columns, coefficients }: Rows<Rational>): ExactCone[] {
  const affineAt = (row: number): ExactAffine => {
    const [first, end] = [starts[row], starts[row + 1]];
    return exactAffine(new Term(constants[row], columns.slice(first, end), coefficients.slice(first, end)));
  };
  return blocks.map(({ kind, label, member, start, size, exponent }) => {
    const common = {
      label: memberName(label, member),
      rows: Array.from({ length: size }, (_, k) => affineAt(start + k)),
    };
    if (kind === "power") return { ...common, kind, alpha: exponent as Rational };
    return kind === "p-order" ? { ...common, kind, p: exponent as Rational } : { ...common, kind };
  });
}
