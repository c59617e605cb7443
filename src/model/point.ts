// Expressions at a point: reading its values, and the two sides of each constraint there.
import { number, symbol } from "../algebra/build.js";
import type { Declaration, Scope } from "../algebra/declaration.js";
import { commonShape, isScalarShape, type Shape, shapeOf } from "../algebra/shape.js";
import { isUnit } from "../algebra/size.js";
import { dataError, type Given } from "./data/given.js";
import { type Members, readMembers } from "./data/members.js";
import type { Instance, LookUp } from "./instance.js";
import type { Interpreter } from "./interpret.js";
import { allEntries, isScalar, mapStored, spread } from "./matrix.js";
import { boundLabel, type Constraint, type Model, variablesOf } from "./model.js";
import { type Index, memberKey } from "./sizes.js";
import type { Point, Quantity, Scalar } from "./values.js";

/** The instance's scope with more variables, which take the place of any declarations of the same names. */
export function extendScope({ scope }: Instance, quantities: readonly Quantity[]): Scope {
  const extra = quantities.map(({ name, family, shape }): Declaration => ({ role: "var", name, family, shape }));
  return new Map([...scope, ...extra.map((declaration) => [declaration.name, declaration] as const)]);
}

/** Reads each value of a point when it is first used. */
export function pointLookUp<E>(
  { sizes }: Instance,
  scope: Scope,
  point: Point<Scalar>,
  convert: (value: Given) => E,
): LookUp<E> {
  const read = new Map<string, Members<E>>();
  const readAll = (declaration: Declaration): Members<E> => {
    const { name } = declaration;
    if (!Object.hasOwn(point, name))
      throw dataError({ name }, "has no value in the point", "Give every variable a value.");
    const members: Members<E> = new Map();
    for (const [key, value] of readMembers(sizes, declaration, point[name]))
      members.set(key, mapStored(value, convert));
    read.set(name, members);
    return members;
  };
  return (name, at) => {
    const declaration = scope.get(name);
    return declaration && (read.get(name) ?? readAll(declaration)).get(memberKey(at));
  };
}

/** The constraints, and before them `x >= 0` for each variable that is declared so. */
export function allConstraints(model: Model): Constraint[] {
  const bounded = variablesOf(model).filter(({ property }) => property);
  const bounds = bounded.map(({ name, family, span }): Constraint => {
    const indices = family.map((range) => symbol(range.name));
    return { label: boundLabel(name), family, left: symbol(name, indices), relation: ">=", right: number(0), span };
  });
  return [...bounds, ...model.constraints];
}

/** How deeply a value of this shape is nested: 0 for a scalar, 1 for a column, 2 for a row or a matrix. */
export const rankOf = (shape: Shape): number => (isScalarShape(shape) ? 0 : isUnit(shape.columns) ? 1 : 2);

export const constraintRank = ({ left, right }: Constraint, scope: Scope): number =>
  rankOf(commonShape(shapeOf(left, scope), shapeOf(right, scope), "compare"));

/** The entries of a constraint, turned so that it says small ≤ large, or small = large. */
export interface Sides<E> {
  readonly rows: number;
  readonly columns: number;
  readonly small: readonly E[];
  readonly large: readonly E[];
}

export function compileSides<E>(
  interpreter: Interpreter<E>,
  { left, relation, right, span }: Constraint,
  indices: readonly Index[],
): () => Sides<E> {
  const sides = (relation === ">=" ? [right, left] : [left, right]).map((side) => interpreter.compile(side, indices));
  return () => {
    const values = sides.map((side) => side());
    const { rows, columns } = values[isScalar(values[0]) ? 1 : 0];
    const [small, large] = values.map((value) =>
      allEntries(spread(value, rows, columns, span), interpreter.algebra.zero, span),
    );
    return { rows, columns, small, large };
  };
}
