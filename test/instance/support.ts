import type { ConeBlock } from "../../src/conic/program.js";
import { ConesmithError } from "../../src/exact/errors.js";
import type { ExactProgram } from "../../src/exact/program.js";
import { toNumber } from "../../src/exact/rational.js";
import { parseModel } from "../../src/language/parse.js";
import { evaluate } from "../../src/model/evaluate.js";
import { type Model, multiplierKey, variablesOf } from "../../src/model/model.js";
import type { Data, Nested, Point } from "../../src/model/values.js";
import type { Solution } from "../../src/solve/solve.js";
import { solveConic } from "../../src/solver/solve.js";

/** A model on one line: ` | ` ends a statement, and ` st ` starts the constraints. */
export const model = (text: string): Model =>
  parseModel(text.replace(" st ", "\nsubject to\n").replaceAll(" | ", "\n"));

export function failure(run: () => unknown): ConesmithError {
  try {
    run();
  } catch (error) {
    if (error instanceof ConesmithError) return error;
    throw error;
  }
  throw new Error("no error was thrown");
}

export const flat = <T>(value: Nested<T>): T[] => (Array.isArray(value) ? value.flatMap(flat) : [value as T]);

/** The optimal value of an exact program, by rounding it for the solver. */
export function exactValue({ sense, variables, objective, cones }: ExactProgram): number {
  const sign = sense === "maximize" ? -1 : 1;
  const rows = cones.flatMap((cone) => cone.rows);
  const columns = variables.map((): [number, number][] => []);
  for (const [k, row] of rows.entries())
    for (const [column, value] of row.terms) columns[column].push([k, -toNumber(value)]);
  const q = new Float64Array(variables.length);
  for (const [column, value] of objective.terms) q[column] = sign * toNumber(value);
  let start = 0;
  const A = {
    rows: rows.length,
    columns: variables.length,
    columnStart: Int32Array.from([[], ...columns], (entries) => (start += entries.length)),
    rowIndex: Int32Array.from(columns.flat(), (entry) => entry[0]),
    values: Float64Array.from(columns.flat(), (entry) => entry[1]),
  };
  const blocks = cones.map((cone): ConeBlock => {
    if (cone.kind === "power") return { kind: "power", size: 3, alpha: toNumber(cone.alpha) };
    const size = cone.rows.length;
    return cone.kind === "p-order" ? { kind: "p-order", size, p: toNumber(cone.p) } : { kind: cone.kind, size };
  });
  const b = Float64Array.from(rows, (row) => toNumber(row.constant));
  return sign * solveConic({ q, constant: sign * toNumber(objective.constant), A, b, cones: blocks }).objective;
}

/** The Lagrangian of the model as written, by exact evaluation; undefined outside its domain. */
function lagrangian(problem: Model, data: Data, x: Point<number>, multipliers: Point<number>): number | undefined {
  const { objective, constraints } = evaluate(problem, data, x);
  if (!objective || constraints.some(({ residuals }) => !residuals)) return undefined;
  let total = (problem.objective?.sense === "maximize" ? -1 : 1) * toNumber(objective.lower);
  for (const { label, residuals } of constraints) {
    const side = problem.constraints.find((constraint) => constraint.label === label)?.relation === "==" ? -1 : 1;
    const y = flat(multipliers[multiplierKey(label)]);
    for (const [k, residual] of flat(residuals ?? []).entries()) total += side * y[k] * toNumber(residual.lower);
  }
  return total;
}

/**
 * How far a solution is from the optimality conditions: the Lagrangian equals the objective, and it falls along no
 * coordinate. One-sided differences allow for kinks.
 */
export function optimalityError(problem: Model, data: Data, { point, objective }: Solution): number {
  const step = 1e-4;
  const names = variablesOf(problem).map(({ name }) => name);
  const moved = (target: number, change: number): Point<number> => {
    let position = 0;
    const move = (value: Nested<number>): Nested<number> =>
      typeof value === "number" ? value + (position++ === target ? change : 0) : value.map(move);
    return Object.fromEntries(names.map((name) => [name, move(point[name])]));
  };
  const centre = lagrangian(problem, data, moved(-1, 0), point);
  if (centre === undefined) return 0;
  const falls = names
    .flatMap((name) => flat(point[name]))
    .flatMap((_, k) =>
      [step, -step].map((change) => (centre - (lagrangian(problem, data, moved(k, change), point) ?? centre)) / step),
    );
  const value = problem.objective?.sense === "maximize" ? -objective : objective;
  return Math.max(Math.abs(centre - value), ...falls) / Math.max(1, Math.abs(value));
}
