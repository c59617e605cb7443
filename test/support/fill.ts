// Random rational data for any model, and the model with that data written into it.
import { column, number } from "../../src/algebra/build.js";
import { freeNames, substitute } from "../../src/algebra/walk.js";
import { rational } from "../../src/exact/rational.js";
import { pointOf } from "./points.js";

function gram(rows, shift) {
  const dot = (left, right) => left.reduce((sum, entry, k) => sum.add(entry.mul(right[k])), rational(0));
  return rows.map((left, i) => rows.map((right, j) => dot(left, right).add(i === j ? shift : 0)));
}

/** Sizes of 2 or 3, and small fractions that respect each declared property. */
export function randomData(model, random) {
  const widths = model.declarations.flatMap(({ value, shape }) =>
    value?.name === "factor" ? [...freeNames(shape[1])] : [],
  );
  const open = model.declarations.filter(({ role, value, name }) => role !== "var" && !value && !widths.includes(name));
  const data = {};
  for (const declaration of open) {
    const { role, name, property } = declaration;
    const known = open.filter((other) => other.role === "dim" && other.name in data);
    const low = property?.kind === "lower" ? 1 : -4;
    const draw = () =>
      role === "dim"
        ? random.integer(2, 3)
        : rational(random.integer(low, 4), random.integer(1, 3)).add(low > 0 ? property.bound : 0);
    const sizes = Object.fromEntries(known.map((dim) => [dim.name, data[dim.name]]));
    const value = pointOf({ declarations: [...known, { ...declaration, role: "var" }] }, sizes, draw)[name];
    data[name] = property && property.kind !== "lower" ? gram(value, property.kind === "pd" ? 1 : 0) : value;
  }
  return data;
}

function literal(value, { shape }) {
  if (shape.length === 0) return number(value);
  return shape.length === 1 ? column(value.map(number)) : { kind: "stack", rows: value.map((row) => row.map(number)) };
}

/** Dimensions get their values, and parameters give way to their numbers; a family, which has no literal, stays. */
export function fillIn(model, data) {
  const named = new Set(model.declarations.flatMap(({ value }) => (value ? [...freeNames(value)] : [])));
  const filled = model.declarations.filter(({ name, family }) => name in data && family.length === 0);
  const values = new Map(filled.map((declaration) => [declaration.name, literal(data[declaration.name], declaration)]));
  const inlined = new Map(
    filled.filter(({ role, name }) => role === "param" && !named.has(name)).map(({ name }) => [name, values.get(name)]),
  );
  const fill = (expr) => substitute(expr, inlined);
  return {
    declarations: model.declarations.map((declaration) => ({
      ...declaration,
      value: values.get(declaration.name) ?? declaration.value,
    })),
    objective: { ...model.objective, expr: fill(model.objective.expr) },
    constraints: model.constraints.map((constraint) => ({
      ...constraint,
      left: fill(constraint.left),
      right: fill(constraint.right),
    })),
  };
}
