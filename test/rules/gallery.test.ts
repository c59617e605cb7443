import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { derive, mapPoint, parseJsonData, parseModel, printModel, solve, solveDerivation } from "../../src/index.js";
import { variablesOf } from "../../src/model/model.js";
import { expectAttains, expectClose, expectOptimalityConditions } from "../support/points.js";

const folder = new URL("../../docs/examples/", import.meta.url);
const read = (name) => readFileSync(new URL(name, folder), "utf8");
const names = readdirSync(folder)
  .filter((name) => name.endsWith(".cone"))
  .map((name) => name.slice(0, -5));

/** The variables and constraints of each dual as textbooks print it, not counting declared signs. */
const TEXTBOOK_SIZES = {
  "chebyshev-centre": [1, 2],
  "chebyshev-fit": [1, 2],
  "cobb-douglas": [1, 1],
  cvar: [2, 3],
  diet: [1, 1],
  "enclosing-ball": [2, 3],
  "fermat-weber": [1, 2],
  "group-lasso": [1, 1],
  huber: [1, 2],
  lasso: [1, 1],
  "least-norm": [1, 1],
  "mean-variance": [2, 0],
  "optimal-control": [2, 1],
  ridge: [1, 0],
  "robust-lp": [2, 2],
  svm: [1, 2],
  "total-variation": [1, 1],
  transport: [2, 1],
  truss: [2, 1],
};

describe.each(names)("%s", (name) => {
  const model = parseModel(read(`${name}.cone`));
  const data = parseJsonData(read(`${name}.json`));
  const primal = solve(model, data);
  const derivation = derive(model, "dual");
  const dual = parseModel(printModel(derivation.model));

  test("the dual is no larger than the textbook's", () => {
    const [variables, constraints] = TEXTBOOK_SIZES[name];
    expect(variablesOf(dual).length).toBeLessThanOrEqual(variables);
    expect(dual.constraints.length).toBeLessThanOrEqual(constraints);
  });

  test("the dual, the dual of the dual and the second-order cone form have the primal's value", () => {
    expect(primal.status).toBe("optimal");
    const hasSymbolicPower = model.declarations.some((declaration) => declaration.name === "p");
    for (const form of [dual, derive(dual, "dual").model, derive(model, hasSymbolicPower ? "power" : "soc").model]) {
      expectClose(solve(parseModel(printModel(form)), data).objective, primal.objective);
    }
  });

  test("the dual's solution returns as the user's variables and multipliers", () => {
    const { source } = solveDerivation(derivation, data);
    expectAttains(model, data, source.variables, primal.objective, 1e-4);
    expectOptimalityConditions(model, data, source, 3);
  });

  test("the printed optimality conditions hold at the solution", () => {
    const conditions = derive(model, "kkt");
    const last = conditions.steps.length - 1;
    const { point } = solve(conditions.steps[last - 1]?.model ?? model, data);
    expectAttains(
      conditions.model,
      data,
      mapPoint(conditions, point, data, { from: last, to: last + 1, precision: "float" }),
      0,
      2e-3,
    );
  });
});

test.each([
  ["diet", "maximize b' * y\nsubject to\n  A' * y <= c"],
  ["lasso", "maximize b' * u - 1/2 * norm(u)^2\nsubject to\n  norm(A' * u, inf) <= lambda"],
  ["least-norm", "maximize b' * v\nsubject to\n  norm(A' * v, q) <= 1"],
  ["mean-variance", "' * inv(Sigma) * ("],
])("the dual of %s reads as in a textbook", (name, text) => {
  expect(printModel(derive(parseModel(read(`${name}.cone`)), "dual").model)).toContain(text);
});

test("the dual of the dual of a linear program is the program, up to names", () => {
  const dual = derive(parseModel(read("diet.cone")), "dual").model;
  const again = derive(parseModel(printModel(dual)), "dual", { multipliers: { c1: "x" } }).model;
  expect(printModel(again)).toContain("var x(n) >= 0\nminimize c' * x\nsubject to\n  A * x >= b");
});
