import type { ConicProgram } from "../conic/program.js";
import { absoluteGap, measureAccuracy, worstError } from "./accuracy.js";
import { InteriorPoint } from "./interior-point.js";
import { zeroSquare } from "./matrix.js";
import { arrange } from "./prepare/arrange.js";
import { equilibrate } from "./prepare/equilibrate.js";
import { splitNorms } from "./prepare/split-norms.js";
import { createPoint, type Point, type Problem, problemOf } from "./problem.js";
import { T } from "./tune.js";
import type { ConicSolution, SolverOptions, SolveStatus } from "./types.js";
import { dot, maxNorm, setScaled } from "./vectors.js";

export function solveConic(program: ConicProgram, options: SolverOptions = {}): ConicSolution {
  return run(problemOf(program), options);
}

function run(problem: Problem, options: SolverOptions): ConicSolution {
  const began = performance.now();
  const seconds = () => (performance.now() - began) / 1000;
  const { tolerance = 1e-8, maxIterations = 200, timeLimit = Number.POSITIVE_INFINITY } = options;
  const split = splitNorms(problem);
  const arranged = arrange(split.problem);
  const scaled = equilibrate(arranged.problem);
  const { q, b, constant, scales } = scaled.problem;
  const restore = (point: Point, size: number) => {
    const unit = createPoint(scaled.problem, point.tau / size);
    for (const key of ["x", "s", "z"] as const) setScaled(unit[key], 1 / size, point[key]);
    return split.restore(arranged.restore(scaled.restore(unit)));
  };
  const regularisation = { primal: T("rp", 1e-9), dual: T("rd", 1e-9), relative: T("rr", 1e-15) };
  const method = new InteriorPoint(
    scaled.problem,
    { regularisation, start: T("unit", 0) ? "unit" : "least-squares", stepShare: T("step", 0.99) },
    options.kernel,
  );
  const { point, residuals } = method;
  let best = restore(point, point.tau);
  let accuracy = measureAccuracy(problem, best);
  let status: SolveStatus = "inaccurate";
  let ray: Float64Array | undefined;
  let iterations = 0;
  for (let step = 0; ; iterations++) {
    const candidate = restore(point, point.tau);
    const measured = measureAccuracy(problem, candidate);
    if (worstError(measured) < worstError(accuracy)) [best, accuracy] = [candidate, measured];
    const stop = options.onIteration?.({ iteration: iterations, ...measured, step, seconds: seconds() }) === false;
    const objective = (residuals.xPx / 2 / point.tau + residuals.qx) / point.tau + constant;
    const scaledGap =
      absoluteGap(point, residuals) / Math.max(Math.min(1, 1 / (scales.primal * scales.dual)), Math.abs(objective));
    if (worstError(measured) <= tolerance && scaledGap <= tolerance) break;
    if (point.tau < 1e-8 * point.kappa) {
      const dualError = maxNorm(residuals.dual.map((r, j) => r - residuals.Px[j] - q[j] * point.tau));
      const primalError = Math.max(
        maxNorm(residuals.Px),
        maxNorm(residuals.primal.map((r, i) => r + b[i] * point.tau)),
      );
      if (dualError < -1e-9 * residuals.bz) {
        const { z } = restore(point, 1);
        const size = -dot(problem.b, z);
        [status, ray] = ["infeasible", z.map((v) => v / size)];
        break;
      }
      if (primalError < -1e-9 * residuals.qx) {
        const { x } = restore(point, 1);
        const size = -dot(problem.q, x);
        const feasible = run({ ...problem, P: zeroSquare(x.length), q: new Float64Array(x.length) }, options);
        if (feasible.status !== "optimal") return feasible;
        return { ...feasible, status: "unbounded", objective: Number.NEGATIVE_INFINITY, ray: x.map((v) => v / size) };
      }
    }
    if (stop || iterations >= maxIterations || seconds() > timeLimit) {
      status = "limit";
      break;
    }
    step = method.iterate();
    if (step < 1e-6) break;
  }
  if (!ray && worstError(accuracy) <= (status === "limit" ? 1 : 10) * tolerance) status = "optimal";
  const { primalResidual, dualResidual, gap } = accuracy;
  const objective = ray ? Number.POSITIVE_INFINITY : accuracy.primalObjective;
  const { x, s, z } = best;
  return {
    status,
    objective,
    x,
    s,
    z,
    ray,
    primalResidual,
    dualResidual,
    gap,
    iterations,
    seconds: seconds(),
    illPosed: [],
  };
}
