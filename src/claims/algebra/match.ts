// Looks for names, signs and scales of one problem's variables that turn it into another.
import { NO_AXES, within } from "../../algebra/normal/indices.js";
import {
  constant,
  minus,
  negative,
  product,
  reciprocal,
  sum,
  summed,
  UNIT,
  variableNames,
} from "../../algebra/normal/poly.js";
import type { Context, Poly } from "../../algebra/normal/types.js";
import { HALF, TWO } from "../../exact/rational.js";
import { type Definition, type Field, movedTo, polyOfField, rangesOf } from "../../rewrite/field.js";
import { byName, substituteFields } from "../../rewrite/replace.js";
import { canonical } from "./canonical.js";
import { type Condition, distinct, follows, readingsOver, termRatios } from "./conditions.js";
import { jointContext, type Problem } from "./problem.js";

/** `field` is `scale` times the target's variable `to`. */
interface Pairing extends Definition {
  readonly to: string;
  readonly scale: Poly;
  readonly transposed: boolean;
}

export interface Match {
  readonly pairings: readonly Pairing[];
  readonly objectiveDiffers: boolean;
  /** Labels of the constraints that the target does not imply. */
  readonly extra: readonly string[];
  /** Labels of the target's constraints that are not implied. */
  readonly missing: readonly string[];
}

/** The number of substitutions that a search may still try. */
export interface Effort {
  left: number;
}

export const faultsOf = ({ objectiveDiffers, extra, missing }: Match): number =>
  Number(objectiveDiffers) + extra.length + missing.length;

/** The problem after some of its variables are replaced. */
interface Stage extends Pick<Problem, "objective" | "conditions"> {
  readonly pairings: readonly Pairing[];
}

function alignments(field: Field, target: Field): Pairing[] {
  const ranges = rangesOf(target);
  const orders = ranges.length === 2 ? [ranges, ranges.toReversed()] : [ranges];
  return orders.flatMap((family, k) => {
    const poly = movedTo(polyOfField(target), { family, axes: NO_AXES }, field);
    return poly ? [{ field, poly, to: target.name, scale: UNIT, transposed: k > 0 }] : [];
  });
}

const labelsOf = (conditions: readonly Condition[]): string[] => [...new Set(conditions.map(({ label }) => label))];

class Matcher {
  best?: Match;
  private readonly context: Context;
  private readonly own: ReadonlySet<string>;
  private readonly objectives: readonly Poly[];

  constructor(
    private readonly problem: Problem,
    private readonly target: Problem,
    private allowed: number,
    private readonly effort: Effort,
  ) {
    this.context = jointContext(target, problem);
    this.own = new Set(problem.variables.map(({ name }) => name));
    this.objectives = [target.objective, ...this.wolfeObjectives()];
  }

  /** Where an equality g = 0 holds, f ± x'g is f. So a Lagrange dual may keep the whole Lagrangian. */
  private wolfeObjectives(): Poly[] {
    const { objective, conditions, variables } = this.target;
    const equalities = conditions.filter(({ relation }) => relation === "==");
    const pairs = (equalities.length === 1 ? variables : []).flatMap((variable) => {
      const [{ ranges, poly }] = equalities;
      const x = movedTo(polyOfField(variable), variable, { family: ranges, axes: NO_AXES });
      return x ? [summed(ranges, product(x, poly))] : [];
    });
    return pairs.flatMap((pair) =>
      [pair, negative(pair)].map((term) => canonical(sum([objective, term]), this.context)),
    );
  }

  private isSettled(poly: Poly): boolean {
    return ![...variableNames(poly)].some((name) => this.own.has(name));
  }

  private apply(stage: Stage, pairing: Pairing): Stage {
    this.effort.left--;
    const definitions = byName([pairing]);
    const put = (poly: Poly, context: Context): Poly =>
      variableNames(poly).has(pairing.field.name) ? canonical(substituteFields(poly, definitions), context) : poly;
    return {
      pairings: [...stage.pairings, pairing],
      objective: put(stage.objective, this.context),
      conditions: stage.conditions.map((row) => ({ ...row, poly: put(row.poly, within(this.context, row.ranges)) })),
    };
  }

  /** The scales of a variable that would make one of its terms agree, given the terms that are settled. */
  private scalesFor(unscaled: Stage, name: string): Poly[] {
    const suggested = (from: Poly, to: Poly, fixed?: Poly): Poly[] => {
      const ratios = termRatios(from, to, this.context);
      const mine = ratios.filter(({ term }) => variableNames([term]).has(name));
      const anchors = fixed ? [fixed] : ratios.filter((item) => !mine.includes(item)).map(({ ratio }) => ratio);
      return distinct(anchors).flatMap((anchor) => mine.map(({ ratio }) => product(ratio, reciprocal(anchor))));
    };
    const fromRows = unscaled.conditions.flatMap((row) =>
      this.target.conditions.flatMap((other) =>
        readingsOver(row.ranges, other).flatMap((poly) => suggested(row.poly, poly)),
      ),
    );
    const found = [...suggested(unscaled.objective, this.target.objective, UNIT), ...fromRows];
    const scales = found.length > 0 ? [...found, UNIT] : [UNIT, constant(TWO), constant(HALF)];
    return distinct(scales.flatMap((scale) => [scale, negative(scale)]));
  }

  /** The differences among the parts that are settled. They only grow as more variables are replaced. */
  private compare({ pairings, objective, conditions }: Stage): Match {
    const isWhole = pairings.length === this.own.size;
    const placed = new Set(pairings.map(({ to }) => to));
    const agrees = (target: Poly): boolean =>
      minus(objective, target).every((term) => [...variableNames([term])].some((name) => !placed.has(name)));
    const unmatched = (goals: readonly Condition[], premises: readonly Condition[]): string[] =>
      labelsOf(goals.filter((goal) => this.isSettled(goal.poly) && !follows(goal, premises, this.context)));
    return {
      pairings,
      objectiveDiffers: !this.objectives.some(agrees),
      extra: unmatched(conditions, this.target.conditions),
      missing: isWhole ? unmatched(this.target.conditions, conditions) : [],
    };
  }

  search(stage: Stage): void {
    const match = this.compare(stage);
    if (faultsOf(match) > this.allowed) return;
    const field = this.problem.variables.at(stage.pairings.length);
    if (!field) {
      [this.best, this.allowed] = [match, faultsOf(match) - 1];
      return;
    }
    const free = this.target.variables.filter(({ name }) => !stage.pairings.some(({ to }) => to === name));
    for (const plain of free.flatMap((target) => alignments(field, target))) {
      for (const scale of this.isOver() ? [] : this.scalesFor(this.apply(stage, plain), plain.to)) {
        if (!this.isOver()) this.search(this.apply(stage, { ...plain, scale, poly: product(scale, plain.poly) }));
      }
    }
  }

  private isOver(): boolean {
    return this.allowed < 0 || this.effort.left <= 0;
  }
}

/**
 * The change of variables that leaves the fewest differences, if that is at most `allowed`. With none, the two have
 * the same objective on the same feasible set, for all data. The problems must not share a variable's name.
 */
export function matchProblems(problem: Problem, target: Problem, allowed: number, effort: Effort): Match | undefined {
  const fits = (field: Field): boolean => target.variables.some((other) => alignments(field, other).length > 0);
  if (problem.variables.length !== target.variables.length || !problem.variables.every(fits)) return undefined;
  const matcher = new Matcher(problem, target, allowed, effort);
  matcher.search({ ...problem, pairings: [] });
  return matcher.best;
}
