// Solving a model in floating point: instantiate, lower, solve, check on the model as written, and map back.
import { type Lowered, lower } from "../conic/lower.js";
import type { ConicProgram } from "../conic/program.js";
import { ConesmithError } from "../exact/errors.js";
import { type Instance, instantiate } from "../model/instance.js";
import type { Model } from "../model/model.js";
import type { Data, Point } from "../model/values.js";
import { solveWithPaperBarrier } from "../solver/barrier/solve.js";
import { solveConic } from "../solver/solve.js";
import type { ConicSolution, Iteration, SolverOptions, SolveStatus } from "../solver/types.js";
import { type Audit, audit } from "./audit.js";
import { Recovery } from "./recover.js";

export const METHODS = ["primal-dual", "paper-barrier"] as const;

export interface SolveOptions extends SolverOptions {
  /** How far from psd a matrix from data may be, relative to its largest diagonal entry. The default is 1e-9. */
  readonly psdTolerance?: number;
  readonly method?: (typeof METHODS)[number];
}

export interface Solution {
  /** Of the JSON format. */
  readonly version: 1;
  readonly status: SolveStatus;
  /** Infinite, and null in JSON, if the problem is infeasible or unbounded. */
  readonly objective: number;
  /** Empty if the problem is infeasible. */
  readonly variables: Point<number>;
  /** By label, and under `x>=0` for a declared bound. Empty if the problem is infeasible or unbounded. */
  readonly duals: Point<number>;
  readonly iterations: number;
  /** In the solver. */
  readonly seconds: number;
  /** Relative. `model` is the largest violation of a constraint as written; the others are the solver's. */
  readonly residuals: { readonly primal: number; readonly dual: number; readonly gap: number; readonly model: number };
  /** Multipliers that combine the constraints into a contradiction, or a direction that improves without end. */
  readonly ray?: { readonly duals?: Point<number>; readonly variables?: Point<number> };
  readonly warnings: readonly string[];
  /** Signs that the problem is ill-posed, which `certify` can decide. */
  readonly illPosed: readonly string[];
  /** The variables and the multipliers of the problem as a minimisation, under `multiplierKey` and `partKey`. */
  readonly point: Point<number>;
}

const DEFAULT_TOLERANCE = 1e-8;

function checkOptions({ tolerance, maxIterations, timeLimit, psdTolerance, method }: SolveOptions): void {
  const rules: [name: string, value: unknown, isValid: boolean, remedy: string][] = [
    ["tolerance", tolerance, Number(tolerance) > 0 && Number(tolerance) < 1, "a number between 0 and 1"],
    ["iteration limit", maxIterations, Number.isInteger(maxIterations) && Number(maxIterations) >= 0, "a whole number"],
    ["time limit", timeLimit, Number(timeLimit) >= 0, "a number of seconds"],
    [
      "psd tolerance",
      psdTolerance,
      Number(psdTolerance) >= 0 && Number(psdTolerance) < 1,
      "a number from 0 to below 1",
    ],
    ["method", method, METHODS.some((known) => known === method), METHODS.join(" or ")],
  ];
  for (const [name, value, isValid, remedy] of rules) {
    if (value !== undefined && !isValid)
      throw new ConesmithError("usage", `the ${name} cannot be ${value}`, { remedy: `Give ${remedy}.` });
  }
}

const signOf = ({ objective }: Model): number => (objective?.sense === "maximize" ? -1 : 1);

interface Outcome {
  readonly conic: ConicSolution;
  readonly audit?: Audit;
  /** Why the solver's claim does not hold for the model as written. */
  readonly fault?: string;
}

function runSolver(instance: Instance, lowered: Lowered, options: SolveOptions, tolerance: number): Outcome {
  const sign = signOf(instance.model);
  const { onIteration, method } = options;
  const report = (step: Iteration): unknown =>
    onIteration?.({ ...step, primalObjective: sign * step.primalObjective, dualObjective: sign * step.dualObjective });
  const solver = method === "paper-barrier" ? solveWithPaperBarrier : solveConic;
  const conic = solver(lowered.program, { ...options, onIteration: onIteration && report });
  if (conic.status === "infeasible") return { conic };
  const checked = audit(instance, lowered.variables, conic.x, sign * conic.objective, tolerance);
  if (conic.status !== "optimal" && conic.status !== "unbounded") return { conic, audit: checked };
  if (checked.broken)
    return { conic, audit: checked, fault: `the solver's point does not satisfy ${checked.broken} as written` };
  const agrees = checked.objectiveAgrees || conic.status === "unbounded";
  return {
    conic,
    audit: checked,
    fault: agrees ? undefined : "the solver's objective is not that of the model at its point",
  };
}

