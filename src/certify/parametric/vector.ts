// One vector of a proof, as polynomials in the parameter. Samples say in which face of each cone it lies. With t > 0
// running over the interval, a polynomial vector lies in a cone if its coefficients in t do, and strictly inside if
// their sum does; finding such coefficients is a conic problem in rational numbers.
import { RATIONALS } from "../../checker/field.js";
import {
  alongRay,
  type Cone,
  combine,
  directionOf,
  type Position,
  type Row,
  type System,
  type Vector,
} from "../../checker/system.js";
import { kernel } from "../../exact/linear.js";
import { interpolate, polynomial, RationalFunction } from "../../exact/polynomial.js";
import { isZero, ONE, type Rational, rational, ZERO } from "../../exact/rational.js";
import type { Budget } from "../budget.js";
import { unlessRejected, wholeNumbers } from "../rounding/faces.js";
import { reduceFaces } from "../search/reduction.js";

export interface Interval {
  readonly above: Rational;
  readonly below?: Rational;
}

/** Where the vector lies at one value of the parameter. */
export interface Sample extends Position<Rational> {
  readonly at: Rational;
}

type Curve = RationalFunction;

const MAX_VECTOR_DEGREE = 8;

const upTo = (last: number): number[] => Array.from({ length: last + 1 }, (_, k) => k);

/** The value of the parameter at t, which runs over the interval as t runs over the positive numbers. */
export function parameterAt({ above, below }: Interval, t: Rational): Rational {
  return below ? above.add(below.mul(t)).div(t.add(1)) : above.add(t);
}

/** The polynomial vector of least degree that is parallel to each sample's ray, with a sample to spare. */
function interpolateRay(samples: readonly Sample[], cone: number): Curve[] | undefined {
  const size = samples[0].slacks[cone].length;
  for (let degree = 0; 2 * degree + 2 <= samples.length; degree++) {
    const conditions = samples.flatMap(({ at, slacks: { [cone]: ray } }) =>
      ray.slice(1).map((value, i) => {
        const entries = upTo(degree).flatMap((k): [number, Rational][] => [
          [k * size, value.mul(at.pow(k)).neg()],
          [k * size + i + 1, ray[0].mul(at.pow(k))],
        ]);
        return new Map(entries.filter(([, entry]) => !isZero(entry)));
      }),
    );
    const [found] = kernel(conditions, (degree + 1) * size);
    if (found)
      return upTo(size - 1).map((i) => RationalFunction.of(polynomial(upTo(degree).map((k) => found[k * size + i]))));
  }
  return undefined;
}

/** The system on the samples' face, where every cone that is left must hold strictly. */
function onFace(space: System<Curve>, samples: readonly Sample[]): System<Curve> | undefined {
  const [equations, cones] = [[...space.equations], [] as Cone<Curve>[]];
  for (const [k, cone] of space.cones.entries()) {
    const place = samples[0].places[k];
    if (place === "apex") equations.push(...cone.rows);
    else if (place === "interior") cones.push(cone);
    else {
      const ray = interpolateRay(samples, k);
      if (!ray) return undefined;
      equations.push(...alongRay(space.field, cone.rows, ray));
      cones.push({ ...cone, rows: [cone.rows[0]] });
    }
  }
  return { ...space, equations, cones };
}

/** For each power of t, its coefficients in a positive multiple of the rows. */
function rowsInT({ field }: System<Curve>, given: readonly Row<Curve>[], interval: Interval): Row<Rational>[][] {
  const bottoms = given.flatMap(({ terms }) => terms.map(([, { bottom }]) => bottom));
  const longest = RationalFunction.of(
    bottoms.reduce((most, bottom) => (bottom.length > most.length ? bottom : most), [ONE]),
  );
  const rows = given.map((row) => combine(field, [field.sign(longest) > 0 ? longest : longest.neg()], [row]));
  const degree = rows.flatMap(({ terms }) => terms).reduce((most, [, { top }]) => Math.max(most, top.length - 1), 0);
  const nodes = upTo(degree).map((k) => rational(k));
  const inT = (value: Curve) =>
    interpolate(
      nodes,
      nodes.map((t) => value.at(parameterAt(interval, t)).mul(interval.below ? t.add(1).pow(degree) : ONE)),
    );
  const expanded = rows.map(({ terms }) => terms.map(([column, value]) => [column, inT(value)] as const));
  return upTo(degree).map((power) =>
    expanded.map((terms) => ({
      constant: ZERO,
      terms: terms.map(([column, p]) => [column, p[power] ?? ZERO] as const),
    })),
  );
}

