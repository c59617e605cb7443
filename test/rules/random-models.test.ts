// The rules against the numeric lowering, which shares no code with them, on random models from the grammar.
import { expect, test } from "vitest";
import { derive, parseModel, printModel, solve, solveDerivation } from "../../src/index.js";
import { expectAttains, expectClose, expectOptimalityConditions } from "../support/points.js";
import { randomModel } from "../support/random-models.js";

const seeds = (from, count) => Array.from({ length: count }, (_, k) => from + k);

function solved(seed, isQuadratic = false) {
  const { text, data } = randomModel(seed, isQuadratic);
  const model = parseModel(text);
  const primal = solve(model, data);
  expect(primal.status).toBe("optimal");
  return { model, data, primal };
}

function expectSameValue({ model, data, primal }, form) {
  const solution = solve(parseModel(printModel(derive(model, form).model)), data);
  expect(solution.status, form).toBe("optimal");
  expectClose(solution.objective, primal.objective);
}

test.each(seeds(1, 40))("model %i: the printed dual has its value, and its multipliers are optimal", (seed) => {
  const instance = solved(seed);
  expectSameValue(instance, "dual");
  expectOptimalityConditions(instance.model, instance.data, instance.primal, 2);
});

test.each(seeds(101, 4))("model %i: the cone forms and their duals have its value", (seed) => {
  const instance = solved(seed);
  for (const form of ["soc", "soc-dual", "rotated-soc", "rotated-dual", "power"]) expectSameValue(instance, form);
});

test.each(seeds(201, 4))("quadratic model %i: every form of the paper has its value", (seed) => {
  const instance = solved(seed, true);
  for (const form of ["hyperbolic", "lifted-soc", "lagrange-dual", "reduced-dual", "rotated-dual"])
    expectSameValue(instance, form);
});

test.each([
  [301, "dual", false],
  [302, "soc-dual", false],
  [303, "power", false],
  [304, "lagrange-dual", true],
  [305, "rotated-dual", true],
])("model %i: a solution of the form %s maps back to an optimal point", (seed, form, isQuadratic) => {
  const { model, data, primal } = solved(seed, isQuadratic);
  const { source } = solveDerivation(derive(model, form), data);
  expectAttains(model, data, source.variables, primal.objective, 1e-3);
  expectOptimalityConditions(model, data, source, 3);
});
