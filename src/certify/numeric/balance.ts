// Scaling by powers of two. Faces are told apart by the sizes of slacks and multipliers, which must be comparable.
import { RATIONALS } from "../../checker/field.js";
import { combine, type Row, type System, type Vector } from "../../checker/system.js";
import { bitLength, isOne, type Rational, rational } from "../../exact/rational.js";

export interface Balanced {
  /** It has the same points. The largest coefficient of each cone, each equation and the objective is near 1. */
  readonly system: System<Rational>;
  /** The factor of each row, and last that of the objective. Multipliers times these are the given system's. */
  readonly weights: Vector<Rational>;
}

export const powerOfTwo = (exponent: number): Rational =>
  exponent < 0 ? rational(1n, 1n << BigInt(-exponent)) : rational(1n << BigInt(exponent));

function weightOf(rows: readonly Row<Rational>[]): Rational {
  const sizes = rows.flatMap((row) => row.terms.map(([, { n, d }]) => bitLength(n) - bitLength(d)));
  return powerOfTwo(-sizes.reduce((most, size) => Math.max(most, size), sizes[0] ?? 0));
}

export function balance(given: System<Rational>): Balanced {
  const weights: Rational[] = [];
  const scaled = (rows: readonly Row<Rational>[]): Row<Rational>[] => {
    const weight = weightOf(rows);
    return rows.map((row) => {
      weights.push(weight);
      return isOne(weight) ? row : combine(RATIONALS, [weight], [row]);
    });
  };
  const equations = given.equations.flatMap((row) => scaled([row]));
  const cones = given.cones.map((cone) => ({ ...cone, rows: scaled(cone.rows) }));
  const [objective] = scaled([given.objective]);
  return { system: { ...given, objective, equations, cones }, weights };
}
