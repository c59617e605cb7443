// A floating-point solution as a short report.

import type { Point } from "../../model/values.js";
import type { Block } from "../../rewrite/document.js";
import { paragraph } from "../../rewrite/document.js";
import { showNumber, showValue } from "../../solve/report.js";
import type { Solution } from "../../solve/solve.js";

const MOST_ROWS = 40;

function table(header: readonly string[], values: Point<number> = {}): Block[] {
  const all = Object.entries(values);
  const rows = all.slice(0, MOST_ROWS).map(([name, value]) => [name, showValue(value, "")]);
  if (all.length > MOST_ROWS) rows.push(["…", `${all.length - MOST_ROWS} more`]);
  return rows.length > 0 ? [{ kind: "table", header, rows }] : [];
}

function headline({ status, objective }: Solution): string {
  const doubt = `Its best point, of value ${showNumber(objective)}, may be far off.`;
  return {
    optimal: `The solver finds the optimal value ${showNumber(objective)}.`,
    infeasible: "The solver finds the problem infeasible.",
    unbounded: "The solver finds the problem unbounded.",
    inaccurate: `The solver could not reach its tolerance. ${doubt}`,
    limit: `The solver ran out of iterations. ${doubt}`,
  }[status];
}

export function describeSolution(solution: Solution): Block[] {
  const { variables, duals, ray, warnings, illPosed } = solution;
  const caution = `The problem may be ill-posed: ${illPosed.join("; ")}. Trust the diagnosis over these numbers.`;
  return [
    paragraph(headline(solution)),
    ...(illPosed.length > 0 ? [paragraph(caution)] : []),
    ...warnings.map((warning) => paragraph(`Warning: ${warning}.`)),
    ...table(["variable", "value"], variables),
    ...table(["constraint", "multiplier"], duals),
    ...table(["constraint", "weight in a contradiction"], ray?.duals),
    ...table(["variable", "improving direction"], ray?.variables),
  ];
}
