// Small conic programs whose first two variables are the plane: two ways to solve them, and ways to vary them.

import { type Certification, certifyProgram } from "../../certify/certify.js";
import { solveInDoubles } from "../../certify/numeric/approximate.js";
import { RATIONALS } from "../../checker/field.js";
import { readCertificate } from "../../checker/read.js";
import { standardForm } from "../../checker/standard.js";
import type { ExactAffine, ExactCone, ExactProgram } from "../../exact/program.js";
import { fromDecimal, type Rational, toNumber, ZERO } from "../../exact/rational.js";
import { type Box, type Pair, pair } from "./plane.js";

/** The values of the variables at an optimum, or undefined if none was found. */
export type Optimiser = (program: ExactProgram) => readonly number[] | undefined;

const SECONDS = 10;
/** Finer than any screen, and short enough for exact arithmetic. */
const DIGITS = 9;

const exactly = (value: number): Rational => fromDecimal(Number(value.toPrecision(DIGITS)));

export const inPlane = (values: readonly number[]): Pair => pair((k) => values[k]);

export function affine(constant: number, coefficients: readonly number[]): ExactAffine {
  const terms = coefficients.flatMap((value, column) => (value === 0 ? [] : [[column, exactly(value)] as const]));
  return { constant: exactly(constant), terms };
}

export const valueAt = ({ constant, terms }: ExactAffine, values: readonly number[]): number =>
  terms.reduce((sum, [column, value]) => sum + toNumber(value) * values[column], toNumber(constant));

export function restrict(program: ExactProgram, cone: ExactCone): ExactProgram {
  return { ...program, cones: [...program.cones, cone] };
}

export function within(program: ExactProgram, { low, high }: Box): ExactProgram {
  const rows = [affine(-low[0], [1]), affine(high[0], [-1]), affine(-low[1], [0, 1]), affine(high[1], [0, -1])];
  return restrict(program, { kind: "nonnegative", label: "window", rows });
}

/** Its optimum is the feasible point nearest to the origin. */
export function nearestToOrigin(program: ExactProgram): ExactProgram {
  const radius = affine(0, [...program.variables.map(() => 0), 1]);
  const rows = [radius, affine(0, [1]), affine(0, [0, 1])];
  const { cones } = restrict(program, { kind: "second-order", label: "radius", rows });
  return { sense: "minimize", variables: [...program.variables, "#radius"], objective: radius, cones };
}

export const inDoubles: Optimiser = (program) => {
  const solution = solveInDoubles(standardForm(RATIONALS, program), { timeLimit: SECONDS });
  return solution?.status === "optimal" ? [...solution.x] : undefined;
};

/** The best of the exactly feasible points in a certificate. */
export function bestPoint({ certificate }: Certification): number[] | undefined {
  const contents = readCertificate(certificate);
  if (contents.parameter) return undefined;
  const { problem, parts } = contents;
  const cost = (point: readonly number[]): number =>
    (problem.sense === "minimize" ? 1 : -1) * valueAt(problem.objective, point);
  const shares = parts.map(({ basis, primal: { points = [] } }) => {
    const candidates = points.map((point) => {
      const own = point.slice(0, -1).map((value) => value.div(point[point.length - 1]));
      const entry = (j: number) => basis?.reduce((sum, move, k) => sum.add(move[j].mul(own[k])), ZERO) ?? own[j];
      return problem.variables.map((_, j) => toNumber(entry(j)));
    });
    return candidates.sort((a, b) => cost(a) - cost(b))[0];
  });
  if (!shares.every(Boolean)) return undefined;
  return problem.variables.map((_, j) => shares.reduce((sum, share) => sum + share[j], 0));
}

/** For sets with no interior, on which floating point cannot be trusted. */
export const withProof: Optimiser = (program) => {
  const certification = certifyProgram(program, { gap: "1e-6", exact: false, timeLimit: SECONDS });
  return certification.primal.attained && !certification.undecided ? bestPoint(certification) : undefined;
};
