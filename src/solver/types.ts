export type SolveStatus = "optimal" | "infeasible" | "unbounded" | "inaccurate" | "limit";

/** The state of one iteration, measured on the unscaled problem. */
export interface Iteration {
  readonly iteration: number;
  readonly primalObjective: number;
  readonly dualObjective: number;
  readonly primalResidual: number;
  readonly dualResidual: number;
  readonly gap: number;
  readonly step: number;
  readonly seconds: number;
}

export interface SolverOptions {
  /** Relative bound on the residuals and the gap. The default is 1e-8. */
  readonly tolerance?: number;
  readonly maxIterations?: number;
  /** In seconds. */
  readonly timeLimit?: number;
  /** Returning false stops the solve, with status `limit`. */
  readonly onIteration?: (iteration: Iteration) => unknown;
  /** The dense kernels. The default is WebAssembly where it is allowed. */
  readonly kernel?: "wasm" | "typescript";
  /** With false, nothing is removed first, so the solution lies in the middle of the optimal face. */
  readonly presolve?: boolean;
}

export interface ConicSolution {
  readonly status: SolveStatus;
  /** With the program's constant; +∞ if infeasible and −∞ if unbounded. */
  readonly objective: number;
  /** The best point found. If `unbounded`, x and s are feasible. */
  readonly x: Float64Array;
  readonly s: Float64Array;
  readonly z: Float64Array;
  /** If `infeasible`, z* with A'z* = 0 and b'z* = −1. If `unbounded`, x* with −Ax* in the cone and q'x* = −1. */
  readonly ray?: Float64Array;
  readonly primalResidual: number;
  readonly dualResidual: number;
  readonly gap: number;
  readonly iterations: number;
  readonly seconds: number;
  /** Signs of ill-posedness, such as diverging iterates, each as a short clause. */
  readonly illPosed: readonly string[];
}
