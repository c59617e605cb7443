/** Compressed sparse columns. Row indices rise strictly within a column. */
export interface CscMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly columnStart: Int32Array;
  readonly rowIndex: Int32Array;
  readonly values: Float64Array;
}

/** The next `size` rows lie in this cone. The kinds are those of `ExactCone`. */
export type ConeBlock =
  | { readonly kind: "zero" | "nonnegative" | "second-order" | "rotated"; readonly size: number }
  | { readonly kind: "power"; readonly size: 3; readonly alpha: number }
  | { readonly kind: "p-order"; readonly size: number; readonly p: number };

/**
 * minimize ½ x'Px + q'x + constant subject to Ax + s = b, with s in the product of `cones`, in any order.
 * Its multiplier z lies in the dual cone and satisfies Px + q + A'z = 0.
 */
export interface ConicProgram {
  /** The upper triangle of a positive semidefinite matrix; absent for a linear objective. */
  readonly P?: CscMatrix;
  readonly q: Float64Array;
  readonly constant: number;
  readonly A: CscMatrix;
  readonly b: Float64Array;
  readonly cones: readonly ConeBlock[];
}
