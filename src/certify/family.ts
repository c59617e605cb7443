// One certificate for every value of a parameter in an interval. Proofs at a few values show which steps to take;
// each step is then found as a polynomial in the parameter, and the checker verifies it with Sturm sequences.
import type { Declaration } from "../algebra/declaration.js";
import type { PartProof, SideProof } from "../checker/certificate.js";
import { demand, functionsBetween, RATIONALS, type Scalar } from "../checker/field.js";
import { standardForm } from "../checker/standard.js";
import {
  directionOf,
  dualOf,
  levelSet,
  pointOf,
  type Row,
  relax,
  restrict,
  type System,
  type Vector,
  withoutObjective,
} from "../checker/system.js";
import { ConesmithError } from "../exact/errors.js";
import type { RationalFunction } from "../exact/polynomial.js";
import { formatRational, isRational, isZero, parseRational, type Rational, rational, sign } from "../exact/rational.js";
import { type Model, scopeOf } from "../model/model.js";
import type { Data, Scalar as Given } from "../model/values.js";
import type { Budget } from "./budget.js";
import { budgetOf, type Certification, isDecided } from "./certify.js";
import { familyProblem } from "./parametric/problem.js";
import { type Interval, liftVector, parameterAt, type Sample } from "./parametric/vector.js";
import { homogenized, unlessRejected } from "./rounding/faces.js";
import { provePair } from "./search/prove.js";
import { recession } from "./search/reduction.js";
import { mapRow, submit } from "./write.js";

export interface FamilyOptions {
  /** The name of a scalar `param`. Any value that the model or the data gives it is ignored. */
  readonly parameter: string;
  /** The ends of an open interval. Without `below` it has no upper end. */
  readonly above: Given;
  readonly below?: Given;
  /** In seconds; the default is 20. */
  readonly timeLimit?: number;
}

/** Two samples find rays that do not turn with the parameter, and ten those of degree up to 4. */
const SAMPLE_COUNTS = [2, 10];
const SAMPLE_GOAL = { gap: rational(1, 10 ** 6), effort: 1 };

/** Replaces each vector of a proof, in order. `visit` gets the homogeneous system that the vector must solve. */
function mapSteps<A, B extends Scalar<B>>(
  system: System<B>,
  proof: SideProof<A>,
  visit: (space: System<B>, vector: Vector<A>) => Vector<B>,
): SideProof<B> {
  const point = (of: System<B>, vector: Vector<A>) => visit(homogenized(of), vector);
  const direction = (of: System<B>, vector: Vector<A>) => visit(recession(of), vector);
  const multipliers = (of: System<B>, vector: Vector<A>) => direction(dualOf(of), vector);
  const chain = (start: System<B>, vectors: readonly Vector<A>[], find: typeof point, apply: typeof relax<B>) => {
    let end = start;
    const found = vectors.map((vector) => {
      const next = find(end, vector);
      end = apply(end, next);
      return next;
    });
    return [found, end] as const;
  };
  const [faces, reduced] = chain(system, proof.faces ?? [], multipliers, restrict);
  const [directions, relaxed] = chain(reduced, proof.directions ?? [], direction, relax);
  const feasibleSet = homogenized(reduced);
  const result: SideProof<B> = {
    faces,
    directions,
    refutation: proof.refutation && multipliers(reduced, proof.refutation),
    // The optimum comes last in a proof, and can help to find the inner point.
    points: proof.points
      ?.toReversed()
      .map((vector) => visit(feasibleSet, vector))
      .reverse(),
    ray: proof.ray && direction(relaxed, proof.ray),
    limit: proof.limit && point(relaxed, proof.limit),
    bounds: proof.bounds?.map((vector) => point(dualOf(relaxed), vector)),
  };
  if (proof.unattained && result.limit) {
    const level = levelSet(reduced, pointOf(relaxed, result.limit).objective);
    const [found, end] = chain(level, proof.unattained.faces, multipliers, restrict);
    result.unattained = { faces: found, refutation: multipliers(end, proof.unattained.refutation) };
  }
  if (proof.nearlyFeasible) {
    const [found, end] = chain(withoutObjective(system), proof.nearlyFeasible.directions, direction, relax);
    result.nearlyFeasible = { directions: found, point: point(end, proof.nearlyFeasible.point) };
  }
  return result;
}

function systemAt({ size, objective, equations, cones }: System<RationalFunction>, at: Rational): System<Rational> {
  const row = (given: Row<RationalFunction>): Row<Rational> => {
    const { constant, terms } = mapRow(given, (value) => value.at(at));
    return { constant, terms: terms.filter(([, value]) => !isZero(value)) };
  };
  const fixed = cones.map(({ label, rows }) => ({ label, rows: rows.map(row) }));
  return { field: RATIONALS, size, objective: row(objective), equations: equations.map(row), cones: fixed };
}

