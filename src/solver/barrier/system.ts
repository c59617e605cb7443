import { RowBuilder, type RowMatrix, rowLength } from "../matrix.js";
import type { Point, Problem } from "../problem.js";
import { createLdl, type Ldl } from "../sparse/ldl.js";
import type { SolverOptions } from "../types.js";
import { addScaled, setScaled } from "../vectors.js";
import { addProduct, addTransposeProduct } from "./multiply.js";
import type { ProductBarrier } from "./product.js";

type Vectors = Pick<Point, "x" | "s" | "z">;

const REPLACED_PIVOT = 1e-6;
const REFINEMENT = { maxSteps: 10, absolute: 0, relative: 1e-13, minimumGain: 2 };

/**
 * Solves  P dx + A'dz = r.x,  A dx + ds = r.s,  and on the cones dz + μ G'G ds = r.z, or on equalities ds = 0.
 * With the rows of G scaled to unit length, Ĝ = N⁻¹G, and dz = Ĝ'v, this is the quasi-definite system
 *
 *   [ P    (ĜA)'   A₀' ]
 *   [ ĜA  −N⁻²/μ   0   ]   in (dx, v, dz₀), where A₀ holds the equalities.
 *   [ A₀    0      0   ]
 */
export class NewtonSystem {
  private readonly matrix: RowMatrix;
  /** Where each product of an entry of G and an entry of A goes, in the order in which `factor` meets them. */
  private readonly slots: number[] = [];
  private readonly diagonal: number[] = [];
  private readonly unitFactor: RowMatrix;
  private readonly ldl: Ldl;
  private readonly unknowns: Float64Array;
  /** The entries of P, as the matrix holds them. */
  private readonly objective: Float64Array;
  private balance = 1;
  private mu = 1;

  constructor(
    private readonly problem: Problem,
    private readonly barrier: ProductBarrier,
    private readonly regularisation: number,
    kernel: SolverOptions["kernel"],
  ) {
    this.unitFactor = { ...barrier.factor, values: barrier.factor.values.slice() };
    this.matrix = this.assemble();
    const { rows: size, start, column } = this.matrix;
    this.objective = this.matrix.values.slice(0, start[problem.q.length]);
    const signs = new Int8Array(size).fill(-1).fill(1, 0, problem.q.length);
    this.ldl = createLdl({ size, columnStart: start, rowIndex: column }, signs, { kernel });
    this.unknowns = new Float64Array(size);
  }

  /** The lower triangle, with the values that never change. */
  private assemble(): RowMatrix {
    const { P, A } = this.problem;
    const { factor: G, equalities } = this.barrier;
    const size = P.rows + G.rows + equalities.length;
    const entries = G.column.reduce((count, row) => count + rowLength(A, row), P.values.length + A.values.length);
    const rows = new RowBuilder(size, size, size + entries);
    for (let i = 0; i < size; i++) {
      const g = i - P.rows;
      if (g < 0) rows.addRow(P, i, 1);
      else if (g >= G.rows) rows.addRow(A, equalities[g - G.rows], 1);
      else {
        for (const row of G.column.subarray(G.start[g], G.start[g + 1])) {
          for (let k = A.start[row]; k < A.start[row + 1]; k++) this.slots.push(rows.add(A.column[k], 0));
        }
      }
      this.diagonal.push(rows.add(i, 0));
      rows.endRow();
    }
    return rows.finish();
  }

  /**
   * At the barrier's current point. Returns false if the factorisation broke down. dx is solved for in multiples of
   * `balance`, the size of the primal iterate over that of the dual; near a ray the regularisation would otherwise
   * swamp the smaller of the two.
   */
  factor(mu: number, balance: number): boolean {
    const { A } = this.problem;
    const { matrix, slots, unitFactor } = this;
    const G = this.barrier.factor;
    this.barrier.updateFactor();
    this.mu = mu;
    this.balance = balance;
    setScaled(matrix.values.subarray(0, this.objective.length), balance, this.objective);
    matrix.values.fill(0, matrix.start[A.columns], matrix.start[A.columns + G.rows]);
    for (let g = 0, product = 0; g < G.rows; g++) {
      let squares = 0;
      for (let e = G.start[g]; e < G.start[g + 1]; e++) squares += G.values[e] ** 2;
      matrix.values[this.diagonal[A.columns + g]] = -1 / (mu * balance * squares);
      for (let e = G.start[g]; e < G.start[g + 1]; e++) {
        const [row, weight] = [G.column[e], G.values[e] / Math.sqrt(squares)];
        unitFactor.values[e] = weight;
        for (let k = A.start[row]; k < A.start[row + 1]; k++) matrix.values[slots[product++]] += weight * A.values[k];
      }
    }
    const shift = this.regularisation;
    return this.ldl.factor(matrix.values, { shift, threshold: shift / 10, replacement: REPLACED_PIVOT }) >= 0;
  }

  release(): void {
    this.ldl.release();
  }

  solve(r: Vectors, out: Vectors): void {
    const { A } = this.problem;
    const { equalities } = this.barrier;
    const { unitFactor, unknowns, balance } = this;
    const x = unknowns.subarray(0, A.columns);
    const v = unknowns.subarray(A.columns, A.columns + unitFactor.rows);
    const y = unknowns.subarray(A.columns + unitFactor.rows);
    unknowns.fill(0);
    x.set(r.x);
    // r.z enters as a shift of ds. Added to dz instead, it would make v large where dz is small.
    this.barrier.solveHessian(r.z, out.s);
    addScaled(out.s, -this.mu, r.s);
    addProduct(unitFactor, -1 / (this.mu * balance), out.s, v);
    for (let k = 0; k < y.length; k++) y[k] = r.s[equalities[k]] / balance;
    this.ldl.solveRefined(unknowns, unknowns, REFINEMENT);
    setScaled(out.x, balance, x);
    out.z.fill(0);
    addTransposeProduct(unitFactor, 1, v, out.z);
    out.s.set(r.s);
    addProduct(A, -1, out.x, out.s);
    for (let k = 0; k < y.length; k++) {
      out.z[equalities[k]] = y[k];
      out.s[equalities[k]] = 0;
    }
  }
}
