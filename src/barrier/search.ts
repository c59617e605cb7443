// The search for violations, in doubles. It only proposes: `confirm.ts` decides.
import type { Random } from "../exact/random.js";
import { distanceToBoundary, findInside, isInside, moved, scaled, type Vector } from "./domain.js";
import { DOUBLES } from "./operations.js";
import { type Candidate, type Frame, frameAt, type LocalProperty, probe, randomDirection } from "./probe.js";
import { type BarrierProblem, type Evaluator, evaluatorOf } from "./problem.js";
import { resolutionTest } from "./resolution.js";

export interface Findings {
  /** The points at which the derivatives were examined. */
  readonly points: number;
  /** In the order found, so those at plain, central points come first. */
  readonly candidates: readonly Candidate[];
}

const STARTS = 12;
/** A walk takes this many steps that land anywhere on their chord, and as many again that run to its end. */
const STEPS = 4;
const CLIMBED = ["self-concordance", "parameter", "boundary"] as const;
const CLIMBS = 3;

class Search {
  readonly candidates: Candidate[] = [];
  points = 0;

  readonly f: Evaluator<number>;
  private readonly isResolved: (point: Vector) => boolean;

  constructor(
    problem: BarrierProblem,
    private readonly random: Random,
  ) {
    this.f = evaluatorOf(problem, DOUBLES);
    this.isResolved = resolutionTest(problem);
  }

  private visit(point: Vector): Frame | undefined {
    if (!isInside(this.f, point) || !this.isResolved(point)) return undefined;
    if (!Number.isFinite(this.f.value(point))) {
      this.candidates.push({ property: "finite", ratio: Infinity, point, direction: scaled(0, point) });
      return undefined;
    }
    const frame = frameAt(this.f, point);
    if (!frame) return undefined;
    this.points++;
    this.record("convexity", frame);
    return frame;
  }

  private record(property: LocalProperty, frame: Frame, hint?: Vector): Candidate {
    const candidate = probe(property, this.f, frame, this.random, hint);
    if (candidate.ratio > 0) this.candidates.push(candidate);
    return candidate;
  }

  private checkMidpoint(point: Vector, other: Vector): void {
    const direction = moved(other, -1, point);
    if (isInside(this.f, moved(point, 0.5, direction))) return;
    this.candidates.push({ property: "convex-domain", ratio: Infinity, point, direction });
  }

  /** Hit and run: a point on the chord through the frame's point, in a random direction or along one variable. */
  private hop(frame: Frame, isToBoundary: boolean): Vector {
    const { f, random } = this;
    const kept = random.uniform() < 0.3 ? this.random.pick([...frame.point.keys()]) : undefined;
    const h = randomDirection(frame, random).map((entry, i) => (kept === undefined || i === kept ? entry : 0));
    const distance = distanceToBoundary(f, frame.point, h);
    if (distance === Infinity) return moved(frame.point, 10 ** ((isToBoundary ? 4 : 1) * random.uniform()), h);
    return moved(frame.point, distance * (isToBoundary ? 1 - 10 ** (-4 * random.uniform()) : random.uniform()), h);
  }

  /** Walks that start at earlier central points, wander, and then press towards faces and corners. */
  sample(starts: readonly Vector[], count: number): void {
    const central = starts.flatMap((start) => this.visit(start) ?? []);
    const seen = [...starts];
    for (const frame of central) for (const property of CLIMBED) this.record(property, frame);
    for (let walk = 0; walk < count / (2 * STEPS) && central.length > 0; walk++) {
      let frame = this.random.pick(central);
      for (let step = 0; step < 2 * STEPS; step++) {
        const next = this.visit(this.hop(frame, step >= STEPS));
        if (!next) continue;
        frame = next;
        for (const property of CLIMBED) this.record(property, frame);
        this.checkMidpoint(frame.point, this.random.pick(seen));
        seen.push(frame.point);
        if (step === walk % STEPS) central.push(frame);
      }
    }
  }

  /** Random ascent of one ratio, which repeats a move for as long as it gains. */
  climb(property: LocalProperty, start: Candidate, count: number): void {
    let best = start;
    let frame = frameAt(this.f, start.point);
    let move: Vector | undefined;
    for (let step = 0; frame && step < count; step++) {
      move ??= scaled(10 ** (0.5 - 2 * this.random.uniform()), randomDirection(frame, this.random));
      const reach = Math.min(1, 0.9 * distanceToBoundary(this.f, best.point, move));
      const next = this.visit(moved(best.point, reach, move));
      const candidate = next && this.record(property, next, best.direction);
      if (candidate && candidate.ratio > best.ratio) [best, frame, move] = [candidate, next, scaled(2 * reach, move)];
      else move = undefined;
    }
  }
}

/** The candidates for one property, the largest ratio first. */
export function worstFirst(candidates: readonly Candidate[], property: Candidate["property"]): Candidate[] {
  return candidates.filter((candidate) => candidate.property === property).sort((a, b) => b.ratio - a.ratio || 0);
}

/** Spends half of the samples on walks through the domain, and half on climbing from the worst points met. */
export function search(problem: BarrierProblem, samples: number, random: Random): Findings {
  const state = new Search(problem, random);
  const starts = Array.from({ length: STARTS }).flatMap(() => {
    const start = findInside(state.f, problem.variables.length, random);
    return start ? [start] : [];
  });
  state.sample(starts, samples / 2);
  for (const property of CLIMBED) {
    for (const start of worstFirst(state.candidates, property).slice(0, CLIMBS)) {
      state.climb(property, start, samples / (2 * CLIMBS * CLIMBED.length));
    }
  }
  return state;
}
