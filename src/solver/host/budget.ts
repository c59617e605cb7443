import type { Accuracy } from "../termination/accuracy.js";
import type { SolverOptions } from "../types.js";

const DEFAULT_MAX_ITERATIONS = 500;

/** The caller's limits and callback, shared by all attempts at one problem. */
export class Budget {
  iterations = 0;
  private readonly options: SolverOptions;
  private readonly began = performance.now();
  private cancelled = false;

  constructor(options: SolverOptions) {
    this.options = options;
  }

  get seconds(): number {
    return (performance.now() - this.began) / 1000;
  }

  get spent(): boolean {
    const { maxIterations = DEFAULT_MAX_ITERATIONS, timeLimit = Number.POSITIVE_INFINITY } = this.options;
    return this.cancelled || this.iterations >= maxIterations || this.seconds >= timeLimit;
  }

  /** Counts an iteration and tells the caller of it. The point is measured only if someone listens. */
  count(step: number, gauge: { measure(): Accuracy }): void {
    this.iterations++;
    const { onIteration } = this.options;
    if (onIteration?.({ iteration: this.iterations, ...gauge.measure(), step, seconds: this.seconds }) === false) {
      this.cancelled = true;
    }
  }
}
