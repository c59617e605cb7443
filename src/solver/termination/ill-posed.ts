import type { Point } from "../problem.js";
import type { Residuals } from "../residuals.js";
import { type int, newReals, type Reals, type real } from "../sparse/portable/platform.js";

/** Signs of ill-posedness, as bits. */
export enum Sign {
  PrimalDiverges = 1,
  DualDiverges = 2,
  NeitherSolutionNorRay = 4,
  RayIsNoise = 8,
  OnlyDualIsDecided = 16,
}

/** Iterates diverge if they are large, and grow by `GROWTH` while the error falls by `WINDOW`. */
const LARGE: real = 100;
const GROWTH: real = 5;
const WINDOW: real = 1000;
/** τ and κ both vanish if they are below this share of the iterate. */
const VANISHING: real = 1e-4;
/** Beyond this many iterations, only the latest is added. */
const CAPACITY: int = 500;

/** The sizes of the iterates, from which signs of ill-posedness are read. */
export class SizeHistory {
  private readonly errors: Reals = newReals(CAPACITY);
  private readonly primalSizes: Reals = newReals(CAPACITY);
  private readonly dualSizes: Reals = newReals(CAPACITY);
  private last: int = -1;

  constructor(
    private readonly point: Point,
    private readonly residuals: Residuals,
  ) {}

  record(error: real): void {
    if (this.last < CAPACITY - 1) this.last++;
    this.errors[this.last] = error;
    this.primalSizes[this.last] = this.residuals.xNorm / this.point.tau;
    this.dualSizes[this.last] = this.residuals.zNorm / this.point.tau;
  }

  /** Looks at the approach to the best iterate if that came close, and otherwise at the whole run. */
  signs(settled: boolean): int {
    let to = 0;
    for (let k = 1; k <= this.last; k++) if (this.errors[k] < this.errors[to]) to = k;
    let from = to;
    while (from > 0 && this.errors[from] < WINDOW * this.errors[to]) from--;
    if (this.errors[to] > 1 / WINDOW) {
      from = 0;
      to = this.last;
    }
    let signs = 0;
    if (diverges(this.primalSizes, from, to)) signs |= Sign.PrimalDiverges;
    if (diverges(this.dualSizes, from, to)) signs |= Sign.DualDiverges;
    const size = Math.max(this.residuals.xNorm, this.residuals.zNorm);
    if (!settled && Math.max(this.point.tau, this.point.kappa) < VANISHING * size) signs |= Sign.NeitherSolutionNorRay;
    return signs;
  }
}

function diverges(sizes: Reals, from: int, to: int): boolean {
  return to > from + 1 && sizes[to] > Math.max(LARGE, GROWTH * sizes[from]);
}
