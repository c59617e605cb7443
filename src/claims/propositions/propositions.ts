// Propositions 2.1 and 2.2 of Andersen, Roos and Terlaky, on one instance of a convex QCQP.
import { solve } from "../../api/solve.js";
import { type Certification, certify } from "../../certify/certify.js";
import { ConesmithError } from "../../exact/errors.js";
import type { Model } from "../../model/model.js";
import type { Data } from "../../model/values.js";
import type { MapSetting } from "../../rewrite/rule.js";
import type { Solution } from "../../solve/solve.js";
import type { SolveStatus } from "../../solver/types.js";
import { senseOf } from "../algebra/problem.js";
import { ifPossible, orFault } from "../verdict.js";
import { type Certificates, type Conclusion, conclude, type Hypothesis, hypothesesOf } from "./conclusions.js";
import { type Equation, type FormMap, formsOf, type QuadraticForms } from "./forms.js";
import { measure, withinBounds } from "./measure.js";

export interface PropositionsOptions {
  /** With false, no certificate is sought, and nothing is proved. */
  readonly exact?: boolean;
  /** For each of the three certificates, in seconds. The default is 5. */
  readonly timeLimit?: number;
  readonly psdTolerance?: number;
}

interface SolvedForm {
  readonly equation: Equation;
  readonly status: SolveStatus;
  /** Infinite, and null in JSON, if the form is infeasible or unbounded. */
  readonly value: number;
  /** The largest relative violation of a constraint. */
  readonly residual: number;
  /** The distance from the value of (8). */
  readonly gap: number;
}

interface CarriedPoint {
  readonly from: Equation;
  readonly to: Equation;
  /** The value of the point, and that of its image. */
  readonly before: number;
  readonly after: number;
  readonly residual: number;
  /** Whether the image is feasible, with the value that the map promises, to within 1e-5. */
  readonly holds: boolean;
}

export interface PropositionsReport {
  readonly version: 1;
  readonly hypotheses: readonly Hypothesis[];
  /** In floating point, as are the maps. A map is left out if its first form has no feasible point to carry. */
  readonly forms: readonly SolvedForm[];
  readonly maps: readonly CarriedPoint[];
  readonly propositions: readonly Conclusion[];
  readonly certificates: Certificates;
  readonly warnings: readonly string[];
}

const TOLERANCE = 1e-5;
const DEFAULT_SECONDS = 5;

/** The solver's point is feasible, though it need not be optimal. */
const hasPoint = ({ status, residuals }: Solution): boolean =>
  status !== "infeasible" && residuals.model <= TOLERANCE / 10;

function carry(map: FormMap, { models }: QuadraticForms, solution: Solution, setting: MapSetting): CarriedPoint[] {
  const { from, to, improves } = map;
  if (!hasPoint(solution) || Object.keys(solution.variables).length === 0) return [];
  const point = withinBounds(models[from], solution.variables);
  const carried = orFault(() => [
    measure(models[from], point, setting),
    measure(models[to], map.map(point, setting), setting),
  ]);
  const unknown = { value: Number.NaN, residual: Number.NaN };
  const [{ value: before }, { value: after, residual }] =
    carried instanceof ConesmithError ? [unknown, unknown] : carried;
  const gain = ((after - before) * (senseOf(models[to]) === "maximize" ? 1 : -1)) / (1 + Math.abs(before));
  const holds = residual <= TOLERANCE && (improves ? -gain : Math.abs(gain)) <= TOLERANCE;
  return [{ from, to, before, after, residual, holds }];
}

function certificatesFor({ models }: QuadraticForms, data: Data, options: PropositionsOptions): Certificates {
  const { exact = true, timeLimit = DEFAULT_SECONDS } = options;
  if (!(timeLimit > 0))
    throw new ConesmithError("usage", `the time limit cannot be ${timeLimit}`, {
      remedy: "Give a positive number of seconds.",
    });
  const of = (equation: Equation): Certification | undefined =>
    exact ? ifPossible(() => certify(models[equation], data, { timeLimit })) : undefined;
  return { "(8)": of("(8)"), "(10)": of("(10)"), "(19)": of("(19)") };
}

/** Tests the hypotheses, solves the eight forms, and carries their solutions through the maps between them. */
export function checkPropositions(
  model: Model,
  data: Data = {},
  options: PropositionsOptions = {},
): PropositionsReport {
  const derived = formsOf(model);
  const { psdTolerance } = options;
  const equations = Object.keys(derived.models) as Equation[];
  const solutions = Object.fromEntries(
    equations.map((equation) => [equation, solve(derived.models[equation], data, { psdTolerance, tolerance: 1e-9 })]),
  ) as Record<Equation, Solution>;
  const reference = solutions["(8)"].objective;
  const forms = equations.map((equation): SolvedForm => {
    const { status, objective: value, residuals } = solutions[equation];
    const residual = status === "infeasible" ? Number.NaN : residuals.model;
    return { equation, status, value, residual, gap: value === reference ? 0 : Math.abs(value - reference) };
  });
  const setting: MapSetting = { data, precision: "float", psdTolerance };
  const maps = derived.maps.flatMap((map) => carry(map, derived, solutions[map.from], setting));
  const certificates = certificatesFor(derived, data, options);
  const seemsFeasible = (equation: Equation): boolean | null =>
    hasPoint(solutions[equation]) || (solutions[equation].status === "infeasible" ? false : null);
  const hypotheses = hypothesesOf(certificates, seemsFeasible);
  const agree = (...pair: Equation[]): boolean => {
    const [first, second] = pair.map((equation) => solutions[equation].objective);
    return Math.abs(first - second) <= TOLERANCE * (1 + Math.min(Math.abs(first), Math.abs(second)));
  };
  const propositions = conclude(hypotheses, certificates, agree);
  return { version: 1, hypotheses, forms, maps, propositions, certificates, warnings: solutions["(8)"].warnings };
}
