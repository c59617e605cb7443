import type { ProductCone } from "../cones/product.js";
import { addProducts, multiplySymmetric } from "../matrix.js";
import type { Problem } from "../problem.js";
import { createLdl, type Ldl } from "../sparse/ldl.js";
import { T } from "../tune.js";
import type { SolverOptions } from "../types.js";
import { KktMatrix } from "./assembly.js";

/** A vector of the Newton system in one buffer. In a solution, `hz` holds H z, which cannot be recomputed as accurately. */
export class KktVector {
  readonly all: Float64Array;
  /** x followed by z. */
  readonly xz: Float64Array;
  readonly x: Float64Array;
  readonly z: Float64Array;
  readonly hz: Float64Array;
  /** The entry for τ, where the system is bordered. */
  theta = 0;

  constructor({ q, b }: Problem) {
    this.all = new Float64Array(q.length + 2 * b.length);
    this.xz = this.all.subarray(0, q.length + b.length);
    this.x = this.xz.subarray(0, q.length);
    this.z = this.xz.subarray(q.length);
    this.hz = this.all.subarray(this.xz.length);
  }
}

/** The system K = [P A'; A −H] and a regularised factorisation of it. */
export class KktSystem {
  private readonly problem: Problem;
  private readonly cones: ProductCone;
  private readonly matrix: KktMatrix;
  private readonly ldl: Ldl;
  private readonly shifts: Float64Array;
  private readonly first: Float64Array;
  private readonly second: Float64Array;
  /** The pivots of the last factorisation that rounding errors had given the wrong sign. */
  replaced = 0;

  constructor(problem: Problem, cones: ProductCone, kernel: SolverOptions["kernel"]) {
    this.problem = problem;
    this.cones = cones;
    this.matrix = new KktMatrix(problem, cones);
    const { rows: size, start, column } = this.matrix.pattern;
    this.ldl = createLdl({ size, columnStart: start, rowIndex: column }, this.matrix.signs, { kernel });
    this.shifts = new Float64Array(size);
    this.first = new Float64Array(size);
    this.second = new Float64Array(size);
  }

  /** Factors at the cones' current scaling. Returns false if that broke down. */
  factor({ primal, dual }: { readonly primal: number; readonly dual: number }): boolean {
    const variables = this.problem.q.length;
    this.shifts.fill(primal, 0, variables).fill(dual, variables, variables + this.cones.keptRows);
    this.matrix.update(this.shifts, T("rr", 1e-15));
    const threshold = T("thr", 0.1) * Math.min(primal, dual);
    this.replaced = this.ldl.factor(this.matrix.values, { threshold, replacement: T("repl", 1e-6) });
    return this.replaced >= 0;
  }

  /** Solves the regularised system. */
  solve(rhs: KktVector, out: KktVector): void {
    this.condense(rhs, out.z, this.first);
    this.ldl.solve(this.first, this.first);
    this.expand(rhs, this.first, out);
  }

  /** Two solves in one pass over the factor. */
  solvePair(rhs: KktVector, otherRhs: KktVector, out: KktVector, otherOut: KktVector): void {
    const { first, second } = this;
    this.condense(rhs, out.z, first);
    this.condense(otherRhs, otherOut.z, second);
    this.ldl.solvePair(first, second, first, second);
    this.expand(rhs, first, out);
    this.expand(otherRhs, second, otherOut);
  }

  /** out = K v, without regularisation. */
  multiply(v: KktVector, out: KktVector): void {
    const { z } = out;
    const { hz } = v;
    multiplySymmetric(this.problem.P, v.x, out.x);
    for (let i = 0; i < z.length; i++) z[i] = -hz[i];
    addProducts(this.problem.A, v.x, v.z, z, out.x);
  }

  release(): void {
    this.ldl.release();
  }

  /** Moves the condensed rows' right-hand side g onto the variables, as C'H⁻¹g. */
  private condense(rhs: KktVector, work: Float64Array, out: Float64Array): void {
    const { keptRows, condensed } = this.cones;
    const { rows, columns, start, column, values } = this.problem.A;
    const { xz } = rhs;
    for (let i = 0; i < columns + keptRows; i++) out[i] = xz[i];
    out.fill(0, columns + keptRows);
    for (const batch of condensed) batch.applyScaling(rhs.z, work);
    for (let i = keptRows, k = start[i]; i < rows; i++) {
      for (const end = start[i + 1]; k < end; k++) out[column[k]] += values[k] * work[i];
    }
  }

  /** Recovers the condensed rows' multipliers from H z = C x − g. */
  private expand(rhs: KktVector, solution: Float64Array, out: KktVector): void {
    const { keptRows, kept, condensed } = this.cones;
    const { rows, columns, start, column, values } = this.problem.A;
    const { xz, hz } = out;
    const g = rhs.z;
    for (let i = 0; i < columns + keptRows; i++) xz[i] = solution[i];
    for (let i = keptRows, k = start[i]; i < rows; i++) {
      let sum = -g[i];
      for (const end = start[i + 1]; k < end; k++) sum += values[k] * solution[column[k]];
      hz[i] = sum;
    }
    for (const batch of kept) batch.applyScaling(out.z, hz);
    for (const batch of condensed) batch.applyScaling(hz, out.z);
  }
}
