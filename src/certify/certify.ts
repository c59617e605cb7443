import type { Conclusions, PartProof } from "../checker/certificate.js";
import { RATIONALS } from "../checker/field.js";
import { splitSystem } from "../checker/parts.js";
import { standardForm } from "../checker/standard.js";
import type { System } from "../checker/system.js";
import { lowerExact } from "../conic/lower.js";
import { ConesmithError } from "../exact/errors.js";
import type { ExactProgram } from "../exact/program.js";
import { formatRational, parseRational, type Rational, sign } from "../exact/rational.js";
import type { Model } from "../model/model.js";
import type { Data } from "../model/values.js";
import type { SolveStatus } from "../solver/types.js";
import { type Budget, inTime, share } from "./budget.js";
import { solveInDoubles } from "./numeric/approximate.js";
import type { Goal } from "./search/optimum.js";
import { provePair } from "./search/prove.js";
import { findParts } from "./search/split.js";
import { type Checked, submit } from "./write.js";

export interface CertifyOptions {
  /** How close the bounds on a value that is not found exactly should be. The default is 1e-8. */
  readonly gap?: number | string;
  /** Seconds for the search; the default is 20. What is not proved by then is null. */
  readonly timeLimit?: number;
  /** With false, stop once the bounds are close, though more precision might find the value exactly. It is faster. */
  readonly exact?: boolean;
}

/** What floating point suggests. It proves nothing. */
export interface Evidence {
  readonly status: SolveStatus;
  /** In the problem's own sense; null if it is not finite. */
  readonly objective: number | null;
  readonly primalResidual: number;
  readonly dualResidual: number;
  readonly illPosed: readonly string[];
}

export interface Certification extends Checked {
  /** About the data, if there are any. */
  readonly warnings?: readonly string[];
  /** Present if an answer is missing, other than a value that lies between close bounds. */
  readonly undecided?: { readonly reason: string; readonly evidence?: Evidence };
}

const DEFAULT_SECONDS = 20;
/** The part of the time limit for the search; the rest is for checking and for evidence. */
const SEARCH_SHARE = 0.85;

export function budgetOf({ timeLimit = DEFAULT_SECONDS }: CertifyOptions): Budget {
  if (!(timeLimit > 0)) {
    throw new ConesmithError("usage", "the time limit is not a positive number", {
      remedy: "Give it in seconds, such as 60.",
    });
  }
  return { deadline: performance.now() + 1000 * SEARCH_SHARE * Math.min(timeLimit, 1e9), escalate: true };
}

function gapOf({ gap = "1e-8" }: CertifyOptions): Rational {
  const value = parseRational(String(gap));
  if (value && sign(value) > 0) return value;
  throw new ConesmithError("usage", `the gap ${gap} is not a positive number`, { remedy: "Give one such as 1e-20." });
}

export function isDecided({ primal, dual }: Conclusions, widest?: Rational): boolean {
  return [primal, dual].every(({ feasibility, attained, value, lower, upper }) => {
    if (feasibility === null || attained === null) return false;
    if (value !== null) return true;
    const [low, high] = [lower, upper].map((text) => parseRational(text ?? ""));
    return widest && low && high ? high.sub(low).lte(widest) : false;
  });
}

function evidenceFor(system: System<Rational>, program: ExactProgram, seconds: number): Evidence | undefined {
  const solution = solveInDoubles(system, { timeLimit: seconds });
  if (!solution) return undefined;
  const { status, primalResidual, dualResidual, illPosed } = solution;
  const objective = program.sense === "minimize" ? solution.objective : -solution.objective;
  return { status, objective: Number.isFinite(objective) ? objective : null, primalResidual, dualResidual, illPosed };
}

function checked(program: ExactProgram, parts: readonly PartProof<Rational>[]): Checked {
  const result = submit(program, parts, formatRational);
  if (typeof result === "string") throw new Error(`the checker refused a proof: ${result}`);
  return result;
}

function search(program: ExactProgram, system: System<Rational>, goal: Goal, budget: Budget): Checked {
  const bases = inTime(() => findParts(system, share(budget, 0.03)));
  if (!bases) return checked(program, [provePair(system, goal, budget)]);
  // A proof about the whole is easier to read, so it is kept if doubles alone lead to one.
  const whole = checked(program, [provePair(system, goal, { ...share(budget, 0.3), escalate: false })]);
  if (isDecided(whole)) return whole;
  const each = { ...goal, gap: goal.gap.div(bases.length) };
  const parts = splitSystem(system, bases).map((part, k) => ({
    basis: bases[k],
    ...provePair(part, each, share(budget, Math.min(1, 1.5 / (bases.length - k)))),
  }));
  const inParts = checked(program, parts);
  return isDecided(whole, goal.gap) && !isDecided(inParts, goal.gap) ? whole : inParts;
}

/** Decides feasibility, value, attainment and gap of a conic program and its dual, with a proof. */
export function certifyProgram(program: ExactProgram, options: CertifyOptions = {}): Certification {
  const [budget, gap] = [budgetOf(options), gapOf(options)];
  const system = standardForm(RATIONALS, program);
  // The checker rounds bounds outwards, so the search aims a little closer.
  const result = search(program, system, { gap: gap.mul(9).div(10), effort: options.exact === false ? 0 : 1 }, budget);
  if (isDecided(result, gap)) return result;
  const seconds = options.timeLimit ?? DEFAULT_SECONDS;
  const reason = `No rational proof of the rest was found within the limits on precision, size and time (${seconds} s).`;
  return { ...result, undecided: { reason, evidence: evidenceFor(system, program, (1 - SEARCH_SHARE) * seconds) } };
}

/** As `certifyProgram`, for the conic form of a convex model with exact data. */
export function certify(model: Model, data: Data = {}, options: CertifyOptions = {}): Certification {
  const warnings: string[] = [];
  const result = certifyProgram(
    lowerExact(model, data, (warning) => warnings.push(warning)),
    options,
  );
  return warnings.length > 0 ? { ...result, warnings } : result;
}
