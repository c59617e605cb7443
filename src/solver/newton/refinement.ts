import { Side } from "../cones/cone.js";
import type { Problem } from "../problem.js";
import type { int, Reals, real } from "../sparse/portable/platform.js";
import { dot, setProduct } from "../vectors.js";
import type { BorderedSystem } from "./bordered.js";
import { KktSolution, KktVector } from "./kkt-vector.js";

const MAX_STEPS: int = 10;
/** Refinement ends after two steps in a row that each leave more than this share of the error. */
const SLOW: real = 0.7;
/** A correction that acts on the residual by less than this share is noise. */
const LEAST_EFFECT: real = 1e-5;

/**
 * Iterative refinement by generalised conjugate residuals. Each correction comes from the regularised factorisation and
 * is combined with the earlier ones so that the weighted residual is least. Unlike plain refinement this cannot
 * diverge, and it soon removes the few directions that the regularisation distorts.
 */
export class Refinement {
  /** The reciprocal of the error that is acceptable in each equation. */
  readonly weights: KktVector;
  /** The norm of the weighted residual before and after the last refinement. Below 1 is acceptable. */
  initialError: real = 0;
  finalError: real = 0;
  /** The shift that the larger part of the initial error points to. */
  worseSide: Side = Side.Dual;
  private readonly weighted: KktVector;
  private readonly scratch: KktVector;
  /** Corrections with their weighted products, which are orthonormal. They are created when first needed. */
  private readonly corrections: KktSolution[] = [];
  private readonly products: KktVector[] = [];

  constructor(
    private readonly problem: Problem,
    private readonly system: BorderedSystem,
  ) {
    this.weights = new KktVector(problem);
    this.weighted = new KktVector(problem);
    this.scratch = new KktVector(problem);
  }

  /** Improves the solution until its error is acceptable or stops falling. */
  refine(rhs: KktVector, solution: KktSolution): void {
    const weighted = this.weighted;
    this.system.multiply(solution, weighted);
    weighDifference(weighted.x, rhs.x, this.weights.x);
    weighDifference(weighted.z, rhs.z, this.weights.z);
    const dualSquares = dot(weighted.x, weighted.x);
    const primalSquares = dot(weighted.z, weighted.z);
    let error = Math.sqrt(dualSquares + primalSquares);
    this.initialError = error;
    this.worseSide = dualSquares > primalSquares ? Side.Primal : Side.Dual;
    for (let step = 0, slow = 0; step < MAX_STEPS && error > 1 && slow < 2; step++) {
      if (!this.extendBasis(step, error)) break;
      const length = weighted.dot(this.products[step]);
      solution.addSolution(length, this.corrections[step]);
      weighted.add(-length, this.products[step]);
      const previous = error;
      error = weighted.norm();
      slow = error > SLOW * previous ? slow + 1 : 0;
    }
    this.finalError = error;
  }

  /** Returns false if the new correction adds nothing to the earlier ones. */
  private extendBasis(step: int, error: real): boolean {
    if (step === this.corrections.length) {
      this.corrections.push(new KktSolution(this.problem));
      this.products.push(new KktVector(this.problem));
    }
    const correction = this.corrections[step];
    const product = this.products[step];
    unweigh(this.scratch.x, this.weighted.x, this.weights.x);
    unweigh(this.scratch.z, this.weighted.z, this.weights.z);
    this.system.solve(this.scratch, correction);
    this.system.multiply(correction, product);
    setProduct(product.x, 1, this.weights.x, product.x);
    setProduct(product.z, 1, this.weights.z, product.z);
    for (let k = 0; k < step; k++) {
      const overlap = product.dot(this.products[k]);
      product.add(-overlap, this.products[k]);
      correction.addSolution(-overlap, this.corrections[k]);
    }
    const norm = product.norm();
    if (!(norm > LEAST_EFFECT * error && norm < Infinity)) return false;
    product.scale(1 / norm);
    correction.scale(1 / norm);
    return true;
  }
}

/** reached ← weights ∘ (wanted − reached) */
function weighDifference(reached: Reals, wanted: Reals, weights: Reals): void {
  for (let i = 0, n = reached.length; i < n; i++) reached[i] = weights[i] * (wanted[i] - reached[i]);
}

function unweigh(out: Reals, weighted: Reals, weights: Reals): void {
  for (let i = 0, n = out.length; i < n; i++) out[i] = weighted[i] / weights[i];
}
