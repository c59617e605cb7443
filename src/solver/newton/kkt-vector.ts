import type { Problem } from "../problem.js";
import { newReals, type Reals, type real } from "../sparse/portable/platform.js";
import { addScaled, dot, setScaled } from "../vectors.js";

/** A right-hand side or a residual of the Newton system. */
export class KktVector {
  readonly x: Reals;
  readonly z: Reals;
  /** The entry for τ, where the system is bordered. Products and norms leave it out. */
  theta: real = 0;

  constructor(problem: Problem) {
    this.x = newReals(problem.q.length);
    this.z = newReals(problem.b.length);
  }

  dot(other: KktVector): real {
    return dot(this.x, other.x) + dot(this.z, other.z);
  }

  norm(): real {
    return Math.sqrt(this.dot(this));
  }

  add(factor: real, other: KktVector): void {
    addScaled(this.x, factor, other.x);
    addScaled(this.z, factor, other.z);
    this.theta += factor * other.theta;
  }

  scale(factor: real): void {
    setScaled(this.x, factor, this.x);
    setScaled(this.z, factor, this.z);
    this.theta *= factor;
  }
}

/** A solution carries H z along, which could not be recomputed as accurately from z. */
export class KktSolution extends KktVector {
  readonly hz: Reals;

  constructor(problem: Problem) {
    super(problem);
    this.hz = newReals(problem.b.length);
  }

  addSolution(factor: real, other: KktSolution): void {
    this.add(factor, other);
    addScaled(this.hz, factor, other.hz);
  }

  override scale(factor: real): void {
    super.scale(factor);
    setScaled(this.hz, factor, this.hz);
  }
}
