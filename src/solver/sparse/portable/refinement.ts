import type { Pattern } from "./pattern.js";
import { copyReals, type int, newReals, type Reals, type real } from "./platform.js";
import type { Substitution } from "./substitution.js";

/** The largest magnitude, or NaN if an entry is not finite. */
function maxNorm(size: int, vector: Reals): real {
  let largest: real = 0;
  for (let i = 0; i < size; i++) {
    const magnitude = Math.abs(vector[i]);
    if (!(magnitude <= Number.MAX_VALUE)) return Number.NaN;
    if (magnitude > largest) largest = magnitude;
  }
  return largest;
}

/** Iterative refinement against the matrix as it was given, which the factor only approximates. */
export class Refinement {
  private readonly triangle: Pattern;
  private readonly matrix: Reals;
  private readonly substitution: Substitution;
  private readonly rhs: Reals;
  private readonly trial: Reals;
  private readonly residual: Reals;

  constructor(triangle: Pattern, matrix: Reals, substitution: Substitution) {
    this.triangle = triangle;
    this.matrix = matrix;
    this.substitution = substitution;
    this.rhs = newReals(triangle.size);
    this.trial = newReals(triangle.size);
    this.residual = newReals(triangle.size);
  }

  /** Replaces the right-hand side `x` by the solution, and returns the norm of its residual. */
  solve(x: Reals, maxSteps: int, absolute: real, relative: real, minimumGain: real): real {
    const size = this.triangle.size;
    const trial = this.trial;
    const residual = this.residual;
    const goal = absolute + relative * maxNorm(size, x);
    copyReals(this.rhs, x, size);
    this.substitution.solve(x, x);
    let error = this.measure(x);
    for (let step = 0; step < maxSteps && error > goal; step++) {
      this.substitution.solve(residual, residual);
      for (let i = 0; i < size; i++) trial[i] = x[i] + residual[i];
      const before = error;
      error = this.measure(trial);
      if (!(error < before)) return before;
      copyReals(x, trial, size);
      if (error * minimumGain > before) break;
    }
    return error;
  }

  /** Sets the residual to b − Kx, and returns its norm. */
  private measure(x: Reals): real {
    const size = this.triangle.size;
    const start = this.triangle.start;
    const rows = this.triangle.index;
    const matrix = this.matrix;
    const residual = this.residual;
    for (let j = 0; j < size; j++) {
      const own = x[j];
      let sum = this.rhs[j];
      for (let p = start[j], end = start[j + 1]; p < end; p++) {
        const i = rows[p];
        sum -= matrix[p] * x[i];
        residual[i] -= matrix[p] * own;
      }
      // This also wipes out the second count of the diagonal entry.
      residual[j] = sum;
    }
    return maxNorm(size, residual);
  }
}
