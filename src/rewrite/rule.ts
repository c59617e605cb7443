import type { Model } from "../model/model.js";
import type { Data, Point } from "../model/values.js";
import type { Block } from "./document.js";

/** The instance that a point belongs to. */
export interface MapSetting {
  readonly data: Data;
  readonly precision: "exact" | "float";
  readonly psdTolerance?: number;
}

/** A multiplier that cannot be computed from the point is left out. */
export type PointMap = (point: Point, setting: MapSetting) => Point;

export interface Rewrite {
  readonly model: Model;
  /** From a feasible point of the given model to one of the new model. A dual is reached from the multipliers. */
  readonly forward: PointMap;
  /** From a solution of the new model, multipliers included, to one of the given model. */
  readonly backward: PointMap;
  /** The calculation that leads to the new model, in the symbols of the two models. */
  readonly working?: () => readonly Block[];
}

export interface RuleOptions {
  /** Names for multipliers, by the label of their constraint. */
  readonly multipliers?: Readonly<Record<string, string>>;
  /** Variables that no rule may eliminate. */
  readonly keep?: ReadonlySet<string>;
}

export interface Rule {
  readonly name: string;
  /** When the rule applies. */
  readonly guard: string;
  /** One sentence that says why it is right. */
  readonly reason: string;
  /**
   * `points`: the same feasible points, but for variables that are added or determined. `value`: the same optimal
   * value. `bound`: a bound on the optimal value, which is tight under the condition in `reason`.
   */
  readonly keeps: "points" | "value" | "bound";
  /** It writes cones as functions, whose kinks can hide multipliers. A solver starts from the model before it. */
  readonly hidesCones?: boolean;
  /** A model, as text, that the rule applies to. The docs show it, and the tests check the rule on it. */
  readonly example?: string;
  /** Undefined if the guard fails. It throws if the model has what the rule is for, but cannot be rewritten. */
  rewrite(model: Model, options: RuleOptions): Rewrite | undefined;
}

/** Rules in order, each skipped where its guard fails. An inner list is repeated while any of it applies. */
export type Plan = readonly (Rule | readonly Rule[])[];

export interface Form {
  readonly name: string;
  readonly title: string;
  readonly plan: Plan;
  /** The plan for models on which a rule of the first is `not-applicable`. */
  readonly otherwise?: Plan;
}
