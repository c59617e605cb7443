// Exact values of a model at a point, convex or not.
import { ConesmithError } from "../exact/errors.js";
import { ENCLOSURES, type Interval } from "../exact/interval.js";
import { type Rational, sign } from "../exact/rational.js";
import { NumberAlgebra, UndecidedDomain } from "./algebra.js";
import { nestEntries } from "./data/members.js";
import { type Instance, instantiate } from "./instance.js";
import type { Interpreter } from "./interpret.js";
import type { Constraint, Model } from "./model.js";
import { allConstraints, compileSides, constraintRank, pointLookUp } from "./point.js";
import { indicesOf } from "./sizes.js";
import type { Data, Nested, Point, Scalar } from "./values.js";

export { assign, solveEquations } from "./assign.js";

/** A real number between two rationals that agree to about 200 bits. `value` is the number itself, if they are equal. */
export interface Enclosure extends Interval {
  readonly value: Rational | null;
}

export interface ConstraintValue {
  /** `x>=0` for the bound on a variable x. */
  readonly label: string;
  /**
   * The smaller side minus the larger, or left − right for an equality, nested by family and shape.
   * Null if the constraint is not known to be defined at the point.
   */
  readonly residuals: Nested<Enclosure> | null;
  /** The largest of them, in absolute value for an equality, or 0 if there are none. It is ≤ 0 where the constraint holds. */
  readonly residual: Enclosure | null;
  /** Null if the enclosures cannot tell. */
  readonly holds: boolean | null;
}

export interface Evaluation {
  /** Null where it is not known to be defined. Outside its domain the point is not feasible. */
  readonly objective: Enclosure | null;
  readonly constraints: readonly ConstraintValue[];
  readonly feasible: boolean | null;
}

const enclosure = ({ lower, upper }: Interval): Enclosure => ({
  lower,
  upper,
  value: lower.equals(upper) ? lower : null,
});

/** The result, or whether the point is in the domain when there is none: false, or null for unknown. */
function withinDomain<Result>(compute: () => Result): Result | false | null {
  try {
    return compute();
  } catch (error) {
    if (error instanceof UndecidedDomain) return null;
    if (error instanceof ConesmithError && error.code === "domain") return false;
    throw error;
  }
}

function evaluateConstraint(
  instance: Instance,
  interpreter: Interpreter<Interval>,
  constraint: Constraint,
): ConstraintValue {
  const { label, family, relation } = constraint;
  const indices = indicesOf(family);
  const sides = compileSides(interpreter, constraint, indices);
  const rank = constraintRank(constraint, instance.scope);
  let worst: Interval | undefined;
  const member = (): Nested<Enclosure> => {
    const { rows, columns, small, large } = sides();
    const differences = small.map((entry, k) => ENCLOSURES.add(entry, ENCLOSURES.negate(large[k])));
    for (const excess of relation === "==" ? differences.map(ENCLOSURES.abs) : differences)
      worst = ENCLOSURES.max(worst ?? excess, excess);
    return nestEntries(differences.map(enclosure), rank, rows, columns);
  };
  const residuals = withinDomain(() => instance.sizes.nest(family, indices, member) as Nested<Enclosure>);
  if (!residuals) return { label, residuals: null, residual: null, holds: residuals };
  const residual = enclosure(worst ?? ENCLOSURES.zero);
  return {
    label,
    residuals,
    residual,
    holds: sign(residual.upper) <= 0 ? true : sign(residual.lower) > 0 ? false : null,
  };
}

/** The objective and every constraint at a point. Roots are enclosed, and everything else is exact. */
export function evaluate(model: Model, data: Data, point: Point<Scalar>): Evaluation {
  const instance = instantiate(model, data, { precision: "exact" });
  const lookUp = pointLookUp(instance, instance.scope, point, ENCLOSURES.from);
  const interpreter = instance.interpreter(ENCLOSURES, new NumberAlgebra(ENCLOSURES), lookUp);
  const expr = model.objective?.expr;
  const objective = withinDomain(() => enclosure((expr && interpreter.compile(expr)().values[0]) ?? ENCLOSURES.zero));
  const constraints = allConstraints(model).map((constraint) => evaluateConstraint(instance, interpreter, constraint));
  const verdicts = [objective && true, ...constraints.map(({ holds }) => holds)];
  const feasible = verdicts.includes(false) ? false : verdicts.includes(null) ? null : true;
  return { objective: objective || null, constraints, feasible };
}
