// What a certificate proves, in plain words. Nothing is said that the checker did not conclude.
import type { Certification } from "../../certify/certify.js";
import type { Feasibility, SideConclusions } from "../../checker/certificate.js";
import { parseRational, toNumber } from "../../exact/rational.js";
import { showNumber } from "../../solve/report.js";

const LONGEST_FRACTION = 24;

const FEASIBILITY: Record<Feasibility, string> = {
  "strongly-feasible": "is feasible, and Slater's condition holds",
  "weakly-feasible": "is feasible, but Slater's condition fails: no point is strictly inside its cones",
  "weakly-infeasible": "has no feasible point, though some points come as close to feasible as you like",
  "strongly-infeasible": "has no feasible point, and a small change of its constants does not give it one",
};

const isInfinite = (value: string | null): boolean => value?.endsWith("inf") ?? false;

function approximate(text: string | null): string | undefined {
  const value = parseRational(text ?? "");
  return value && showNumber(toNumber(value));
}

const shorten = (value: string): string => (value.length > LONGEST_FRACTION ? `about ${approximate(value)}` : value);

function describeValue({ value, lower, upper }: SideConclusions): string | undefined {
  if (value !== null) return shorten(value);
  const [low, high] = [lower, upper].map(approximate);
  if (!low || !high) return undefined;
  return low === high ? `about ${low}` : `between about ${low} and ${high}`;
}

function describeOptimum(side: SideConclusions): string {
  if (side.feasibility?.endsWith("infeasible")) return "";
  if (isInfinite(side.value)) return side.feasibility ? "It is unbounded: the objective improves without end." : "";
  const value = describeValue(side);
  if (!value) return "Its optimal value is undecided.";
  if (side.attained === null) return `Its optimal value is ${value}; whether a point attains it is undecided.`;
  return `Its optimal value is ${value}, ${side.attained ? "and a point attains it" : "but no point attains it"}.`;
}

function describeSide(subject: string, side: SideConclusions): string {
  const feasibility = side.feasibility ? FEASIBILITY[side.feasibility] : "is of an undecided kind of feasibility";
  return `${subject} ${feasibility}. ${describeOptimum(side)}`.trim();
}

function describeGap({ gap }: Certification): string[] {
  if (gap === null) return [];
  if (gap === "0") return ["There is no duality gap."];
  return [`Strong duality fails: the duality gap is ${isInfinite(gap) ? "infinite" : shorten(gap)}.`];
}

export function diagnose(certification: Certification): string[] {
  const { primal, dual, undecided } = certification;
  return [
    describeSide("The problem", primal),
    describeSide("Its conic dual", dual),
    ...describeGap(certification),
    ...(undecided ? [undecided.reason] : []),
  ];
}
