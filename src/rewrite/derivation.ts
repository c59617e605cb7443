import { ConesmithError } from "../exact/errors.js";
import { type Model, variablesOf } from "../model/model.js";
import type { Data, Point } from "../model/values.js";
import type { Form, MapSetting, Plan, Rewrite, Rule, RuleOptions } from "./rule.js";

export interface Step extends Rewrite {
  readonly rule: Rule;
}

export interface Derivation {
  readonly title: string;
  readonly source: Model;
  readonly steps: readonly Step[];
  /** The last step's model, or the source if no rule applied. */
  readonly model: Model;
}

/** Simplifications of one round enable those of the next, and a few rounds reach all that a textbook makes. */
const MOST_ROUNDS = 8;

export function startDerivation(model: Model, title = "Derivation"): Derivation {
  return { title, source: model, steps: [], model };
}

function attempt(derivation: Derivation, rule: Rule, options: RuleOptions): Derivation | undefined {
  const rewrite = rule.rewrite(derivation.model, options);
  return rewrite && { ...derivation, steps: [...derivation.steps, { ...rewrite, rule }], model: rewrite.model };
}

/** Applies one rule to a model, or to the result of a derivation so far. It is an error if its guard fails. */
export function applyRule(start: Model | Derivation, rule: Rule, options: RuleOptions = {}): Derivation {
  const next = attempt("steps" in start ? start : startDerivation(start), rule, options);
  if (next) return next;
  throw new ConesmithError("not-applicable", `the rule ${rule.name} does not apply`, {
    remedy: `It applies where: ${rule.guard}`,
  });
}

function follow(start: Derivation, plan: Plan, options: RuleOptions): Derivation {
  let derivation = start;
  for (const stage of plan) {
    const rules: readonly Rule[] = "rewrite" in stage ? [stage] : stage;
    for (let round = 0; round < ("rewrite" in stage ? 1 : MOST_ROUNDS); round++) {
      const before = derivation;
      for (const rule of rules) derivation = attempt(derivation, rule, options) ?? derivation;
      if (derivation === before) break;
    }
  }
  return derivation;
}

/** The user's own variables, and multipliers that the user named, are never eliminated. */
export function deriveForm(model: Model, form: Form, options: RuleOptions = {}): Derivation {
  const own = [...variablesOf(model).map(({ name }) => name), ...Object.values(options.multipliers ?? {})];
  const settings = { ...options, keep: options.keep ?? new Set(own) };
  const start = startDerivation(model, form.title);
  try {
    return follow(start, form.plan, settings);
  } catch (error) {
    if (form.otherwise && error instanceof ConesmithError && error.code === "not-applicable")
      return follow(start, form.otherwise, settings);
    throw error;
  }
}

export interface MapOptions extends Partial<Omit<MapSetting, "data">> {
  /** Positions in the derivation: 0 is the source, and k is the model after k steps. */
  readonly from: number;
  readonly to: number;
}

/** Carries a point from one model of a derivation to another, in either direction. It is exact by default. */
export function mapPoint(derivation: Derivation, point: Point, data: Data, options: MapOptions): Point {
  const { from, to, precision = "exact", psdTolerance } = options;
  const { steps } = derivation;
  if (![from, to].every((position) => Number.isInteger(position) && position >= 0 && position <= steps.length)) {
    throw new ConesmithError("usage", `there is no map from position ${from} to position ${to}`, {
      remedy: `Use whole numbers from 0 to ${steps.length}.`,
    });
  }
  const maps =
    from <= to
      ? steps.slice(from, to).map((step) => step.forward)
      : steps
          .slice(to, from)
          .map((step) => step.backward)
          .reverse();
  return maps.reduce((mapped, map) => map(mapped, { data, precision, psdTolerance }), point);
}