interface Sampled {
  readonly proof: SideProof<Rational>;
  readonly steps: readonly Sample[];
}

function sampleAt(system: System<RationalFunction>, at: Rational, budget: Budget): Sampled[] {
  const fixed = systemAt(system, at);
  const { primal, dual } = provePair(fixed, SAMPLE_GOAL, budget);
  return [primal, dual].map((proof, i) => {
    const steps: Sample[] = [];
    mapSteps(i === 0 ? fixed : dualOf(fixed), proof, (space, vector) => {
      steps.push({ ...directionOf(space, vector), at });
      return vector;
    });
    return { proof, steps };
  });
}

/** The steps of the first sample, for the whole interval; none if one of them does not extend to it. */
function liftSide(system: System<RationalFunction>, sampled: readonly Sampled[], interval: Interval, budget: Budget) {
  const shape = ({ steps }: Sampled): string => steps.map(({ places }) => places.join()).join(";");
  const alike = sampled.filter((side) => shape(side) === shape(sampled[0]));
  const found = new Map<System<RationalFunction>, Vector<RationalFunction>>();
  let step = 0;
  const lift = (space: System<RationalFunction>): Vector<RationalFunction> => {
    const samples = alike.map(({ steps }) => steps[step]);
    const vector = liftVector(space, samples, found.get(space), interval, budget);
    demand(vector !== undefined, "no polynomial was found");
    found.set(space, vector);
    step++;
    return vector;
  };
  return unlessRejected(() => mapSteps(system, sampled[0].proof, lift)) ?? {};
}

function usage(cause: string, remedy: string): ConesmithError {
  return new ConesmithError("usage", cause, { remedy });
}

function intervalOf(options: FamilyOptions, { name, property }: Declaration): Interval {
  const end = (value: Given): Rational => {
    const read = isRational(value) ? value : parseRational(String(value));
    if (read) return read;
    throw usage(`the end ${value} of the interval is not a number`, "Give one such as 0 or 1/3.");
  };
  const [above, below] = [end(options.above), options.below === undefined ? undefined : end(options.below)];
  if (below?.lte(above)) throw usage(`the interval for ${name} is empty`, "Put the lower end first.");
  if (property?.kind === "lower" ? above.lt(property.bound) : property && sign(above) < 0) {
    throw usage(`the interval reaches values that the declaration of ${name} excludes`, "Raise its lower end.");
  }
  return { above, below };
}

/**
 * Proves the answers of `certify` for every value of a parameter in an open interval. Values and the gap are
 * expressions in the parameter, such as "alpha" or "1 / (alpha + 1)".
 */
export function certifyFamily(model: Model, data: Data, options: FamilyOptions): Certification {
  const budget = budgetOf(options);
  const declaration = scopeOf(model).get(options.parameter);
  if (declaration?.role !== "param" || declaration.family.length + declaration.shape.length > 0) {
    throw usage(
      `${options.parameter} is not a scalar parameter of the model`,
      "Declare it with `param`, with no shape.",
    );
  }
  const interval = intervalOf(options, declaration);
  const field = functionsBetween(interval.above, interval.below);
  const problem = familyProblem(model, data, declaration, field, sign(interval.above) >= 0);
  const range = {
    name: declaration.name,
    above: formatRational(interval.above),
    ...(interval.below && { below: formatRational(interval.below) }),
  };
  const check = (proof: PartProof<RationalFunction>) =>
    submit(problem, [proof], ({ top }) => top.map(formatRational), range);
  const system = standardForm(field, problem);
  const samples: Sampled[][] = [];
  let result = check({ primal: {}, dual: {} }) as Certification;
  for (const count of SAMPLE_COUNTS) {
    // Sevenths are unlikely to be values at which a model changes its nature.
    while (samples.length < count)
      samples.push(sampleAt(system, parameterAt(interval, rational(7 * samples.length + 3, 7)), budget));
    const [primal, dual] = [system, dualOf(system)].map((side, i) =>
      liftSide(
        side,
        samples.map((both) => both[i]),
        interval,
        budget,
      ),
    );
    const checked = check({ primal, dual });
    if (typeof checked !== "string") result = checked;
    if (isDecided(result)) return result;
  }
  const reason = `No proof of the rest was found that is a polynomial in ${declaration.name} on the whole interval; it may help to split it.`;
  return { ...result, undecided: { reason } };
}
