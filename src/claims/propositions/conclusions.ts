// What the certificates, or failing them the floating-point values, say about the two propositions.
import type { Certification } from "../../certify/certify.js";
import type { SideConclusions } from "../../checker/certificate.js";
import { boundsOf, describeBounds, isBelow, isExact, isTight } from "../bounds.js";
import type { Verdict } from "../verdict.js";
import type { Equation } from "./forms.js";

/** A certificate is absent if it was not sought, or if the data do not allow one. That of (19) covers (20). */
export type Certificates = Readonly<Partial<Record<"(8)" | "(10)" | "(19)", Certification>>>;

export interface Hypothesis {
  readonly statement: string;
  /** Null if it is not known. */
  readonly holds: boolean | null;
  /** Whether a certificate proves that answer. */
  readonly certified: boolean;
  /** Whether the propositions need it. */
  readonly needed: boolean;
}

export interface Conclusion {
  readonly name: string;
  /** For this instance. `not-applicable` means that a hypothesis fails. */
  readonly verdict: Verdict | "not-applicable";
  readonly reason: string;
}

type Finding = Omit<Conclusion, "name">;

const isFeasible = (side?: SideConclusions): boolean | undefined =>
  side?.feasibility ? side.feasibility.endsWith("-feasible") : undefined;

export function hypothesesOf(certificates: Certificates, seems: (equation: Equation) => boolean | null): Hypothesis[] {
  const feasible = (equation: "(8)" | "(10)", statement: string): Hypothesis => {
    const proved = isFeasible(certificates[equation]?.primal);
    return { statement, holds: proved ?? seems(equation), certified: proved !== undefined, needed: true };
  };
  const kind = certificates["(8)"]?.primal.feasibility;
  const slater = kind ? kind === "strongly-feasible" : null;
  return [
    feasible("(8)", "(8) is feasible"),
    feasible("(10)", "(10), and so (9), has a point of finite value"),
    { statement: "(8) has a Slater point", holds: slater, certified: slater !== null, needed: false },
  ];
}

function firstByCertificates({ "(8)": primal, "(10)": dual }: Certificates): Finding | undefined {
  if (!primal || !dual) return undefined;
  const [ours, theirs] = [boundsOf(primal.primal), boundsOf(dual.primal)];
  const values = `(8) has the value ${describeBounds(ours)}, and (10) has ${describeBounds(theirs)}`;
  if (isBelow(ours, theirs) || isBelow(theirs, ours)) return { verdict: "refuted", reason: `${values}.` };
  if (primal.primal.attained === false) return { verdict: "refuted", reason: "(8) does not attain its value." };
  if (!primal.primal.attained || !isTight(ours) || !isTight(theirs)) return undefined;
  const attained = dual.primal.attained === false ? "(8) attains it, though (10) does not" : "(8) attains it";
  if (isExact(ours) && isExact(theirs))
    return { verdict: "proved", reason: `(8) and (10) both have the value ${describeBounds(ours)}, and ${attained}.` };
  return { verdict: "supported", reason: `By certificates, ${values}; ${attained}. Bounds alone prove no equality.` };
}

function secondByCertificate({ "(19)": pair }: Certificates): Finding | undefined {
  if (!pair) return undefined;
  const feasible = [pair.primal, pair.dual].map(isFeasible);
  if (feasible.includes(false)) return { verdict: "refuted", reason: "(19) or (20) is infeasible." };
  if (pair.gap === null || feasible.includes(undefined)) return undefined;
  const reason = `(19) and its dual (20) are feasible, and their gap is ${pair.gap}.`;
  return { verdict: pair.gap === "0" ? "proved" : "refuted", reason };
}

export function conclude(
  hypotheses: readonly Hypothesis[],
  certificates: Certificates,
  agree: (first: Equation, second: Equation) => boolean,
): Conclusion[] {
  const needed = hypotheses.filter((hypothesis) => hypothesis.needed);
  const failed = needed.find(({ holds }) => holds === false);
  const judge = (exact: Finding | undefined, ...pairs: (readonly [Equation, Equation])[]): Finding => {
    if (failed) {
      const basis = failed.certified ? "A certificate proves" : "Floating point suggests";
      return { verdict: "not-applicable", reason: `${basis} that this hypothesis fails: ${failed.statement}.` };
    }
    if (exact && (exact.verdict !== "refuted" || needed.every(({ certified }) => certified))) return exact;
    if (needed.some(({ holds }) => holds === null))
      return { verdict: "undecided", reason: "It is not known whether the hypotheses hold." };
    const named = pairs.map((pair) => pair.join(" and ")).join(", and of ");
    if (pairs.every((pair) => agree(...pair)))
      return { verdict: "supported", reason: `In floating point the values of ${named} agree.` };
    return { verdict: "undecided", reason: `The solver did not bring the values of ${named} together.` };
  };
  return [
    { name: "Proposition 2.1", ...judge(firstByCertificates(certificates), ["(8)", "(10)"], ["(8)", "(9)"]) },
    { name: "Proposition 2.2", ...judge(secondByCertificate(certificates), ["(19)", "(20)"]) },
  ];
}