/** The conditions on the coefficients of a vector of the given degree, which are the variables, power by power. */
function coefficientSystem(
  face: System<Curve>,
  degree: number,
  margin: Rational,
  interval: Interval,
): System<Rational> {
  const sum = (rows: Row<Rational>[]): Row<Rational> =>
    combine(
      RATIONALS,
      rows.map(() => ONE),
      rows,
    );
  const times = (given: readonly Row<Curve>[]): Row<Rational>[][] => {
    const powers = rowsInT(face, given, interval);
    const shifted = (row: Row<Rational> | undefined, k: number): Row<Rational>[] =>
      row ? [{ ...row, terms: row.terms.map(([column, value]) => [k * face.size + column, value]) }] : [];
    return upTo(powers.length - 1 + degree).map((power) =>
      given.map((_, i) => sum(upTo(degree).flatMap((k) => shifted(powers[power - k]?.[i], k)))),
    );
  };
  const cones = face.cones.flatMap(({ label, rows }) => {
    const coefficients = times(rows);
    const strict = rows.map((_, i) => ({
      ...sum(coefficients.map((own) => own[i])),
      constant: i === 0 ? margin.neg() : ZERO,
    }));
    return [...coefficients, strict].map((own) => ({ label, rows: own }));
  });
  const equations = face.equations.flatMap((row) => times([row]).flat());
  return { field: RATIONALS, size: (degree + 1) * face.size, objective: sum([]), equations, cones };
}

/** A solution of the given degree whose coefficients lie in the cones, with their sum `margin` or more inside. */
function solveOfDegree(face: System<Curve>, degree: number, margin: Rational, interval: Interval, budget: Budget) {
  const { inner } = reduceFaces(coefficientSystem(face, degree, margin, interval), budget);
  if (!inner) return undefined;
  const { field, size } = face;
  const { above, below } = interval;
  // t = rising / falling
  const rising = RationalFunction.of([above.neg(), ONE]);
  const falling = RationalFunction.of(below ? [below, ONE.neg()] : [ONE]);
  const basis = upTo(degree).map((k) =>
    upTo(degree - 1).reduce((power, i) => power.mul(i < k ? rising : falling), field.one),
  );
  const coefficients = wholeNumbers(inner.slice(0, -1)).map(field.of);
  return upTo(size - 1).map((column) =>
    field.dot(
      basis.map((power, k) => [k * size + column, power]),
      coefficients,
    ),
  );
}

/**
 * A polynomial solution of a homogeneous system that lies where the samples do, for every value in the interval.
 * An inner point that nears the boundary along a curve has coefficients outside the cones; it is sought as the sum of
 * a `known` solution and another one.
 */
export function liftVector(
  space: System<Curve>,
  samples: readonly Sample[],
  known: Vector<Curve> | undefined,
  interval: Interval,
  budget: Budget,
): Vector<Curve> | undefined {
  const face = onFace(space, samples);
  for (let degree = 0; face && degree <= MAX_VECTOR_DEGREE; degree++) {
    const strict = solveOfDegree(face, degree, ONE, interval, budget);
    if (strict) return strict;
    const sum = known && solveOfDegree(face, degree, ZERO, interval, budget)?.map((value, k) => value.add(known[k]));
    if (sum && unlessRejected(() => directionOf(face, sum))?.places.every((place) => place === "interior")) return sum;
  }
  return undefined;
}
