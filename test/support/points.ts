// Points of a model, and checks of them that use only exact evaluation of the model as written.
import { expect } from "vitest";
import { number } from "../../src/algebra/build.js";
import { seededRandom } from "../../src/exact/random.js";
import { rational, toNumber } from "../../src/exact/rational.js";
import { evaluate } from "../../src/index.js";
import { assign } from "../../src/model/evaluate.js";
import { instantiate } from "../../src/model/instance.js";
import { variablesOf } from "../../src/model/model.js";

export const mapLeaves = (value, change) =>
  Array.isArray(value) ? value.map((part) => mapLeaves(part, change)) : change(value);
export const mapPointLeaves = (point, change) =>
  Object.fromEntries(Object.entries(point).map(([name, value]) => [name, mapLeaves(value, change)]));
export const leaves = (value) => [value].flat(Number.POSITIVE_INFINITY);

/** Every variable filled by `draw`, in the shape that the data give it. */
export function pointOf(model, data, draw) {
  const instance = instantiate(
    { declarations: model.declarations.filter(({ role }) => role !== "var"), constraints: [] },
    data,
    { precision: "exact" },
  );
  const zeros = assign(
    instance,
    {},
    variablesOf(model).map((variable) => ({ ...variable, value: number(0) })),
    [],
  );
  return mapPointLeaves(zeros, draw);
}

export const randomPoint = (model, data, random, low = -6) =>
  pointOf(model, data, () => rational(random.integer(low, 6), random.integer(1, 4)));

export function expectClose(actual, wanted, tolerance = 1e-6) {
  expect(Math.abs(actual - wanted), `${actual} against ${wanted}`).toBeLessThanOrEqual(
    tolerance * Math.max(1, Math.abs(wanted)),
  );
}

/** The point is feasible and has the value, to a tolerance. */
export function expectAttains(model, data, point, value, tolerance = 1e-5) {
  const { objective, constraints } = evaluate(model, data, point);
  for (const { label, residual } of constraints)
    if (residual) expect(toNumber(residual.upper), label).toBeLessThan(tolerance * Math.max(1, Math.abs(value)));
  if (objective && model.objective) expectClose(toNumber(objective.upper), value, tolerance);
}

/** The objective to minimise, and the sum of multiplier times residual; undefined outside the domain. */
function lagrangianParts(model, data, point, duals) {
  const { objective, constraints } = evaluate(model, data, point);
  if (!objective || constraints.some(({ residuals }) => !residuals)) return undefined;
  const sense = model.objective?.sense === "maximize" ? -1 : 1;
  const products = constraints.flatMap(({ label, residuals }) => {
    const isEquality = model.constraints.find((constraint) => constraint.label === label)?.relation === "==";
    const multipliers = leaves(duals[label]);
    expect(multipliers, label).toHaveLength(leaves(residuals).length);
    if (!isEquality) for (const multiplier of multipliers) expect(multiplier, label).toBeGreaterThan(-1e-5);
    return leaves(residuals).map(
      (residual, k) => toNumber(residual.upper) * multipliers[k] * (isEquality ? -sense : 1),
    );
  });
  return [sense * toNumber(objective.upper), products.reduce((total, product) => total + product, 0)];
}

const STEP = 1e-3;

/** Multipliers have their signs, are complementary, and leave no direction in which the Lagrangian falls. */
export function expectOptimalityConditions(model, data, { variables, duals }, probes = 12) {
  const here = lagrangianParts(model, data, variables, duals);
  if (!here) return false;
  const scale = Math.max(1, ...Object.values(duals).flatMap(leaves).map(Math.abs));
  expect(Math.abs(here[1])).toBeLessThan(1e-4 * Math.max(scale, Math.abs(here[0])));
  const random = seededRandom(1);
  for (let probe = 0; probe < probes; probe++) {
    const direction = mapPointLeaves(variables, () => (random.uniform() < 0.5 ? random.normal() : 0));
    for (const side of [STEP, -STEP]) {
      const steps = Object.values(direction).flatMap(leaves);
      const there = lagrangianParts(
        model,
        data,
        mapPointLeaves(variables, (value) => value + side * steps.shift()),
        duals,
      );
      if (there) expect((there[0] + there[1] - here[0] - here[1]) / STEP).toBeGreaterThan(-0.02 * scale);
    }
  }
  return true;
}
