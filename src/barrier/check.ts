import { ConesmithError } from "../exact/errors.js";
import { ENCLOSURES } from "../exact/interval.js";
import { type Random, seededRandom } from "../exact/random.js";
import { formatRational, type Rational, toNumber } from "../exact/rational.js";
import type { Data } from "../model/values.js";
import { confirm, type Witness } from "./confirm.js";
import { RIGOROUS } from "./enclosures.js";
import { expandBarrier } from "./expand.js";
import { parseBarrier } from "./file.js";
import type { Candidate } from "./probe.js";
import { type BarrierProblem, type BarrierProperty, evaluatorOf, PROPERTIES } from "./problem.js";
import { mayHaveKink, partsOf } from "./scalar.js";
import { type Findings, search, worstFirst } from "./search.js";

export interface BarrierOptions {
  /** Named in errors. */
  readonly file?: string;
  /** Values of dimensions and parameters. They replace those in the file. */
  readonly data?: Data;
  /** About how many points to examine. The default is 1,200, and fewer for a large formula. */
  readonly samples?: number;
  readonly seed?: number;
}

/** A rational point strictly inside the domain, and a direction, at which a property provably fails. */
export interface BarrierViolation {
  readonly property: BarrierProperty;
  /** Exact fractions, by the names of the scalar variables. */
  readonly point: Readonly<Record<string, string>>;
  readonly direction: Readonly<Record<string, string>>;
  /** DF[h], D²F[h, h] and D³F[h, h, h], rounded; absent if the property does not speak of them. */
  readonly derivatives?: readonly number[];
  /** `exact` if those derivatives are rational, and `interval` if they were enclosed. */
  readonly arithmetic?: "exact" | "interval";
}

/** The largest values that the search met. */
export interface BarrierRatios {
  /** |D³F[h, h, h]| / (2 D²F[h, h]^(3/2)), which must not pass 1. */
  readonly selfConcordance: number;
  /** DF[h]² / D²F[h, h], which must not pass the claimed parameter. */
  readonly parameter: number;
  /** 1 over the distance to the boundary in the norm of D²F, which must not pass 1. */
  readonly boundary: number;
}

export type BarrierResult = {
  readonly version: 1;
  /** As claimed. */
  readonly parameter: number;
  /** The points at which the derivatives were examined. */
  readonly points: number;
} & (
  | { readonly verdict: "supported"; readonly ratios: BarrierRatios }
  | { readonly verdict: "refuted"; readonly violation: BarrierViolation }
  | { readonly verdict: "undecided"; readonly reason: string }
);

/** A ratio this far above 1 is no rounding error: unless it is confirmed, the search cannot be trusted. */
const SUSPICIOUS = 1 + 1e-6;
const FEWEST_POINTS = 50;
const MOST_SAMPLES = 100_000;
/** By default, the search spends about this many operations on jets. */
const BUDGET = 2e7;

function samplesFor({ variables, barrier }: BarrierProblem, asked?: number): number {
  if (asked === undefined) {
    const cost = variables.length * (variables.length / 2 + 12) * partsOf([barrier]).length;
    return Math.max(4 * FEWEST_POINTS, Math.min(1200, BUDGET / cost));
  }
  if (Number.isInteger(asked) && asked >= 2 * FEWEST_POINTS && asked <= MOST_SAMPLES) return asked;
  throw new ConesmithError("usage", `the number of samples cannot be ${asked}`, {
    remedy: `Give a whole number from ${2 * FEWEST_POINTS} to ${MOST_SAMPLES}.`,
  });
}

function randomFor(seed = 1): Random {
  if (Number.isSafeInteger(seed)) return seededRandom(seed);
  throw new ConesmithError("usage", `the seed cannot be ${seed}`, { remedy: "Give a whole number." });
}

/** The first few that look like violations, which tend to round well, and the worst few in any case. */
function shortlist({ candidates }: Findings, property: BarrierProperty): Candidate[] {
  const early = candidates.filter((candidate) => candidate.property === property && candidate.ratio > SUSPICIOUS);
  return [...new Set([...early.slice(0, 5), ...worstFirst(candidates, property).slice(0, 3)])];
}

function describe({ property, point, direction, derivatives }: Witness, names: readonly string[]): BarrierViolation {
  const named = (v: readonly Rational[]) => Object.fromEntries(names.map((name, i) => [name, formatRational(v[i])]));
  const place = { property, point: named(point), direction: named(direction) };
  if (!derivatives) return place;
  const isExact = derivatives.every(({ lower, upper }) => lower.equals(upper));
  return { ...place, derivatives: derivatives.map(ENCLOSURES.toNumber), arithmetic: isExact ? "exact" : "interval" };
}

function doubtAbout(problem: BarrierProblem, { points, candidates }: Findings): string | undefined {
  if (points < FEWEST_POINTS) {
    return "Too few points were found inside the domain. It may have no interior, or be too thin for doubles.";
  }
  const suspect = candidates.find((candidate) => candidate.ratio > SUSPICIOUS);
  if (suspect)
    return `In doubles the property "${suspect.property}" fails, but interval arithmetic did not confirm it.`;
  if (!mayHaveKink(problem.barrier)) return undefined;
  return "No violation was found, but the function has abs, max, min or a norm in it, so it may lack derivatives at points that a search cannot hit.";
}

/**
 * Tests the claim of a barrier file. `refuted` is a proof. `supported` says only that a search found no violation.
 * The result depends on nothing but the text and the options.
 */
export function checkBarrier(text: string, options: BarrierOptions = {}): BarrierResult {
  const problem = expandBarrier(parseBarrier(text, options.file), options.data);
  const parameter = toNumber(problem.parameter);
  const rigorous = evaluatorOf(problem, RIGOROUS);
  const findings = search(problem, samplesFor(problem, options.samples), randomFor(options.seed));
  const common = { version: 1, parameter, points: findings.points } as const;
  for (const property of PROPERTIES) {
    const witness = confirm(rigorous, shortlist(findings, property));
    if (witness) return { verdict: "refuted", ...common, violation: describe(witness, problem.variables) };
  }
  const reason = doubtAbout(problem, findings);
  if (reason) return { verdict: "undecided", ...common, reason };
  const worst = (property: BarrierProperty): number => worstFirst(findings.candidates, property)[0]?.ratio ?? 0;
  const ratios = {
    selfConcordance: worst("self-concordance"),
    parameter: worst("parameter") * parameter,
    boundary: worst("boundary"),
  };
  return { verdict: "supported", ...common, ratios };
}
