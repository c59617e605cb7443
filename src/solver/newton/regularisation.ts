import { T } from "../tune.js";

/** The least and the most that is ever added to the diagonal, and the factor by which it changes. */
const LEAST = 1e-16;
const MOST = 1e-6;
const FACTOR = 30;
/** After instability the shifts may fall again, but not below the level that proved stable, or this if it is less. */
const SAFE = 1e-9;

/**
 * What is added to the diagonal of the Newton system. Too little makes the factorisation unstable, which shows as
 * pivots of the wrong sign. Too much hides the small singular values of A, which shows as a large residual without them.
 */
export class Regularisation {
  primal: number;
  dual: number;
  private floor = LEAST;

  constructor(level: number) {
    this.primal = level;
    this.dual = level;
  }

  /** Returns false if both shifts are at their most already. */
  raise(): boolean {
    if (Math.min(this.primal, this.dual) >= MOST) return false;
    this.primal = Math.min(MOST, this.primal * FACTOR);
    this.dual = Math.min(MOST, this.dual * FACTOR);
    this.floor = Math.min(T("safe", SAFE), this.primal, this.dual);
    return true;
  }

  lower(side: "primal" | "dual"): void {
    this[side] = Math.max(this.floor, this[side] / FACTOR);
  }
}
