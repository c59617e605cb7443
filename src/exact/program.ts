import type { Rational } from "./rational.js";

/** constant + Σ coefficient · x[column]. Columns start at 0, rise strictly, and no coefficient is zero. */
export interface ExactAffine {
  readonly constant: Rational;
  readonly terms: readonly (readonly [column: number, coefficient: Rational])[];
}

/** The values of `rows` lie in a cone; `label` names the constraint that it came from. */
export type ExactCone = { readonly label: string; readonly rows: readonly ExactAffine[] } & (
  | { readonly kind: "zero" | "nonnegative" }
  /** s₀ ≥ ‖s₁…‖ */
  | { readonly kind: "second-order" }
  /** 2 s₀ s₁ ≥ ‖s₂…‖², with s₀, s₁ ≥ 0 */
  | { readonly kind: "rotated" }
  /** s₀^α s₁^(1−α) ≥ |s₂|, with s₀, s₁ ≥ 0 and 0 < α < 1 */
  | { readonly kind: "power"; readonly alpha: Rational }
  /** s₀ ≥ ‖s₁…‖ₚ, with p > 1 */
  | { readonly kind: "p-order"; readonly p: Rational }
);

/** A conic problem in rational numbers, over free variables. */
export interface ExactProgram {
  readonly sense: "minimize" | "maximize";
  /** A name for each column, such as `x[2]`. */
  readonly variables: readonly string[];
  readonly objective: ExactAffine;
  readonly cones: readonly ExactCone[];
}
