/**
 * A logarithmically homogeneous self-concordant barrier F of one cone, with its derivatives at the last point given to
 * `moveTo`. The Hessian is kept as a sparse factor G, with ∇²F = G'G: near the boundary ∇²F itself has a condition
 * number that doubles cannot hold, and for a large cone it is dense.
 */
export interface ConeBarrier {
  /** ν, with F(ts) = F(s) − ν ln t. */
  readonly parameter: number;
  /** The point s with s = −∇F(s). */
  readonly centre: readonly number[];
  /** For each row of G, the columns that may be nonzero. */
  readonly pattern: readonly (readonly number[])[];
  /** The entries of G, in the order of `pattern`. */
  readonly factor: Float64Array;
  readonly gradient: Float64Array;
  /** False if s is not in the interior; the derivatives then mean nothing. */
  moveTo(s: Float64Array): boolean;
  /** ‖v‖ in the norm of ∇²F⁻¹. For a product of cones, the largest over its members. */
  dualNorm(v: Float64Array): number;
  /** Writes ∇²F⁻¹ v. */
  solveHessian(v: Float64Array, out: Float64Array): void;
  /** Writes ∇³F[h, h]. */
  thirdDerivative(h: Float64Array, out: Float64Array): void;
}
