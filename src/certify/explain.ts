// A certificate as a report: the problem, the answers, and the proof.
import {
  type Certificate,
  type Conclusions,
  isWhole,
  type PartProof,
  type Problem,
  type SideConclusions,
} from "../checker/certificate.js";
import { isRegular } from "../checker/facts.js";
import { functionsBetween, RATIONALS, type Scalar } from "../checker/field.js";
import { splitSystem } from "../checker/parts.js";
import { readCertificate } from "../checker/read.js";
import { standardForm } from "../checker/standard.js";
import { dualOf, pointOf, rowsOf, type System, type Vector } from "../checker/system.js";
import { formatRational, isInteger, parseRational, type Rational, sign } from "../exact/rational.js";
import type { Block, Document, Section } from "../rewrite/document.js";
import type { Certification, Evidence } from "./certify.js";
import {
  freshLetter,
  functionNumerals,
  Notation,
  type Numerals,
  numbered,
  rationalNumerals,
} from "./report/notation.js";
import { paragraph, SideStory } from "./report/side.js";

const heading = (text: string): Block => ({ kind: "heading", text });
const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

const MAX_SHOWN_DIGITS = 40;

/** A decimal with `places` digits after the point, rounded down or up. */
function decimal(value: Rational, places: number, side: "floor" | "ceil"): string {
  const scaled = value.mul(10n ** BigInt(places))[side]();
  const digits = scaled.n.toString().padStart(places + 1, "0");
  const text = `${digits.slice(0, -places)}.${digits.slice(-places)}`.replace(/\.?0+$/, "");
  return `${sign(scaled) < 0 ? "-" : ""}${text}`;
}

function describeValue({ value, lower, upper }: SideConclusions, family: boolean): string {
  const [exact, low, high] = [value, lower, upper].map((text) => (family || !text ? undefined : parseRational(text)));
  if (value !== null) {
    if (!exact || value.length <= MAX_SHOWN_DIGITS) return value;
    return `${isInteger(exact) ? "an integer" : "a fraction"} near ${decimal(exact, 12, "floor")} (exact in the certificate)`;
  }
  const width = low && high?.sub(low);
  const places = width ? Math.max(2, `${width.d}`.length - `${width.n}`.length + 2) : 10;
  const [from, to] = [low ? decimal(low, places, "floor") : lower, high ? decimal(high, places, "ceil") : upper];
  if (from && to) return `between ${from} and ${to}`;
  return (from && `at least ${from}`) || (to && `at most ${to}`) || "undecided";
}

function answers({ primal, dual, gap }: Conclusions, { parameter }: Certificate): Block[] {
  const both = (describe: (side: SideConclusions) => string): string[] => [primal, dual].map(describe);
  const rows = [
    ["feasibility", ...both((side) => side.feasibility?.replace("-", " ") ?? "undecided")],
    ["value", ...both((side) => describeValue(side, parameter !== undefined))],
    ["attained", ...both(({ attained }) => (attained === null ? "undecided" : attained ? "yes" : "no"))],
  ];
  const range =
    parameter && `${parameter.name} above ${parameter.above}${parameter.below ? ` and below ${parameter.below}` : ""}`;
  return [
    heading("What is proved"),
    ...(range ? [paragraph(`For every ${range}:`)] : []),
    { kind: "table", header: ["", "primal", "dual"], rows },
    paragraph(gap === null ? "The duality gap is not known exactly." : `The duality gap is ${gap}.`),
  ];
}

function describeEvidence(evidence?: Evidence): string {
  if (!evidence) return "";
  const { status, objective, primalResidual, dualResidual, illPosed } = evidence;
  const residuals = [primalResidual, dualResidual].map((value) => value.toExponential(1)).join(" and ");
  const numbers = objective === null ? "" : `, the objective ${objective} and residuals of ${residuals}`;
  const signs = illPosed.length > 0 ? ` It notes that ${illPosed.join("; ")}.` : "";
  return `This is evidence, not proof: the floating-point solver ends with the status "${status}"${numbers}.${signs}`;
}

