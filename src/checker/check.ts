// From a certificate to the conclusions that it proves, in rational arithmetic alone.
import { bitLength, formatRational, numerator, type Rational, rational } from "../exact/rational.js";
import {
  type Certificate,
  type Conclusions,
  type Feasibility,
  isWhole,
  type Problem,
  type SideConclusions,
} from "./certificate.js";
import { exactValue, type Facts, type PairFacts, pairFacts, step } from "./facts.js";
import {
  compare,
  demand,
  type Extended,
  type Field,
  functionsBetween,
  isFiniteValue,
  opposite,
  RATIONALS,
  Rejection,
  type Scalar,
} from "./field.js";
import { joinFacts, splitSystem } from "./parts.js";
import { type Contents, type ReadCertificate, readCertificate, readRational } from "./read.js";
import { standardForm } from "./standard.js";

export type CheckResult =
  | ({ readonly valid: true; readonly certificate: Certificate } & Conclusions)
  | { readonly valid: false; readonly reason: string };

function feasibilityOf({ feasible, strictlyFeasible, nearlyFeasible }: Facts<unknown>): Feasibility | null {
  if (strictlyFeasible) return "strongly-feasible";
  if (feasible && strictlyFeasible === false) return "weakly-feasible";
  if (feasible === false && nearlyFeasible) return "weakly-infeasible";
  return nearlyFeasible === false ? "strongly-infeasible" : null;
}

function conclusionsOf<T extends Scalar<T>>(
  field: Field<T>,
  sense: Problem<T>["sense"],
  { primal, dual, gap }: PairFacts<T>,
  format: (value: T) => string,
): Conclusions {
  const write = (value?: Extended<T>): string | null => (value && isFiniteValue(value) ? format(value) : value) ?? null;
  const side = (facts: Facts<T>, negated: boolean): SideConclusions => {
    const [lower, upper] = negated ? [opposite(facts.upper), opposite(facts.lower)] : [facts.lower, facts.upper];
    const value = exactValue(field, { lower, upper });
    return {
      feasibility: feasibilityOf(facts),
      value: write(value),
      lower: value || isFiniteValue(lower) ? write(lower) : null,
      upper: value || isFiniteValue(upper) ? write(upper) : null,
      attained: facts.attained ?? null,
    };
  };
  return { primal: side(primal, sense === "maximize"), dual: side(dual, sense === "minimize"), gap: write(gap) };
}

/** Bounds that differ are rounded outwards to decimals, which widens them by less than a tenth. */
function shortened(facts: Facts<Rational>): Facts<Rational> {
  const { lower, upper } = facts;
  const width = isFiniteValue(lower) && isFiniteValue(upper) ? upper.sub(lower) : rational(1, 10n ** 10n);
  if (width.n === 0n) return facts;
  const grid = 10n ** BigInt(Math.max(0, Math.ceil((bitLength(width.d) - bitLength(width.n) + 6) * Math.log10(2))));
  const down = (value: Extended<Rational>): Extended<Rational> => {
    if (!isFiniteValue(value) || value.d <= grid) return value;
    const scaled = numerator(value) * grid;
    return rational(scaled / value.d - (scaled % value.d < 0n ? 1n : 0n), grid);
  };
  return { ...facts, lower: down(lower), upper: opposite(down(opposite(upper))) };
}

function rationalFacts({ problem, parts }: Contents<Rational>): PairFacts<Rational> {
  const system = standardForm(RATIONALS, problem);
  if (isWhole(parts)) return pairFacts(system, parts[0]);
  const systems = splitSystem(
    system,
    parts.map((part) => part.basis ?? []),
  );
  return joinFacts(parts.map((part, k) => step(`part ${k + 1}`, () => pairFacts(systems[k], part))));
}

function derive(contents: ReadCertificate): Conclusions {
  const { sense } = contents.problem;
  if (!contents.parameter) {
    const { primal, dual, gap } = rationalFacts(contents);
    return conclusionsOf(RATIONALS, sense, { primal: shortened(primal), dual: shortened(dual), gap }, formatRational);
  }
  const { parameter, problem, parts } = contents;
  demand(isWhole(parts), "the proof for a family has one part, with no basis");
  const field = functionsBetween(parameter.above, parameter.below);
  const facts = pairFacts(standardForm(field, problem), parts[0]);
  return conclusionsOf(field, sense, facts, (value) => value.format(parameter.name));
}

/** A stated answer must be the one proved, though a stated bound on a number may be weaker. */
function demandStated({ conclusions: stated, parameter }: ReadCertificate, proved: Conclusions): void {
  const reach = (name: string, claim: unknown, found: unknown, weaker = false): void =>
    demand(
      claim === null || claim === found || weaker,
      `it states that the ${name} is ${claim}, but the proof gives ${found ?? "no answer"}`,
    );
  for (const name of ["primal", "dual"] as const) {
    const [claim, found] = [stated[name], proved[name]];
    for (const key of ["feasibility", "value"] as const) reach(`${name} ${key}`, claim[key], found[key]);
    reach(`${name} attainment`, claim.attained, found.attained);
    for (const key of ["lower", "upper"] as const) {
      const [a, b] = [claim[key], found[key]].map((text) => {
        if (parameter || text === null) return undefined;
        return text === "+inf" || text === "-inf" ? text : readRational(text, `certificate.conclusions.${name}.${key}`);
      });
      const weaker = a && b && compare(RATIONALS, a, b) * (key === "lower" ? 1 : -1) <= 0;
      reach(`${name} ${key} bound`, claim[key], found[key], weaker);
    }
  }
  reach("gap", stated.gap, proved.gap);
}

/**
 * Checks a certificate, given as parsed JSON, and derives what it proves. A proof that fails, or that does not reach
 * the conclusions stated with it, gives `valid: false`. What is no certificate at all throws a ConesmithError.
 */
export function checkCertificate(json: unknown): CheckResult {
  const contents = readCertificate(json);
  try {
    const proved = derive(contents);
    demandStated(contents, proved);
    return { valid: true, ...proved, certificate: json as Certificate };
  } catch (error) {
    if (error instanceof Rejection) return { valid: false, reason: error.message };
    throw error;
  }
}
