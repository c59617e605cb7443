// A solution as JSON and as text.
import type { Nested, Point } from "../model/values.js";
import type { Iteration, SolveStatus } from "../solver/types.js";
import type { Solution } from "./solve.js";

/** The fields of `solve --json`. */
export type SolutionReport = Omit<Solution, "point">;

export function reportOf(solution: Solution): SolutionReport {
  const { version, status, objective, variables, duals, iterations, seconds, residuals, ray, warnings, illPosed } =
    solution;
  return { version, status, objective, variables, duals, iterations, seconds, residuals, ray, warnings, illPosed };
}

const MEANINGS: Record<SolveStatus, string> = {
  optimal: "optimal",
  infeasible: "infeasible (no point satisfies the constraints)",
  unbounded: "unbounded (the objective improves without end)",
  inaccurate: "inaccurate (the solver could not reach the tolerance; this is its best point, and may be far off)",
  limit: "limit (the solver ran out of iterations or time; this is its best point, and may be far off)",
};

const SHOWN_ENTRIES = 12;
const SHOWN_NAMES = 40;
/** Values are good to about this many digits at the default tolerance. */
const DIGITS = 7;

export function showNumber(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "undefined" : value > 0 ? "+inf" : "-inf";
  const rounded = Number(value.toPrecision(DIGITS));
  return rounded !== 0 && Math.abs(rounded) < 1e-5 ? Number(value.toPrecision(3)).toExponential() : `${rounded}`;
}

export function showValue(value: Nested<number>, indent: string): string {
  if (typeof value === "number") return showNumber(value);
  const shown = value.slice(0, SHOWN_ENTRIES).map((part) => showValue(part, `${indent} `));
  if (value.length > SHOWN_ENTRIES) shown.push(`... ${value.length - SHOWN_ENTRIES} more`);
  return `[${shown.join(typeof value[0] === "number" ? ", " : `,\n${indent} `)}]`;
}

function section(title: string, values: Point<number> = {}): string[] {
  const all = Object.entries(values);
  if (all.length === 0) return [];
  const shown = all.slice(0, SHOWN_NAMES);
  const width = Math.max(...shown.map(([name]) => name.length));
  const lines = shown.map(([name, value]) => `  ${name.padEnd(width)} = ${showValue(value, " ".repeat(width + 5))}`);
  const rest = all.length > shown.length ? [`  ... ${all.length - shown.length} more; --json prints all`] : [];
  return ["", `${title}:`, ...lines, ...rest];
}

function advice({ status, illPosed }: SolutionReport): string[] {
  const remedy = "`conesmith certify` decides feasibility, the optimal value and its attainment exactly.";
  if (illPosed.length > 0) return ["", `The problem may be ill-posed: ${illPosed.join("; ")}.`, remedy];
  return status === "inaccurate" ? ["", "The problem may be ill-posed or badly scaled.", remedy] : [];
}

export function formatSolution(report: SolutionReport): string {
  const { status, objective, variables, duals, iterations, seconds, residuals, ray } = report;
  const errors = Object.entries(residuals).map(([name, value]) => `${name} ${value.toExponential(1)}`);
  const lines = [
    `status: ${MEANINGS[status]}`,
    `objective: ${showNumber(objective)}`,
    ...section(status === "unbounded" ? "a feasible point" : "variables", variables),
    ...section("duals", duals),
    ...section("multipliers that combine the constraints into a contradiction", ray?.duals),
    ...section("a direction along which the objective improves", ray?.variables),
    "",
    `${iterations} iteration${iterations === 1 ? "" : "s"} in ${seconds.toFixed(3)} s`,
    ...(ray ? [] : [`relative residuals: ${errors.join(", ")}`]),
    ...advice(report),
  ];
  return `${lines.join("\n")}\n`;
}

export function formatProgress({
  iteration,
  primalObjective,
  primalResidual,
  dualResidual,
  gap,
  seconds,
}: Iteration): string {
  const [residual, relativeGap] = [Math.max(primalResidual, dualResidual), gap].map((value) => value.toExponential(1));
  return `iteration ${iteration}  objective ${showNumber(primalObjective)}  residual ${residual}  gap ${relativeGap}  ${seconds.toFixed(1)} s`;
}
