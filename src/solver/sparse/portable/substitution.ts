import type { Factor } from "./factor.js";
import {
  addPairs,
  backwardBlock,
  backwardColumns,
  computeResidual,
  forwardBlock,
  forwardColumns,
  measurePairs,
} from "./kernels.js";
import type { Pattern } from "./pattern.js";
import { type Ints, type int, newReals, type Reals, type real } from "./platform.js";

/** x ← (LDL')⁻¹x in both lanes. Single columns fill the gaps between blocks of four. */
function substitute(factor: Factor, x: Reals): void {
  const layout = factor.layout;
  const values = factor.values;
  const blocks = layout.blocks;
  forwardColumns(layout, values, x, 0, blocks[0]);
  for (let b = 0; b < layout.blockCount; b++) {
    forwardBlock(layout, values, x, blocks[b]);
    if (blocks[b] + 4 < blocks[b + 1]) forwardColumns(layout, values, x, blocks[b] + 4, blocks[b + 1]);
  }
  for (let b = layout.blockCount - 1; b >= 0; b--) {
    if (blocks[b] + 4 < blocks[b + 1]) backwardColumns(layout, values, x, blocks[b] + 4, blocks[b + 1]);
    backwardBlock(layout, values, x, blocks[b]);
  }
  backwardColumns(layout, values, x, 0, blocks[0]);
}

/** One right-hand side, which leaves the refinement as soon as it has its answer. */
class Lane {
  readonly index: int;
  /** In the caller's order: first the right-hand side, and in the end the solution. */
  readonly vector: Reals;
  goal: real = 0;
  error: real = 0;
  open: boolean = false;

  constructor(index: int, vector: Reals) {
    this.index = index;
    this.vector = vector;
  }
}

/** Solves for one or two right-hand sides in the permuted space, with iterative refinement if asked. */
export class Substitution {
  private readonly factor: Factor;
  private readonly upper: Pattern;
  private readonly matrix: Reals;
  private readonly order: Ints;
  private readonly first: Lane;
  private readonly second: Lane;
  private readonly rhs: Reals;
  private readonly norms: Reals;
  private solution: Reals;
  private previous: Reals;
  private residual: Reals;

  constructor(factor: Factor, upper: Pattern, matrix: Reals, order: Ints, first: Reals, second: Reals) {
    this.factor = factor;
    this.upper = upper;
    this.matrix = matrix;
    this.order = order;
    this.first = new Lane(0, first);
    this.second = new Lane(1, second);
    this.rhs = newReals(2 * upper.size);
    this.norms = newReals(2);
    this.solution = newReals(2 * upper.size);
    this.previous = newReals(2 * upper.size);
    this.residual = newReals(2 * upper.size);
  }

  solve(): void {
    this.start(false);
    this.close(this.first, this.solution);
  }

  /** Returns the larger residual. */
  solveRefined(both: boolean, maxSteps: int, absolute: real, relative: real, minimumGain: real): real {
    const first = this.first;
    const second = this.second;
    this.start(both);
    measurePairs(this.upper.size, this.rhs, this.norms);
    first.goal = absolute + relative * this.norms[0];
    second.goal = absolute + relative * this.norms[1];
    for (let step = 0; first.open || second.open; step++) {
      if (step > 0) this.correct();
      computeResidual(this.upper, this.matrix, this.rhs, this.solution, this.residual);
      measurePairs(this.upper.size, this.residual, this.norms);
      if (first.open) this.judge(first, step, maxSteps, minimumGain);
      if (second.open) this.judge(second, step, maxSteps, minimumGain);
    }
    return both ? Math.max(first.error, second.error) : first.error;
  }

  private start(both: boolean): void {
    const order = this.order;
    const rhs = this.rhs;
    const solution = this.solution;
    const first = this.first.vector;
    const second = both ? this.second.vector : first;
    for (let k = 0, size = this.upper.size; k < size; k++) {
      const left = first[order[k]];
      const right = second[order[k]];
      rhs[2 * k] = left;
      rhs[2 * k + 1] = right;
      solution[2 * k] = left;
      solution[2 * k + 1] = right;
    }
    this.first.open = true;
    this.second.open = both;
    substitute(this.factor, solution);
  }

  private correct(): void {
    const corrected = this.residual;
    substitute(this.factor, corrected);
    addPairs(this.upper.size, corrected, this.solution);
    this.residual = this.previous;
    this.previous = this.solution;
    this.solution = corrected;
  }

  private judge(lane: Lane, step: int, maxSteps: int, minimumGain: real): void {
    const error = this.norms[lane.index];
    if (step > 0 && !(error < lane.error)) {
      this.close(lane, this.previous);
      return;
    }
    const stalled = step > 0 && error * minimumGain > lane.error;
    lane.error = error;
    if (stalled || step >= maxSteps || !(error > lane.goal)) this.close(lane, this.solution);
  }

  private close(lane: Lane, solution: Reals): void {
    const order = this.order;
    const vector = lane.vector;
    for (let k = 0, size = this.upper.size, at = lane.index; k < size; k++, at += 2) vector[order[k]] = solution[at];
    lane.open = false;
  }
}
