import type { Problem } from "../problem.js";
import type { real } from "../sparse/portable/platform.js";
import type { KktSystem } from "./kkt.js";
import { KktSolution, KktVector } from "./kkt-vector.js";

/** K with one more row and column for τ: K d − θ · column = f, and row'd + θ · corner = g. */
export class BorderedSystem {
  readonly column: KktVector;
  readonly row: KktVector;
  corner: real = 0;
  /** K⁻¹ · column, with θ = 1. */
  private readonly perTheta: KktSolution;
  private pivot: real = 0;

  constructor(
    problem: Problem,
    readonly inner: KktSystem,
  ) {
    this.column = new KktVector(problem);
    this.row = new KktVector(problem);
    this.perTheta = new KktSolution(problem);
    this.perTheta.theta = 1;
  }

  /** The first solve after K or the border has changed. */
  solveFirst(rhs: KktVector, out: KktSolution): void {
    this.inner.solvePair(this.column, rhs, this.perTheta, out);
    this.pivot = this.row.dot(this.perTheta) + this.corner;
    this.meetLastRow(rhs, out);
  }

  /** Solves with the regularised K. The last equation holds exactly. */
  solve(rhs: KktVector, out: KktSolution): void {
    this.inner.solve(rhs, out);
    this.meetLastRow(rhs, out);
  }

  /** out = K d − θ · column, without regularisation. */
  multiply(v: KktSolution, out: KktVector): void {
    this.inner.multiply(v, out);
    out.add(-v.theta, this.column);
  }

  private meetLastRow(rhs: KktVector, out: KktSolution): void {
    out.theta = 0;
    out.addSolution((rhs.theta - this.row.dot(out)) / this.pivot, this.perTheta);
  }
}