/** A point that fails on the model gets one more try, at a tighter tolerance and within the same limits. */
function settle(instance: Instance, lowered: Lowered, options: SolveOptions): Outcome {
  const { tolerance = DEFAULT_TOLERANCE, maxIterations, timeLimit } = options;
  const first = runSolver(instance, lowered, options, tolerance);
  if (!first.fault) return first;
  const { iterations, seconds } = first.conic;
  const rest = {
    maxIterations: maxIterations && maxIterations - iterations,
    timeLimit: timeLimit && Math.max(0, timeLimit - seconds),
  };
  const second = runSolver(instance, lowered, { ...options, ...rest, tolerance: tolerance / 100 }, tolerance);
  const better = second.conic.status === first.conic.status && !second.fault ? second : first;
  const spent = { iterations: iterations + second.conic.iterations, seconds: seconds + second.conic.seconds };
  return { ...better, conic: { ...better.conic, ...spent } };
}

/** Below this, the multiplier of v = 0 counts as zero. */
const NEGLIGIBLE_MULTIPLIER = 1e-6;

function missingMultipliers({ pinched }: Lowered, { z }: ConicSolution): string[] {
  const active = pinched.filter(({ start, size }) =>
    z.subarray(start, start + size).some((value) => Math.abs(value) > NEGLIGIBLE_MULTIPLIER),
  );
  return [
    ...new Set(active.map(({ label }) => `${label} has no strictly feasible point, so its dual may not be attained`)),
  ];
}

function objectiveOf(model: Model, { conic, audit: checked, fault }: Outcome): number {
  const claimed = signOf(model) * conic.objective + 0;
  if (conic.status === "infeasible" || (conic.status === "unbounded" && !fault)) return claimed;
  return conic.status === "optimal" && !fault ? claimed : (checked?.objective ?? claimed);
}

/** Why a ray should not be believed, if there is a reason. */
export type Objection = (status: "infeasible" | "unbounded", program: ConicProgram) => string | undefined;

function withObjection(
  outcome: Outcome,
  instance: Instance,
  { program, variables }: Lowered,
  objection?: Objection,
): Outcome {
  const { status, illPosed, x } = outcome.conic;
  const reason = !outcome.fault && (status === "infeasible" || status === "unbounded") && objection?.(status, program);
  if (!reason) return outcome;
  return {
    audit: audit(instance, variables, x, Number.NaN, DEFAULT_TOLERANCE),
    conic: {
      ...outcome.conic,
      status: "inaccurate",
      objective: Number.NaN,
      ray: undefined,
      illPosed: [...illPosed, reason],
    },
  };
}

export function solve(model: Model, data: Data = {}, options: SolveOptions = {}, objection?: Objection): Solution {
  checkOptions(options);
  const instance = instantiate(model, data, { precision: "float", psdTolerance: options.psdTolerance });
  const lowered = lower(instance);
  const outcome = withObjection(settle(instance, lowered, options), instance, lowered, objection);
  const { conic, fault } = outcome;
  const status = fault ? "inaccurate" : conic.status;
  const recovery = new Recovery(instance, lowered);
  const hasDuals = conic.status !== "infeasible" && conic.status !== "unbounded";
  const variables = status === "infeasible" ? {} : recovery.variables(conic.x);
  const ray = fault ? undefined : conic.ray;
  let point: Point<number> | undefined;
  return {
    version: 1,
    status,
    objective: objectiveOf(model, outcome),
    variables,
    duals: hasDuals ? recovery.duals(conic, model.objective?.sense ?? "minimize") : {},
    iterations: conic.iterations,
    seconds: conic.seconds,
    residuals: {
      primal: conic.primalResidual,
      dual: conic.dualResidual,
      gap: conic.gap,
      model: outcome.audit?.violation ?? Number.NaN,
    },
    ray:
      ray &&
      (status === "infeasible"
        ? { duals: recovery.duals({ x: conic.x, z: ray }, "minimize") }
        : { variables: recovery.variables(ray) }),
    warnings: [...instance.warnings, ...(fault ? [fault] : [])],
    illPosed: [...conic.illPosed, ...(hasDuals ? missingMultipliers(lowered, conic) : [])],
    // The parts of cones can be far larger than the sparse problem, so they are laid out only when they are wanted.
    get point() {
      point ??= hasDuals ? recovery.point(conic) : variables;
      return point;
    },
  };
}