/** The variables that lowering adds are called `#1`, `#2`, …, which a model cannot print. */
function variableNames<T>({ symbols }: Numerals<T>, { variables }: Problem<T>): string[] {
  const added = variables.filter((name) => /^#\d+$/.test(name)).length;
  const names = numbered(freshLetter("t", [...variables, ...symbols.map(({ name }) => name)]), added).values();
  return variables.map((name) => (/^#\d+$/.test(name) ? (names.next().value ?? name) : name));
}

function problemSection<T extends Scalar<T>>(numerals: Numerals<T>, problem: Problem<T>): Section {
  const notation = new Notation(numerals, variableNames(numerals, problem), problem.sense);
  const display = notation.problem(problem);
  const rows = problem.cones.reduce((count, cone) => count + cone.rows.length, 0);
  const size = `${plural(problem.variables.length, "variable")} and ${plural(rows, "row")}`;
  const renamed = notation.renamed ? ` Its variables are, in order: ${problem.variables.join(", ")}.` : "";
  const text =
    display.length > 0
      ? `In conic form it has ${size}.${renamed}`
      : `To ${problem.sense}, with ${size} in conic form; too large to print.`;
  return { symbols: notation.symbols, blocks: [heading("The problem"), paragraph(text), ...display] };
}

/** The dualities that turn the steps into the answers. */
function duality<T extends Scalar<T>>(system: System<T>, { primal, dual }: PartProof<T>): Block[] {
  const regular = (side: System<T>, points: readonly Vector<T>[] = []): boolean =>
    points.some((point) => isRegular(side, pointOf(side, point)));
  const [first, second] = [regular(system, primal.points), regular(dualOf(system), dual.points)];
  const weak =
    primal.points && dual.points
      ? "By weak duality, a feasible point of either side bounds the value of the other. "
      : "";
  if (!first && !second) return weak ? [paragraph(weak)] : [];
  const subject = first && second ? "Each side" : first ? "The primal" : "The dual";
  const attains =
    first && second ? "both are attained" : `if they are finite the ${first ? "dual" : "primal"} attains its value`;
  return [
    paragraph(
      weak,
      `${subject} has a feasible point strictly inside all its curved cones, so by strong duality the two values are equal, and ${attains}.`,
    ),
  ];
}

function pairSections<T extends Scalar<T>>(
  numerals: Numerals<T>,
  system: System<T>,
  proof: PartProof<T>,
  {
    names,
    sense,
    title,
    restated,
  }: { names: readonly string[]; sense: Problem<T>["sense"]; title: string; restated: string },
): Section[] {
  const taken = [...names, ...numerals.symbols.map(({ name }) => name)];
  const primal = new Notation(numerals, names, sense);
  const dual = new Notation(
    numerals,
    numbered(freshLetter("y", taken), rowsOf(system).length),
    sense === "minimize" ? "maximize" : "minimize",
  );
  const dualSystem = dualOf(system);
  const restatement = restated ? [paragraph(restated), ...primal.system(system)] : [];
  return [
    {
      symbols: primal.symbols,
      blocks: [heading(`The primal${title}`), ...restatement, ...new SideStory(primal).tell(system, proof.primal)],
    },
    {
      symbols: dual.symbols,
      blocks: [
        heading(`The dual${title}`),
        paragraph("It has a variable for each row of the primal."),
        ...dual.system(dualSystem),
        ...new SideStory(dual).tell(dualSystem, proof.dual),
        ...duality(system, proof),
      ],
    },
  ];
}

const ROWS =
  "The rows of a problem are the left sides of its equations and then, cone by cone, the bound and the entries " +
  "under the norm. The multiplier of an equation is free; those of a cone lie in that cone. " +
  "Equations 0 = 0 count as rows, but are not printed.";

function wholeProof<T extends Scalar<T>>(numerals: Numerals<T>, problem: Problem<T>, proof: PartProof<T>): Section[] {
  const system = standardForm(numerals.field, problem);
  const { sense, cones } = problem;
  const variables = variableNames(numerals, problem);
  const letter = freshLetter("w", [...variables, ...numerals.symbols.map(({ name }) => name)]);
  const names = [...variables, ...numbered(letter, system.size - variables.length)];
  const rewritten = cones.some(({ kind }) => kind === "rotated" || kind === "power" || kind === "p-order");
  const restated = rewritten ? "The proof writes every cone with second-order cones, which changes no answer." : "";
  return pairSections(numerals, system, proof, { names, sense, title: "", restated });
}

function proofInParts(problem: Problem<Rational>, parts: readonly PartProof<Rational>[]): Section[] {
  const numerals = rationalNumerals(RATIONALS);
  const bases = parts.map((part) => part.basis ?? []);
  const sections = splitSystem(standardForm(RATIONALS, problem), bases).flatMap((system, k) => {
    const moves = bases[k].map((vector) => `(${vector.map(formatRational).join(", ")})`).join(", ");
    const restated = `The variables of this part move those of the problem along ${moves.length < 300 ? moves : "the basis in the certificate"}.`;
    const title = ` of part ${k + 1}`;
    return pairSections(numerals, system, parts[k], {
      names: numbered("u", system.size),
      sense: problem.sense,
      title,
      restated,
    });
  });
  const opening = paragraph(
    `After a change of variables the problem falls into ${plural(parts.length, "part")} that share no variable. `,
    "Their values add up, and a side is feasible, strictly feasible or attained if and only if it is so in every part.",
  );
  return [{ symbols: [], blocks: [opening] }, ...sections];
}

function statementAndProof(certificate: Certificate): { statement: Section; proof: () => Section[] } {
  const contents = readCertificate(certificate);
  if (contents.parameter) {
    const { parameter, problem, parts } = contents;
    const numerals = functionNumerals(functionsBetween(parameter.above, parameter.below), parameter);
    return { statement: problemSection(numerals, problem), proof: () => wholeProof(numerals, problem, parts[0]) };
  }
  const { problem, parts } = contents;
  const numerals = rationalNumerals(RATIONALS);
  const proof = () => (isWhole(parts) ? wholeProof(numerals, problem, parts[0]) : proofInParts(problem, parts));
  return { statement: problemSection(numerals, problem), proof };
}

/** The report on a result of `certify`, `certifyFamily` or `checkCertificate`. `proof: false` leaves out the steps. */
export function explainCertification(result: Certification, { proof = true } = {}): Document {
  const { certificate, undecided } = result;
  const parts = statementAndProof(certificate);
  const blocks = answers(result, certificate);
  if (undecided) blocks.push(paragraph(undecided.reason, " ", describeEvidence(undecided.evidence)));
  const steps = proof ? [{ symbols: [], blocks: [heading("The proof"), paragraph(ROWS)] }, ...parts.proof()] : [];
  return { title: "Certificate", sections: [parts.statement, { symbols: [], blocks }, ...steps] };
}
