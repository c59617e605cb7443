import type { Block, Document } from "../../rewrite/document.js";
import { paragraph } from "../../rewrite/document.js";
import type { Hypothesis } from "./conclusions.js";
import type { Equation } from "./forms.js";
import type { PropositionsReport } from "./propositions.js";

const FORM_NAMES: Readonly<Record<Equation, string>> = {
  "(8)": "the problem",
  "(17)": "hyperbolic",
  "(18)": "lifted-soc",
  "(19)": "soc",
  "(9)": "lagrange-dual",
  "(10)": "reduced-dual",
  "(20)": "soc-dual",
  "(22)": "rotated-dual",
};

function figure(value: number, write: (finite: number) => string): string {
  if (Number.isFinite(value)) return write(value);
  return Number.isNaN(value) ? "-" : value > 0 ? "+inf" : "-inf";
}

const long = (value: number): string => figure(value, (finite) => finite.toPrecision(9));
const short = (value: number): string => figure(value, (finite) => (finite === 0 ? "0" : finite.toExponential(1)));

function hypothesisRow({ statement, holds, certified, needed }: Hypothesis): string[] {
  const answer =
    holds === null ? ["unknown", "-"] : [holds ? "yes" : "no", certified ? "certificate" : "floating point"];
  return [needed ? statement : `${statement} (not needed)`, ...answer];
}

export function explainPropositions({ hypotheses, forms, maps, propositions }: PropositionsReport): Document {
  const formRows = forms.map(({ equation, status, value, residual, gap }) => [
    `${equation} ${FORM_NAMES[equation]}`,
    status,
    long(value),
    short(residual),
    short(gap),
  ]);
  const mapRows = maps.map(({ from, to, before, after, residual, holds }) => [
    `${from} to ${to}`,
    long(before),
    long(after),
    short(residual),
    holds ? "yes" : "no",
  ]);
  const blocks: Block[] = [
    paragraph("Numbers in brackets are those of Andersen, Roos and Terlaky."),
    { kind: "heading", text: "Hypotheses" },
    { kind: "table", header: ["Hypothesis", "Holds", "By"], rows: hypotheses.map(hypothesisRow) },
    { kind: "heading", text: "The forms, solved in floating point" },
    { kind: "table", header: ["Form", "Status", "Value", "Residual", "Gap to (8)"], rows: formRows },
    { kind: "heading", text: "Their solutions, carried through the maps" },
    maps.length > 0
      ? { kind: "table", header: ["Map", "Value before", "Value after", "Residual", "Holds"], rows: mapRows }
      : paragraph("No form has a feasible point to carry."),
    { kind: "heading", text: "On this instance" },
    ...propositions.map(({ name, verdict, reason }) => paragraph(`${name}: ${verdict.replace("-", " ")}. ${reason}`)),
  ];
  return { title: "Propositions 2.1 and 2.2", sections: [{ symbols: [], blocks }] };
}
