// Compares a claim, by algebra, with every problem that the rules derive.
import { derive, FORMS, type FormName } from "../../../rules/index.js";
import { dropSlack } from "../../../rules/simplify/drop-slack.js";
import { NO_AXES } from "../../algebra/normal/indices.js";
import { toExpr } from "../../algebra/normal/to-expr.js";
import { printExpr, printModel } from "../../language/print.js";
import { type Model, variablesOf } from "../../model/model.js";
import { applyRule, type Step } from "../../rewrite/derivation.js";
import { type Effort, faultsOf, type Match, matchProblems } from "../algebra/match.js";
import { type Problem, readProblem, senseOf } from "../algebra/problem.js";
import { ifPossible } from "../verdict.js";

export interface Derived {
  /** The form on the way to which it arises. */
  readonly form: string;
  readonly model: Model;
}

/** A variable of the claim is `scale` times a variable of the derived model. */
export interface Correspondence {
  readonly claimed: string;
  readonly derived: string;
  readonly scale: string;
  readonly transposed: boolean;
}

export interface Likeness extends Derived, Omit<Match, "pairings"> {
  readonly variables: readonly Correspondence[];
  readonly senseDiffers: boolean;
}

/** Keeps the claim's variables apart from those of derived models. No name can hold it. */
const CLAIM_MARK = "@";
const SUBSTITUTIONS_FOR_PROOF = 500;
const SUBSTITUTIONS_FOR_DIFFERENCES = 60;
/** Constraints are compared in pairs, so longer models are left to the instances. */
const MOST_CONSTRAINTS = 60;

/** The Lagrange dual keeps the multipliers of bounds, which textbooks drop as slacks. */
function stepsTo(form: FormName, source: Model): readonly Step[] {
  const derivation = derive(source, form);
  return ((form === "lagrange-dual" && ifPossible(() => applyRule(derivation, dropSlack))) || derivation).steps;
}

/** The duals, or else the source and the forms with its value. Finished forms come before the steps to them. */
function deriveAll(source: Model, duals: boolean): Derived[] {
  const names = FORMS.map(({ name }) => name).filter((name) => name !== "kkt" && name.endsWith("dual") === duals);
  const chains = (source.constraints.length > MOST_CONSTRAINTS ? [] : names).map((form) => {
    const steps = ifPossible(() => stepsTo(form, source)) ?? [];
    const first = duals ? steps.findIndex(({ rule }) => rule.keeps === "bound") : 0;
    return (first < 0 ? [] : steps.slice(first)).map(({ model }): Derived => ({ form, model })).reverse();
  });
  const own = duals ? [] : [{ form: "as written", model: source }];
  const all = [...own, ...chains.flatMap((chain) => chain.slice(0, 1)), ...chains.flatMap((chain) => chain.slice(1))];
  const texts = all.map(({ model }) => printModel(model));
  return all.filter((_, k) => texts.indexOf(texts[k]) === k);
}

const known = [new WeakMap<Model, Derived[]>(), new WeakMap<Model, Derived[]>()];

export function derivedModels(source: Model, duals: boolean): readonly Derived[] {
  const cache = known[Number(duals)];
  const models = cache.get(source) ?? deriveAll(source, duals);
  cache.set(source, models);
  return models;
}

function describe(derived: Derived, { pairings, ...differences }: Match, claim: Problem): Likeness {
  const variables = pairings.map(({ field, to, scale, transposed }) => ({
    claimed: field.name.slice(CLAIM_MARK.length),
    derived: to,
    scale: printExpr(toExpr(scale, NO_AXES, claim.context)),
    transposed,
  }));
  return { ...derived, ...differences, variables, senseDiffers: senseOf(derived.model) !== claim.sense };
}

/** The derived model that the claim is closest to, if they differ in at most `allowed` parts besides the sense. */
export function closestTo(
  claim: Model,
  host: Model,
  candidates: readonly Derived[],
  allowed: number,
): Likeness | undefined {
  if (claim.constraints.length > MOST_CONSTRAINTS) return undefined;
  const problem = ifPossible(() => readProblem(claim, host, CLAIM_MARK));
  let best: Likeness | undefined;
  let limit = allowed;
  const count = (model: Model): number => variablesOf(model).length;
  for (const derived of candidates.filter(({ model }) => count(model) === count(claim))) {
    const effort: Effort = { left: allowed === 0 ? SUBSTITUTIONS_FOR_PROOF : SUBSTITUTIONS_FOR_DIFFERENCES };
    const match = problem && ifPossible(() => matchProblems(problem, readProblem(derived.model, host), limit, effort));
    if (!problem || !match) continue;
    [best, limit] = [describe(derived, match, problem), faultsOf(match) - 1];
    if (limit <= 0) break;
  }
  return best;
}
