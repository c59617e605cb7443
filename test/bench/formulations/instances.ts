// Instances of (8), minimize c'x subject to ½‖Qᵢ'x‖² − aᵢx + bᵢ ≤ 0, built backwards from their optimality conditions.
import { Matrix } from "ml-matrix";
import type { Random } from "../../../src/exact/random.js";

export interface Qcqp {
  /** A column. */
  readonly c: Matrix;
  /** `a` is a column. */
  readonly constraints: readonly { readonly Q: Matrix; readonly a: Matrix; readonly b: number }[];
  readonly optimum: number;
  /** Strictly feasible. */
  readonly interior: Matrix;
}

const gaussian = (random: Random, rows: number, columns = 1): Matrix =>
  Matrix.rand(rows, columns, { random: random.normal }).div(Math.sqrt(rows));

export function slacksAt({ constraints }: Pick<Qcqp, "constraints">, x: Matrix): number[] {
  const row = x.transpose();
  return constraints.map(({ Q, a, b }) => a.dot(x) - b - row.mmul(Q).norm("frobenius") ** 2 / 2);
}

/** n variables and n constraints, half of them active with multipliers about 1. All fall along one direction. */
export function generate(random: Random, n: number, rank: number): Qcqp {
  const x = gaussian(random, n);
  const descent = gaussian(random, n);
  const c = Matrix.zeros(n, 1);
  const constraints = Array.from({ length: n }, (_, i) => {
    const Q = gaussian(random, n, rank);
    const gradient = gaussian(random, n);
    const slope = gradient.dot(descent);
    gradient.sub(Matrix.mul(descent, (slope + Math.abs(slope) + 0.1) / descent.dot(descent)));
    const image = Q.transpose().mmul(x);
    const a = Q.mmul(image).sub(gradient);
    const [multiplier, slack] = i % 2 === 0 ? [0.5 + random.uniform(), 0] : [0, 0.1 + random.uniform()];
    c.sub(gradient.mul(multiplier));
    return { Q, a, b: a.dot(x) - image.dot(image) / 2 - slack };
  });
  while (Math.min(...slacksAt({ constraints }, Matrix.mul(descent, 2).add(x))) <= 0) descent.div(2);
  return { c, constraints, optimum: c.dot(x), interior: descent.add(x) };
}

function scaleRows(problem: Qcqp, exponent: () => number): Qcqp {
  const constraints = problem.constraints.map(({ Q, a, b }) => {
    const factor = 10 ** exponent();
    return { Q: Matrix.mul(Q, Math.sqrt(factor)), a: Matrix.mul(a, factor), b: b * factor };
  });
  return { ...problem, constraints };
}

function scaleColumns({ c, constraints, optimum, interior }: Qcqp, random: Random): Qcqp {
  const units = Array.from({ length: c.rows }, () => 10 ** (6 * random.uniform() - 3));
  const scale = (matrix: Matrix): Matrix => matrix.clone().mulColumnVector(units);
  return {
    c: scale(c),
    constraints: constraints.map(({ Q, a, b }) => ({ Q: scale(Q), a: scale(a), b })),
    optimum,
    interior: interior.clone().divColumnVector(units),
  };
}

/** Moves the feasible set along a direction in which the objective is constant. */
function shift({ c, constraints, optimum, interior }: Qcqp, random: Random, distance: number): Qcqp {
  const offset = gaussian(random, c.rows).mul(distance);
  offset.sub(Matrix.mul(c, c.dot(offset) / c.dot(c)));
  const moved = constraints.map(({ Q, a, b }) => {
    const image = Q.transpose().mmul(offset);
    return { Q, a: Q.mmul(image).add(a), b: b + a.dot(offset) + image.dot(image) / 2 };
  });
  return { c, constraints: moved, optimum, interior: Matrix.add(interior, offset) };
}

/** Ways to write the same problem, with the same optimal value. */
export const SCALINGS: Readonly<Record<string, (problem: Qcqp, random: Random) => Qcqp>> = {
  "as built": (problem) => problem,
  "rows × 1e4": (problem) => scaleRows(problem, () => 4),
  "rows × 1e-4": (problem) => scaleRows(problem, () => -4),
  "rows × 1e±4": (problem, random) => scaleRows(problem, () => 8 * random.uniform() - 4),
  "columns × 1e±3": scaleColumns,
  "moved by 100": (problem, random) => shift(problem, random, 100),
};
