// Blocks of affine rows become the solver's sparse program, or the checker's rational one.
import type { QuadraticForm } from "../exact/elimination.js";
import { ConesmithError } from "../exact/errors.js";
import type { ExactAffine, ExactCone } from "../exact/program.js";
import { type Rational, toNumber } from "../exact/rational.js";
import { requireEntries } from "../model/matrix.js";
import { memberName } from "../model/sizes.js";
import type { Term } from "../model/terms.js";
import type { Block, Context } from "./context.js";
import type { ConeBlock, ConicProgram, CscMatrix } from "./program.js";
import { mergeForm } from "./quadratic.js";

function finite(value: number, label: string): number {
  if (Number.isFinite(value)) return value;
  throw new ConesmithError("limit", `a number in ${label} is too large for floating point`, {
    remedy: "Rescale the model so that its numbers stay below 1e308, or use certify, which is exact.",
  });
}

function coneBlock({ kind, rows, exponent }: Block<number>): ConeBlock {
  if (kind === "power") return { kind, size: 3, alpha: toNumber(exponent as Rational) };
  return kind === "p-order"
    ? { kind, size: rows.length, p: toNumber(exponent as Rational) }
    : { kind, size: rows.length };
}

function cumulate(counts: Int32Array): Int32Array {
  for (let k = 1; k < counts.length; k++) counts[k] += counts[k - 1];
  return counts;
}

/** A row r(x) in a cone is s = b − Ax, so A holds the negated coefficients. */
function constraintMatrix(blocks: readonly Block<number>[], columns: number): { A: CscMatrix; b: Float64Array } {
  const counts = new Int32Array(columns + 1);
  let [rows, entries] = [0, 0];
  for (const block of blocks) {
    block.start = rows;
    rows += block.rows.length;
    for (const row of block.rows) entries += row.columns.length;
    requireEntries(entries);
    for (const row of block.rows) for (const column of row.columns) counts[column + 1]++;
  }
  const columnStart = cumulate(counts);
  const next = columnStart.slice();
  const [rowIndex, values, b] = [new Int32Array(entries), new Float64Array(entries), new Float64Array(rows)];
  for (const { start, label, rows: terms } of blocks) {
    terms.forEach(({ constant, columns: own, coefficients }, k) => {
      b[start + k] = finite(constant, label);
      for (let entry = 0; entry < own.length; entry++) {
        const place = next[own[entry]]++;
        rowIndex[place] = start + k;
        values[place] = -finite(coefficients[entry], label);
      }
    });
  }
  return { A: { rows, columns, columnStart, rowIndex, values }, b };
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
    ...constraintMatrix(context.blocks, context.columns),
    cones: context.blocks.map(coneBlock),
  };
}

export function exactAffine({ constant, columns, coefficients }: Term<Rational>): ExactAffine {
  return { constant, terms: columns.map((column, k) => [column, coefficients[k]]) };
}

export function exactCone({ kind, label, member, rows, exponent }: Block<Rational>): ExactCone {
  const common = { label: memberName(label, member), rows: rows.map(exactAffine) };
  if (kind === "power") return { ...common, kind, alpha: exponent as Rational };
  return kind === "p-order" ? { ...common, kind, p: exponent as Rational } : { ...common, kind };
}
