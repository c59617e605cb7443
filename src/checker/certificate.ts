// What a certificate holds. In JSON a number T is a string such as "-3/7"; in the certificate of a family it is the
// list of a polynomial's coefficients, the constant first.
import type { Rational } from "../exact/rational.js";
import type { Row, Vector } from "./system.js";

export const CERTIFICATE_FORMAT = "conesmith-certificate";
export const CERTIFICATE_VERSION = 1;

/** As `ExactCone`, with entries T and exponents E. */
export type ProblemCone<T, E = Rational> = { readonly label: string; readonly rows: readonly Row<T>[] } & (
  | { readonly kind: "zero" | "nonnegative" | "second-order" | "rotated" }
  | { readonly kind: "power"; readonly alpha: E }
  | { readonly kind: "p-order"; readonly p: E }
);

/** As `ExactProgram`. */
export interface Problem<T, E = Rational> {
  readonly sense: "minimize" | "maximize";
  readonly variables: readonly string[];
  readonly objective: Row<T>;
  readonly cones: readonly ProblemCone<T, E>[];
}

/** The steps about one side. Any of them may be left out; then less is proved. */
export interface SideProof<T> {
  /** Multipliers that restrict the side, one after another, to the *reduced* problem. */
  faces?: Vector<T>[];
  /** Multipliers of the reduced problem that add up to a contradiction. */
  refutation?: Vector<T>;
  /** Feasible points. */
  points?: Vector<T>[];
  /** Directions that relax the reduced problem, one after another, to the *relaxed* problem. */
  directions?: Vector<T>[];
  /** A direction of the relaxed problem along which the objective falls. */
  ray?: Vector<T>;
  /** A point of the relaxed problem, whose value feasible points approach. */
  limit?: Vector<T>;
  /** Points of the dual of the relaxed problem. */
  bounds?: Vector<T>[];
  /** Refutations that a point as good as the `limit` lies on the edge of each open half-space. */
  clearances?: Vector<T>[];
  /** No point of the reduced problem is as good as the `limit`. */
  unattained?: { faces: Vector<T>[]; refutation: Vector<T> };
  /** The side's constraints, relaxed along these directions, have this point. */
  nearlyFeasible?: { directions: Vector<T>[]; point: Vector<T> };
}

/** A proof about the whole problem or, with a `basis`, about a part that shares no variable with the others. */
export interface PartProof<T> {
  /** The direction in which each of the part's variables moves the problem's variables. */
  basis?: Vector<T>[];
  primal: SideProof<T>;
  dual: SideProof<T>;
}

export const isWhole = (parts: readonly PartProof<unknown>[]): boolean => parts.length === 1 && !parts[0].basis;

export const FEASIBILITIES = [
  "strongly-feasible",
  "weakly-feasible",
  "weakly-infeasible",
  "strongly-infeasible",
] as const;

export type Feasibility = (typeof FEASIBILITIES)[number];

/** Values are in the problem's own sense: "-3/7", "+inf" or "-inf". Whatever is not proved is null. */
export interface SideConclusions {
  readonly feasibility: Feasibility | null;
  readonly value: string | null;
  readonly lower: string | null;
  readonly upper: string | null;
  readonly attained: boolean | null;
}

export interface Conclusions {
  readonly primal: SideConclusions;
  readonly dual: SideConclusions;
  /** The distance between the two values; "0" also if they are the same infinity. */
  readonly gap: string | null;
}

/** The open interval over which a family's parameter ranges. */
export interface ParameterRange<E = string> {
  readonly name: string;
  readonly above: E;
  readonly below?: E;
}

export type WrittenNumber = string | readonly string[];

/** A certificate as JSON. */
export interface Certificate {
  readonly format: typeof CERTIFICATE_FORMAT;
  readonly version: typeof CERTIFICATE_VERSION;
  readonly parameter?: ParameterRange;
  readonly problem: Problem<WrittenNumber, string>;
  readonly parts: readonly PartProof<WrittenNumber>[];
  readonly conclusions: Conclusions;
}
