import type { ProductCone } from "../cones/product.js";
import { addProducts, multiplySymmetric } from "../matrix.js";
import type { Problem } from "../problem.js";
import { copyReals, type int, newReals, type Reals, type real } from "../sparse/portable/platform.js";
import { analyse, factorise, type System, solve } from "../sparse/portable/system.js";
import { assign, setScaled } from "../vectors.js";
import { KktMatrix } from "./assembly.js";
import type { KktSolution, KktVector } from "./kkt-vector.js";
import type { Regularisation } from "./regularisation.js";

/** A pivot below this share of the shift is rounding error, and gives way to `REPLACEMENT`. */
const THRESHOLD: real = 0.1;
const REPLACEMENT: real = 1e-6;

/** The system K = [P A'; A −H] and a regularised factorisation of it. */
export class KktSystem {
  /** How many pivots of the last factorisation were replaced, or −1 if it broke down. */
  replaced: int = 0;
  private readonly matrix: KktMatrix;
  private readonly ldl: System;
  private readonly first: Reals;
  private readonly second: Reals;
  private primalShift: real = 0;
  private dualShift: real = 0;

  constructor(
    private readonly problem: Problem,
    private readonly cones: ProductCone,
  ) {
    const matrix = new KktMatrix(problem, cones);
    const pattern = matrix.pattern;
    this.matrix = matrix;
    this.ldl = analyse(pattern.rows, pattern.start, pattern.column, matrix.signs, matrix.values);
    this.first = newReals(pattern.rows);
    this.second = newReals(pattern.rows);
  }

  /** Factors at the cones' current scaling. Returns false if that broke down. With only equalities, K never changes. */
  factor(regularisation: Regularisation): boolean {
    const primal = regularisation.primal;
    const dual = regularisation.dual;
    if (this.cones.degree > 0 || primal !== this.primalShift || dual !== this.dualShift) {
      this.primalShift = primal;
      this.dualShift = dual;
      this.matrix.update(primal, dual);
      this.replaced = factorise(this.ldl, 0, THRESHOLD * Math.min(primal, dual), REPLACEMENT);
    }
    return this.replaced >= 0;
  }

  /** Solves the regularised system. */
  solve(rhs: KktVector, out: KktSolution): void {
    this.condense(rhs, out.z, this.first);
    solve(this.ldl, this.first, this.first);
    this.expand(rhs, this.first, out);
  }

  /** Two solves in one pass over the factor. */
  solvePair(rhs: KktVector, otherRhs: KktVector, out: KktSolution, otherOut: KktSolution): void {
    this.condense(rhs, out.z, this.first);
    this.condense(otherRhs, otherOut.z, this.second);
    solve(this.ldl, this.first, this.second);
    this.expand(rhs, this.first, out);
    this.expand(otherRhs, this.second, otherOut);
  }

  /** out = K v, without regularisation. */
  multiply(v: KktSolution, out: KktVector): void {
    multiplySymmetric(this.problem.P, v.x, out.x);
    setScaled(out.z, -1, v.hz);
    addProducts(this.problem.A, v.x, v.z, out.z, out.x);
  }

  /** Moves the condensed rows' right-hand side g onto the variables, as C'H⁻¹g. */
  private condense(rhs: KktVector, work: Reals, out: Reals): void {
    const A = this.problem.A;
    const keptRows = this.cones.keptRows;
    const variables = A.columns;
    const start = A.start;
    const column = A.column;
    const values = A.values;
    const g = rhs.z;
    copyReals(out, rhs.x, variables);
    for (let i = 0; i < keptRows; i++) out[variables + i] = g[i];
    out.fill(0, variables + keptRows);
    this.cones.applyScaling(true, g, work);
    for (let i = keptRows, k = start[i], rows = A.rows; i < rows; i++) {
      for (const end = start[i + 1]; k < end; k++) out[column[k]] += values[k] * work[i];
    }
  }

  /** Recovers the condensed rows' multipliers from H z = C x − g. */
  private expand(rhs: KktVector, solution: Reals, out: KktSolution): void {
    const A = this.problem.A;
    const keptRows = this.cones.keptRows;
    const variables = A.columns;
    const start = A.start;
    const column = A.column;
    const values = A.values;
    const g = rhs.z;
    const z = out.z;
    const hz = out.hz;
    assign(out.x, solution);
    for (let i = 0; i < keptRows; i++) z[i] = solution[variables + i];
    for (let i = keptRows, k = start[i], rows = A.rows; i < rows; i++) {
      let sum = -g[i];
      for (const end = start[i + 1]; k < end; k++) sum += values[k] * solution[column[k]];
      hz[i] = sum;
    }
    this.cones.applyScaling(false, z, hz);
    this.cones.applyScaling(true, hz, z);
  }
}
