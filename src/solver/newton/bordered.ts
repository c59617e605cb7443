import type { Problem } from "../problem.js";
import { addScaled, dot } from "../vectors.js";
import { type KktSystem, KktVector } from "./kkt.js";

/** K with one more row and column for τ: K d − θ · column = f, and row'd + θ · corner = g. */
export class BorderedSystem {
  readonly column: KktVector;
  readonly row: KktVector;
  corner = Number.NaN;
  private readonly system: KktSystem;
  /** K⁻¹ · column */
  private readonly perTheta: KktVector;
  private pivot = Number.NaN;

  constructor(problem: Problem, system: KktSystem) {
    this.system = system;
    this.column = new KktVector(problem);
    this.row = new KktVector(problem);
    this.perTheta = new KktVector(problem);
  }

  /** The first solve after K or the border has changed. */
  solveFirst(rhs: KktVector, out: KktVector): void {
    this.system.solvePair(this.column, rhs, this.perTheta, out);
    this.pivot = dot(this.row.xz, this.perTheta.xz) + this.corner;
    this.meetLastRow(rhs, out);
  }

  /** Solves with the regularised K. The last equation holds exactly. */
  solve(rhs: KktVector, out: KktVector): void {
    this.system.solve(rhs, out);
    this.meetLastRow(rhs, out);
  }

  /** out = K d − θ · column, without regularisation. */
  multiply(v: KktVector, out: KktVector): void {
    this.system.multiply(v, out);
    addScaled(out.xz, -v.theta, this.column.xz);
  }

  private meetLastRow(rhs: KktVector, out: KktVector): void {
    out.theta = (rhs.theta - dot(this.row.xz, out.xz)) / this.pivot;
    addScaled(out.all, out.theta, this.perTheta.all);
  }
}
