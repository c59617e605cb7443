// Solving through rules: a derived form is solved, and the solution is carried back along the derivation.
import { SOLVABLE } from "../../rules/index.js";
import { ConesmithError } from "../exact/errors.js";
import { boundLabel, type Model, multiplierKey, variablesOf } from "../model/model.js";
import type { Data, Point } from "../model/values.js";
import { type Derivation, deriveForm, mapPoint, startDerivation } from "../rewrite/derivation.js";
import { dualsOf } from "../solve/recover.js";
import { type Solution, type SolveOptions, solve as solveConvex } from "../solve/solve.js";
import { exactObjection } from "./objection.js";

type Answer = Pick<Solution, "variables" | "duals">;

function answerAt(model: Model, point: Point<number>): Answer {
  const names = variablesOf(model).map(({ name }) => name);
  const labels = [...model.constraints.map(({ label }) => label), ...names.map(boundLabel)];
  const known = labels.filter((label) => Object.hasOwn(point, multiplierKey(label)));
  return {
    variables: Object.fromEntries(names.map((name) => [name, point[name]])),
    duals: dualsOf(
      model,
      known.map((label) => [label, point[multiplierKey(label)]]),
    ),
  };
}

function carry(
  derivation: Derivation,
  point: Point<number>,
  data: Data,
  [from, to]: readonly number[],
  options: SolveOptions,
): Point<number> {
  return mapPoint(derivation, point, data, {
    from,
    to,
    precision: "float",
    psdTolerance: options.psdTolerance,
  }) as Point<number>;
}

const convexForms = new WeakMap<Model, Derivation>();

function convexForm(model: Model): Derivation {
  try {
    const derivation = convexForms.get(model) ?? deriveForm(model, SOLVABLE);
    convexForms.set(model, derivation);
    return derivation;
  } catch (error) {
    if (error instanceof ConesmithError) return startDerivation(model);
    throw error;
  }
}

/** Solves a convex model, or one of the forms `hyperbolic` and `lagrange-dual` through the form that it maps to. */
export function solve(model: Model, data: Data = {}, options: SolveOptions = {}): Solution {
  try {
    return solveConvex(model, data, options, exactObjection(model, data));
  } catch (error) {
    const derivation = error instanceof ConesmithError && error.code === "not-convex" ? convexForm(model) : undefined;
    if (!derivation?.steps.length) throw error;
    const solution = solveConvex(derivation.model, data, options, exactObjection(derivation.model, data));
    const isSolved = solution.status === "optimal";
    const point = isSolved ? carry(derivation, solution.point, data, [derivation.steps.length, 0], options) : {};
    return {
      ...solution,
      ...(isSolved ? answerAt(model, point) : { variables: {}, duals: {} }),
      ray: undefined,
      point,
    };
  }
}

export interface PreparedModel {
  /** Values in `data` replace those that the model was prepared with. */
  solve(data?: Data, options?: SolveOptions): Solution;
}

/** A model to solve many times. It keeps `data`, so that each solve need give only the parameters that change. */
export function prepare(model: Model, data: Data = {}, options: SolveOptions = {}): PreparedModel {
  return { solve: (changes = {}, own = {}) => solve(model, { ...data, ...changes }, { ...options, ...own }) };
}

export interface DerivedSolution
  extends Pick<Solution, "status" | "objective" | "iterations" | "seconds" | "warnings" | "illPosed"> {
  /** The variables of the derived model. Like `source`, it is there only if the status, which is the derived model's, is `optimal`. */
  readonly derived?: Point<number>;
  /** The solution as the source's variables and the multipliers of the source's constraints. */
  readonly source?: Answer & Pick<Solution, "point">;
}

/** Solves the result of a derivation for some data. One derivation serves any number of instances. */
export function solveDerivation(derivation: Derivation, data: Data = {}, options: SolveOptions = {}): DerivedSolution {
  const { steps, source } = derivation;
  const hidden = steps.findIndex((step) => step.rule.hidesCones);
  const position = hidden < 0 ? steps.length : hidden;
  const solution = solve(position === 0 ? source : steps[position - 1].model, data, options);
  const { status, objective, iterations, seconds, warnings, illPosed } = solution;
  const summary = { status, objective, iterations, seconds, warnings, illPosed };
  if (status !== "optimal") return summary;
  const point = carry(derivation, solution.point, data, [position, 0], options);
  const derived = carry(derivation, solution.variables, data, [position, steps.length], options);
  return { ...summary, derived, source: { ...answerAt(source, point), point } };
}
