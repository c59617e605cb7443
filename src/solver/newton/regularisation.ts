import { Side } from "../cones/cone.js";
import type { real } from "../sparse/portable/platform.js";

/** The least and the most that is ever added to the diagonal, and the factor by which it changes. */
const LEAST: real = 1e-16;
const MOST: real = 1e-6;
const FACTOR: real = 30;
/** After instability the shifts may fall again, but only to the level that they were raised to, or to this. */
const SAFE: real = 1e-9;

/**
 * What is added to the diagonal of the Newton system. Too little makes the factorisation unstable, which shows as
 * pivots of the wrong sign. Too much hides the small singular values of A, which shows as a large residual without
 * them.
 */
export class Regularisation {
  primal: real;
  dual: real;
  private floor: real = LEAST;

  constructor(level: real) {
    this.primal = level;
    this.dual = level;
  }

  /** Returns false if both shifts are at their most already. */
  raise(): boolean {
    if (Math.min(this.primal, this.dual) >= MOST) return false;
    this.primal = Math.min(MOST, this.primal * FACTOR);
    this.dual = Math.min(MOST, this.dual * FACTOR);
    this.floor = Math.min(SAFE, Math.min(this.primal, this.dual));
    return true;
  }

  lower(side: Side): void {
    if (side === Side.Primal) this.primal = Math.max(this.floor, this.primal / FACTOR);
    else this.dual = Math.max(this.floor, this.dual / FACTOR);
  }
}
