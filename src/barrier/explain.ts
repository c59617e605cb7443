import type { Block, Document } from "../rewrite/document.js";
import { paragraph } from "../rewrite/document.js";
import type { BarrierRatios, BarrierResult, BarrierViolation } from "./check.js";

const short = (value: number): string => `${Number(value.toPrecision(6))}`;

function supported(ratios: BarrierRatios, { points, parameter }: BarrierResult): Block[] {
  const rows = [
    ["self-concordance", "|F'''| / (2 F''^(3/2))", short(ratios.selfConcordance), "1"],
    ["parameter", "F'^2 / F''", short(ratios.parameter), short(parameter)],
    ["growth at the boundary", "1 / local distance to it", short(ratios.boundary), "1"],
  ];
  return [
    paragraph(`At ${points} points the function was finite and convex, and no ratio passed its bound.`),
    { kind: "table", header: ["Property", "Ratio", "Worst found", "Bound"], rows },
    paragraph("This is the outcome of a search, not a proof."),
  ];
}

function fault({ property, derivatives = [] }: BarrierViolation, claimed: number): string {
  const [first, second, third] = derivatives;
  switch (property) {
    case "finite":
      return "The function is not defined at this point.";
    case "convex-domain":
      return "The domain is not convex: one step in this direction ends inside it, but half a step ends outside.";
    case "convexity":
      return `The function is not convex: in this direction F'' = ${short(second)}.`;
    case "self-concordance":
      return `The function is not self-concordant: in this direction F'' = ${short(second)} and F''' = ${short(third)}, so |F'''| > 2 F''^(3/2).`;
    case "parameter":
      return `The parameter is not ${short(claimed)}: in this direction F' = ${short(first)} and F'' = ${short(second)}, so F'^2 > ${short(claimed)} F''.`;
    case "boundary":
      return `The function is no self-concordant barrier for this domain: one step in this direction leaves the domain, though F'' = ${short(second)} is below 1.`;
  }
}

function refuted(violation: BarrierViolation, { parameter }: BarrierResult): Block[] {
  const { point, direction, arithmetic = "exact or interval" } = violation;
  const columns = violation.property === "finite" ? 2 : 3;
  const rows = Object.keys(point).map((name) => [name, point[name], direction[name]].slice(0, columns));
  return [
    paragraph(fault(violation, parameter)),
    { kind: "table", header: ["Variable", "Point", "Direction"].slice(0, columns), rows },
    paragraph(`The point is proved to lie inside the domain, and the fault is confirmed in ${arithmetic} arithmetic.`),
  ];
}

function findings(result: BarrierResult): Block[] {
  if (result.verdict === "undecided") return [paragraph(result.reason)];
  return result.verdict === "refuted" ? refuted(result.violation, result) : supported(result.ratios, result);
}

export function explainBarrier(result: BarrierResult): Document {
  const title = `Self-concordant barrier with parameter ${short(result.parameter)}: ${result.verdict}`;
  return { title, sections: [{ symbols: [], blocks: findings(result) }] };
}
