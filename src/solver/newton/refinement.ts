import type { Problem } from "../problem.js";
import { T } from "../tune.js";
import { addScaled, dot, setProduct, setScaled } from "../vectors.js";
import type { BorderedSystem } from "./bordered.js";
import { KktVector } from "./kkt.js";

const MAX_STEPS = 10;

/**
 * Iterative refinement by generalised conjugate residuals. Each correction comes from the regularised factorisation and
 * is combined with the earlier ones so that the weighted residual is least. Unlike plain refinement this cannot diverge,
 * and it soon removes the few directions that the regularisation distorts.
 */
export class Refinement {
  /** The reciprocal of the error that is acceptable in each equation. */
  readonly weights: KktVector;
  private readonly problem: Problem;
  private readonly system: BorderedSystem;
  private readonly residual: KktVector;
  private readonly weighted: Float64Array;
  /** Corrections with their weighted products, which are orthonormal. They are created when first needed. */
  private readonly basis: { readonly correction: KktVector; readonly product: Float64Array }[] = [];
  steps = 0;
  /** The weighted residual that the last solution had before it was refined. */
  initialError = 0;
  finalError = 0;
  /** The shift that the larger part of the initial error points to. */
  worseSide: "primal" | "dual" = "dual";

  constructor(problem: Problem, system: BorderedSystem) {
    this.problem = problem;
    this.system = system;
    this.weights = new KktVector(problem);
    this.residual = new KktVector(problem);
    this.weighted = new Float64Array(this.residual.xz.length);
  }

  /** Improves the solution until the weighted residual is below 1 or stops falling. */
  refine(rhs: KktVector, solution: KktVector): void {
    let error = this.measure(rhs, solution);
    this.initialError = error;
    if (error > 1) this.worseSide = this.dualShare() > 0.5 ? "primal" : "dual";
    let slow = 0;
    for (let step = 0; step < T("steps", MAX_STEPS) && error > 1 && slow < T("slow", 2); step++) {
      if (!this.extendBasis(step)) break;
      this.steps++;
      const { correction, product } = this.basis[step];
      const length = dot(product, this.weighted);
      addMultiple(solution, length, correction);
      addScaled(this.weighted, -length, product);
      const previous = error;
      error = Math.sqrt(dot(this.weighted, this.weighted));
      slow = error > T("slowRatio", 0.7) * previous ? slow + 1 : 0;
    }
    this.finalError = error;
  }

  /** The share of the remaining squared error that lies in the dual equations. */
  dualShare(): number {
    const dual = this.weighted.subarray(0, this.residual.x.length);
    return dot(dual, dual) / dot(this.weighted, this.weighted);
  }

  private measure(rhs: KktVector, solution: KktVector): number {
    this.system.multiply(solution, this.residual);
    const { weighted } = this;
    const wanted = rhs.xz;
    const reached = this.residual.xz;
    const weights = this.weights.xz;
    let squares = 0;
    for (let i = 0; i < weighted.length; i++) {
      weighted[i] = weights[i] * (wanted[i] - reached[i]);
      squares += weighted[i] * weighted[i];
    }
    return Math.sqrt(squares);
  }

  /** Returns false if the new correction adds nothing to the earlier ones. */
  private extendBasis(step: number): boolean {
    const { weighted, residual } = this;
    const weights = this.weights.xz;
    this.basis[step] ??= { correction: new KktVector(this.problem), product: new Float64Array(weighted.length) };
    const { correction, product } = this.basis[step];
    const { xz } = residual;
    for (let i = 0; i < weighted.length; i++) xz[i] = weighted[i] / weights[i];
    this.system.solve(residual, correction);
    this.system.multiply(correction, residual);
    setProduct(product, 1, weights, xz);
    for (let k = 0; k < step; k++) {
      const overlap = dot(product, this.basis[k].product);
      addScaled(product, -overlap, this.basis[k].product);
      addMultiple(correction, -overlap, this.basis[k].correction);
    }
    const norm = Math.sqrt(dot(product, product));
    if (!(norm > T("gain", 1e-5) * Math.sqrt(dot(weighted, weighted)) && norm < Number.POSITIVE_INFINITY)) return false;
    setScaled(product, 1 / norm, product);
    setScaled(correction.all, 1 / norm, correction.all);
    correction.theta /= norm;
    return true;
  }
}

function addMultiple(target: KktVector, factor: number, v: KktVector): void {
  addScaled(target.all, factor, v.all);
  target.theta += factor * v.theta;
}
