import type { ProductCone } from "../cones/product.js";
import { addProducts, multiplySymmetric } from "../matrix.js";
import type { Problem } from "../problem.js";
import { createLdl, type Ldl } from "../sparse/ldl.js";
import { T } from "../tune.js";
import type { SolverOptions } from "../types.js";
import { KktMatrix } from "./assembly.js";

/** A vector of the system in one buffer. In a solution, `hz` holds H z, which cannot be recomputed as accurately. */
export class KktVector {
  readonly all: Float64Array;
  /** x followed by z. */
  readonly xz: Float64Array;
  readonly x: Float64Array;
  readonly z: Float64Array;
  readonly hz: Float64Array;

  constructor({ q, b }: Problem) {
    this.all = new Float64Array(q.length + 2 * b.length);
    this.xz = this.all.subarray(0, q.length + b.length);
    this.x = this.xz.subarray(0, q.length);
    this.z = this.xz.subarray(q.length);
    this.hz = this.all.subarray(this.xz.length);
  }
}

/** What is added to the diagonal so that any order of pivots is stable enough. */
export interface Regularisation {
  readonly primal: number;
  readonly dual: number;
  /** As a share of the entry itself. */
  readonly relative: number;
}

/** The system [P A'; A −H] and a regularised factorisation of it. */
export class KktSystem {
  private readonly problem: Problem;
  private readonly cones: ProductCone;
  private readonly matrix: KktMatrix;
  readonly ldl: Ldl;
  private readonly shifts: Float64Array;
  private readonly rhs: Float64Array;
  private readonly solution: Float64Array;
  replaced = 0;

  constructor(problem: Problem, cones: ProductCone, kernel: SolverOptions["kernel"]) {
    this.problem = problem;
    this.cones = cones;
    this.matrix = new KktMatrix(problem, cones);
    const { rows: size, start, column } = this.matrix.pattern;
    this.ldl = createLdl({ size, columnStart: start, rowIndex: column }, this.matrix.signs, { kernel });
    this.shifts = new Float64Array(size);
    this.rhs = new Float64Array(size);
    this.solution = new Float64Array(size);
  }

  /** Factors at the cones' current scaling. Returns false if that broke down. */
  factor({ primal, dual, relative }: Regularisation): boolean {
    const variables = this.problem.q.length;
    this.shifts.fill(primal, 0, variables).fill(dual, variables, variables + this.cones.keptRows);
    this.matrix.update(this.shifts, relative);
    const threshold = T("thr", 0.1) * Math.min(primal, dual);
    this.replaced = this.ldl.factor(this.matrix.values, { threshold, replacement: T("repl", 1e-6) });
    return this.replaced >= 0;
  }

  /** Solves the regularised system. */
  solve(rhs: KktVector, out: KktVector): void {
    this.condense(rhs, out.z);
    this.ldl.solve(this.rhs, this.solution);
    this.expand(rhs, out);
  }

  /** out = K v, without regularisation. */
  multiply(v: KktVector, out: KktVector): void {
    const { z } = out;
    const { hz } = v;
    multiplySymmetric(this.problem.P, v.x, out.x);
    for (let i = 0; i < z.length; i++) z[i] = -hz[i];
    addProducts(this.problem.A, v.x, v.z, z, out.x);
  }

  /** Moves the condensed rows' right-hand side g onto the variables, as C'H⁻¹g. */
  private condense(full: KktVector, work: Float64Array): void {
    const { rhs } = this;
    const { keptRows, condensed } = this.cones;
    const { rows, columns, start, column, values } = this.problem.A;
    const { xz } = full;
    for (let i = 0; i < columns + keptRows; i++) rhs[i] = xz[i];
    for (const batch of condensed) batch.applyScaling(full.z, work);
    for (let i = keptRows, k = start[i]; i < rows; i++) {
      for (const end = start[i + 1]; k < end; k++) rhs[column[k]] += values[k] * work[i];
    }
  }

  /** Recovers the condensed rows' multipliers from H z = C x − g. */
  private expand(rhs: KktVector, out: KktVector): void {
    const { solution } = this;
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
