// A problem in numbers as a small generic model over one vector x, with sparse data.
import { add, multiply, negate, number, transpose } from "../../algebra/build.js";
import type { Declaration } from "../../algebra/declaration.js";
import type { Expr, Relation } from "../../algebra/expr.js";
import { HALF, ZERO } from "../../exact/rational.js";
import { boundLabel, type Model } from "../../model/model.js";
import type { Data, Scalar } from "../../model/values.js";
import type { FileNames } from "../names.js";
import { approximate, isInfinite, isNought, negative, plus, same } from "../numbers.js";
import { type FileProblem, type Linear, mergedSymmetric, negated, type Row, variable } from "../problem.js";
import { Draft, N, X } from "./draft.js";
import { addCones } from "./generic-cones.js";
import { withPlainCones } from "./plain-cones.js";

export interface GenericProblem {
  readonly model: Model;
  readonly data: Data;
  readonly names: FileNames;
}

/** linear (relation) bound, for one side of a row or one bound of a column. */
interface Side {
  readonly name: string;
  readonly linear: Linear;
  readonly bound: Scalar;
}

const BLOCKS = {
  equality: { relation: "==", rows: "m", matrix: "A", vector: "b" },
  inequality: { relation: "<=", rows: "p", matrix: "G", vector: "h" },
  lower: { relation: ">=", rows: "n_l", matrix: "L", vector: "l" },
  upper: { relation: "<=", rows: "n_u", matrix: "U", vector: "u" },
} as const;

type Block = keyof typeof BLOCKS;

function objectiveOf(draft: Draft, { objective, sense, hessian }: FileProblem): Expr {
  const costs = new Array<Scalar>(draft.size).fill(0);
  for (const [k, column] of objective.columns.entries()) costs[column] = plus(costs[column], objective.values[k]);
  const terms = [multiply(transpose(draft.parameter("c", [N], costs)), X)];
  const matrix = mergedSymmetric(hessian);
  if (matrix && sense === "minimize") terms.push(draft.form("P", number(HALF), [matrix]));
  if (matrix && sense === "maximize") terms.push(negate(draft.form("P", number(HALF), [negated(matrix)])));
  if (!isNought(objective.constant)) terms.push(draft.parameter("c0", [], objective.constant));
  return add(terms);
}

/** A fixed column is an equality, so that it leaves the inequalities an interior. */
function sidesOf({ rows, columns }: FileProblem, lowerIsDeclared: boolean): Record<Block, Side[]> {
  const sides: Record<Block, Side[]> = { equality: [], inequality: [], lower: [], upper: [] };
  for (const { name, linear, lower, upper } of rows.filter((row) => !row.quadratic)) {
    const [low, high] = isInfinite(lower) || isInfinite(upper) ? [name, name] : [`${name}.lower`, `${name}.upper`];
    if (same(lower, upper)) sides.equality.push({ name, linear, bound: upper });
    else {
      if (!isInfinite(lower)) sides.inequality.push({ name: low, linear: negated(linear), bound: negative(lower) });
      if (!isInfinite(upper)) sides.inequality.push({ name: high, linear, bound: upper });
    }
  }
  for (const [column, { name, lower, upper }] of columns.entries()) {
    const side = (relation: Relation, bound: Scalar): Side => ({
      name: `${name}${relation}${approximate(bound)}`,
      linear: variable(column),
      bound,
    });
    if (same(lower, upper)) sides.equality.push(side("==", upper));
    else {
      if (!isInfinite(lower) && !lowerIsDeclared) sides.lower.push(side(">=", lower));
      if (!isInfinite(upper)) sides.upper.push(side("<=", upper));
    }
  }
  return sides;
}

/** For bounds, the matrix has unit rows that pick the bounded columns. It is left out if all are. */
function addBlock(draft: Draft, label: Block, sides: readonly Side[]): void {
  if (sides.length === 0) return;
  const { relation, rows, matrix, vector } = BLOCKS[label];
  const [linears, bounds] = [sides.map((side) => side.linear), sides.map((side) => side.bound)];
  const boundsAll = (label === "lower" || label === "upper") && sides.length === draft.size;
  const height = boundsAll ? N : draft.dimension(rows);
  const left = boundsAll ? X : multiply(draft.matrix(matrix, height, linears), X);
  draft.constrain(label, [], left, relation, draft.parameter(vector, [height], bounds));
  draft.nameDuals(label, sides);
}

function addQuadraticRows(draft: Draft, all: readonly Row[]): void {
  const rows = all.filter((row) => row.quadratic);
  if (rows.length === 0) return;
  const family = draft.family("q");
  const matrices = rows.flatMap((row) => row.quadratic ?? []);
  const [linears, bounds] = [rows.map((row) => row.linear), rows.map((row) => row.upper)];
  const terms = [draft.form("Q", number(1), matrices, family)];
  if (linears.some((linear) => linear.columns.length > 0)) terms.push(draft.rowProducts("B", family, linears));
  draft.constrain("quadratic", family, add(terms), "<=", draft.entries("beta", family, bounds));
  draft.nameDuals("quadratic", rows);
}

/** The problem's quadratic rows must be bounded above only, as `recogniseCones` leaves them. */
export function genericProblem(given: FileProblem): GenericProblem {
  const problem = withPlainCones(given);
  const { columns, rows, cones, sense } = problem;
  // A model has a variable even if the file has none.
  const draft = new Draft(Math.max(columns.length, 1));
  const objective = { sense, expr: objectiveOf(draft, problem) };
  const nonnegative = columns.length > 0 && columns.every(({ lower, upper }) => lower === 0 && upper !== 0);
  for (const [label, sides] of Object.entries(sidesOf(problem, nonnegative))) addBlock(draft, label as Block, sides);
  addQuadraticRows(draft, rows);
  addCones(draft, cones);
  const names = given.columns.map((column) => column.name);
  if (nonnegative) draft.duals.set(boundLabel("x"), names.map(boundLabel));
  const property = nonnegative ? ({ kind: "lower", bound: ZERO, strict: false } as const) : undefined;
  const x: Declaration = { role: "var", name: "x", family: [], shape: [N], property };
  const model = {
    declarations: [...draft.dimensions, ...draft.parameters, x],
    objective,
    constraints: draft.constraints,
  };
  return { model, data: draft.data, names: { columns: names, duals: draft.duals } };
}
