// The value and the infeasibility of a point, in floating point, for any model.
import { FLOAT } from "../../exact/arithmetic.js";
import { NumberAlgebra } from "../../model/algebra.js";
import { instantiate } from "../../model/instance.js";
import { type Model, variablesOf } from "../../model/model.js";
import { allConstraints, compileSides, pointLookUp } from "../../model/point.js";
import { indicesOf } from "../../model/sizes.js";
import type { Nested, Point } from "../../model/values.js";
import { mapNested } from "../../model/values.js";
import type { MapSetting } from "../../rewrite/rule.js";

interface Measurement {
  readonly value: number;
  /** The largest violation of a constraint, relative to 1 plus the size of its sides. */
  readonly residual: number;
}

/** A solver may leave a variable a little below its bound, where a quotient by it has no value. */
const SMALLEST = 1e-14;

export function withinBounds(model: Model, point: Point<number>): Point<number> {
  const raise = (value: Nested<number>): Nested<number> => mapNested(value, (entry) => Math.max(entry, SMALLEST));
  return Object.fromEntries(
    variablesOf(model).map(({ name, property }) => [name, property ? raise(point[name]) : point[name]]),
  );
}

export function measure(model: Model, point: Point, setting: MapSetting): Measurement {
  const instance = instantiate(model, setting.data, setting);
  const lookUp = pointLookUp(instance, instance.scope, point, FLOAT.from);
  const interpreter = instance.interpreter(FLOAT, new NumberAlgebra(FLOAT), lookUp);
  let residual = 0;
  for (const constraint of allConstraints(model)) {
    const indices = indicesOf(constraint.family);
    const sides = compileSides(interpreter, constraint, indices);
    instance.sizes.nest(constraint.family, indices, () => {
      const { small, large } = sides();
      small.forEach((left, k) => {
        const excess = constraint.relation === "==" ? Math.abs(left - large[k]) : left - large[k];
        residual = Math.max(residual, excess / (1 + Math.max(Math.abs(left), Math.abs(large[k]))));
      });
    });
  }
  const expr = model.objective?.expr;
  return { value: (expr && interpreter.compile(expr)().values[0]) ?? 0, residual };
}
