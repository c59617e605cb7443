import { parseModel } from "../../language/parse.js";
import type { Model } from "../../model/model.js";
import { allConstraints } from "../../model/point.js";
import type { Block, Document, Section } from "../../rewrite/document.js";
import { paragraph } from "../../rewrite/document.js";
import { boundsOf, describeBounds } from "../bounds.js";
import { spellData } from "../instances/values.js";
import { counted } from "../verdict.js";
import type { Correspondence } from "./derived.js";
import type { Counterexample, Tally } from "./search.js";
import type { DerivedComparison, DualVerdict } from "./verify-dual.js";

function subjectOf({ certified, fixed = {} }: Counterexample): string {
  if (certified === "restriction") return `the claim, with ${spellData(fixed)} held fixed,`;
  if (certified === "relaxation") return "a convex relaxation of the claim";
  return certified === "claim" ? "the claim" : "the claim, in its convex form,";
}

function diagnosis({ kind, interior, primal, claimed }: Counterexample, tally: Tally, asDual: boolean): string {
  if (!asDual) return "The values differ.";
  if (kind === "weak-duality") return "The claim breaks weak duality.";
  if (kind === "value") {
    const isNegated =
      primal.value !== null && [`-${primal.value}`, primal.value.slice(1)].includes(claimed.value ?? "");
    return `The claim has the primal's sense${isNegated ? ", and may be the dual with its objective negated" : ""}.`;
  }
  const held = interior ? "the primal and its dual have interiors" : "strong duality holds";
  const searched = `No break of weak duality was found on ${counted(tally.tried, "instance")}`;
  return `${searched}, but the claim is a loose bound where ${held}.`;
}

export function describeCounterexample(counterexample: Counterexample, tally: Tally, asDual: boolean): string {
  const { data, primal, claimed } = counterexample;
  const [ours, theirs] = [primal, claimed].map((side) => describeBounds(boundsOf(side)));
  const place = Object.keys(data).length > 0 ? `With ${spellData(data)}, certificates` : "Certificates";
  const values = `the value of ${asDual ? "the primal" : "the other model"} is ${ours}, and that of ${subjectOf(counterexample)} is ${theirs}`;
  return `${diagnosis(counterexample, tally, asDual)} ${place} prove that ${values}.`;
}

function constraintsOf(lead: string, model: Model, labels: readonly string[]): Block[] {
  const formulas = allConstraints(model)
    .filter(({ label }) => labels.includes(label))
    .map(({ left, relation, right, family }) => ({ first: left, rest: [{ relation, expr: right }], family }));
  return formulas.length > 0 ? [paragraph(lead), { kind: "formulas", formulas }] : [];
}

function spellCorrespondence({ claimed, derived, scale, transposed }: Correspondence): string[] {
  const factor = scale === "1" ? "" : scale === "-1" ? "-" : `${scale} * `;
  return [claimed, `${factor}${derived}${transposed ? ", with its indices exchanged" : ""}`];
}

function differenceSections({ form, model: text, differences }: DerivedComparison, claim: Model): Section[] {
  const model = parseModel(text);
  const shown: Block[] = [
    { kind: "heading", text: `The derived dual (${form})` },
    { kind: "model", model },
  ];
  if (!differences) {
    const apart = paragraph("The claim is not close enough to a derived dual to be compared part by part.");
    return [{ symbols: model.declarations, blocks: [...shown, apart] }];
  }
  const { variables, sense, objective, extra, missing } = differences;
  const table: Block = {
    kind: "table",
    header: ["In the claim", "In this dual"],
    rows: variables.map(spellCorrespondence),
  };
  const blocks = [
    ...shown,
    ...(variables.length > 0 ? [table] : []),
    ...(sense ? [paragraph("The claim has the opposite sense.")] : []),
    ...(objective ? [paragraph("The objectives differ.")] : []),
    ...constraintsOf("The claim has no counterpart of", model, missing),
  ];
  return [
    { symbols: model.declarations, blocks },
    { symbols: claim.declarations, blocks: constraintsOf("The derived dual has no counterpart of", claim, extra) },
  ];
}

/** The verdict with its reason, the claim, and the derived dual with the parts in which the two differ. */
export function explainDualVerdict({ verdict, reason, notes, claim: text, derived }: DualVerdict): Document {
  const claim = parseModel(text);
  const blocks: Block[] = [
    ...[reason, ...notes].map(paragraph),
    { kind: "heading", text: "The claim" },
    { kind: "model", model: claim },
  ];
  const sections = [{ symbols: claim.declarations, blocks }, ...(derived ? differenceSections(derived, claim) : [])];
  return { title: `Claimed dual: ${verdict}`, sections: sections.filter((section) => section.blocks.length > 0) };
}
