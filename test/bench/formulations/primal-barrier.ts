// The long-step barrier method on (8) itself: Newton's method on t c'x − Σ ln(slackᵢ), for rising t.
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { type Qcqp, slacksAt } from "./instances.js";

const GROWTH = 20;
const TOLERANCE = 1e-8;
/** A Newton decrement below this counts as centred. */
const CENTRED = 0.25;
const MOST_STEPS = 200;

interface Local {
  readonly gradient: Matrix;
  readonly hessian: CholeskyDecomposition;
}

/** Of the barrier. `squares` holds each QQ'. */
function derivativesAt(problem: Qcqp, squares: readonly Matrix[], x: Matrix): Local {
  const slacks = slacksAt(problem, x);
  const normals = problem.constraints.map(({ a }, i) => squares[i].mmul(x).sub(a).div(slacks[i]).to1DArray());
  const rows = new Matrix(normals);
  const hessian = rows.transpose().mmul(rows);
  for (const [i, square] of squares.entries()) hessian.add(Matrix.div(square, slacks[i]));
  return { gradient: Matrix.columnVector(rows.sum("column")), hessian: new CholeskyDecomposition(hessian) };
}

/** Backtracks until the merit falls by a hundredth of what the slope promises. */
function lineSearch(problem: Qcqp, t: number, x: Matrix, step: Matrix, slope: number): Matrix | undefined {
  const before = slacksAt(problem, x);
  for (let length = 1; length > 1e-10; length *= 0.7) {
    const trial = Matrix.mul(step, length).add(x);
    const growth = slacksAt(problem, trial).reduce((sum, slack, i) => sum + Math.log(slack / before[i]), 0);
    if (t * length * problem.c.dot(step) - growth <= 0.01 * length * slope) return trial;
  }
  return undefined;
}

/** It is given a strictly feasible start, which the conic methods are not. Each factorisation counts as an iteration. */
export function solveByPrimalBarrier(problem: Qcqp): { status: string; objective: number; iterations: number } {
  const { c, constraints } = problem;
  const squares = constraints.map(({ Q }) => Q.mmul(Q.transpose()));
  let x = problem.interior;
  let t: number | undefined;
  for (let iterations = 1; ; iterations++) {
    const stop = (status: string) => ({ status, objective: c.dot(x), iterations });
    const { gradient, hessian } = derivativesAt(problem, squares, x);
    if (!hessian.isPositiveDefinite()) return stop("inaccurate");
    const newton = (weight: number): [step: Matrix, slope: number] => {
      const merit = Matrix.mul(c, weight).add(gradient);
      const step = hessian.solve(merit).neg();
      return [step, merit.dot(step)];
    };
    t ??= 1 / Math.sqrt(c.dot(hessian.solve(c)));
    if (-newton(t)[1] < CENTRED ** 2) {
      if (constraints.length / t <= TOLERANCE * Math.max(1, Math.abs(c.dot(x)))) return stop("optimal");
      t *= GROWTH;
    }
    if (iterations === MOST_STEPS) return stop("limit");
    const next = lineSearch(problem, t, x, ...newton(t));
    if (!next) return stop("inaccurate");
    x = next;
  }
}
