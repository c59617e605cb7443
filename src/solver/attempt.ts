import { InteriorPoint } from "./interior-point.js";
import { arrange } from "./prepare/arrange.js";
import { balance, guessTilts, mismatch, observeTilts } from "./prepare/balance.js";
import { type Equilibration, equilibrate } from "./prepare/equilibrate.js";
import { splitNorms } from "./prepare/split-norms.js";
import { presolve } from "./presolve/presolve.js";
import { type Problem, Stage } from "./problem.js";
import { newReals, type Reals, type real } from "./sparse/portable/platform.js";
import { Termination } from "./termination/termination.js";
import { Verdict } from "./termination/verdict.js";

/** Tilts that are wrong by this factor are a reason to try again. */
const FAR_TILT: real = 1e3;

/** How one attempt differs from another. */
export class Strategy {
  constructor(
    readonly presolve: boolean,
    readonly unitStart: boolean,
    /** The first shift of the diagonal. */
    readonly regularisation: real,
    /** The greatest share of the way to the boundary that a step takes. */
    readonly boldness: real,
  ) {}
}

/** One run of the method on a prepared copy of the problem. */
export class Attempt {
  readonly method: InteriorPoint;
  readonly termination: Termination;
  private readonly reduced: Stage;
  private readonly scaled: Equilibration;
  private readonly tilts: Reals;

  /** `knownTilts` are those of an earlier attempt, or empty. */
  constructor(
    private readonly given: Problem,
    strategy: Strategy,
    tolerance: real,
    knownTilts: Reals,
  ) {
    const split = splitNorms(new Stage(given));
    const reduced = strategy.presolve ? presolve(split) : split;
    const tilts = knownTilts.length > 0 ? knownTilts : guessTilts(reduced.problem);
    const scaled = equilibrate(arrange(balance(reduced, tilts)));
    const method = new InteriorPoint(scaled.problem, strategy.unitStart, strategy.regularisation, strategy.boldness);
    this.method = method;
    this.termination = new Termination(scaled, method.point, method.residuals, tolerance);
    this.reduced = reduced;
    this.scaled = scaled;
    this.tilts = tilts;
  }

  conclude(): Verdict {
    return new Verdict(this.given, this.scaled, this.termination);
  }

  /** The tilts of the last iterate if they are far from those assumed, and otherwise nothing. */
  betterTilts(): Reals {
    const last = this.scaled.restoreTo(this.reduced, this.method.point);
    const observed = observeTilts(this.reduced.problem.cones, last);
    return mismatch(observed, this.tilts) > FAR_TILT ? observed : newReals(0);
  }
}
