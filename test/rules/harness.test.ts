// What every rule must pass, on its own example.
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../src/exact/random.js";
import { formatRational } from "../../src/exact/rational.js";
import {
  applyRule,
  evaluate,
  mapPoint,
  parseModel,
  printModel,
  RULES,
  solve,
  solveDerivation,
} from "../../src/index.js";
import { fillIn, randomData } from "../support/fill.js";
import { expectAttains, expectClose, expectOptimalityConditions, leaves, randomPoint } from "../support/points.js";

const SEEDS = [1, 2, 3, 4, 5, 6];

/** Every residual and the objective, exactly, or to 40 digits where a root is irrational. */
function fingerprint(model, data, point) {
  const { objective, constraints } = evaluate(model, data, point);
  const text = (enclosure) => enclosure && formatRational(enclosure.value ?? enclosure.upper.round(40));
  // An equality may be written either way round.
  const sizes = constraints.map(({ label, residuals }) => {
    const isEquality = model.constraints.find((constraint) => constraint.label === label)?.relation === "==";
    return leaves(residuals).map((residual) => (isEquality ? text(residual)?.replace("-", "") : text(residual)));
  });
  return { objective: text(objective), residuals: sizes.flat().sort() };
}

describe.each(RULES.map((rule) => [rule.name, rule]))("%s", (_, rule) => {
  const model = parseModel(rule.example);
  const derivation = applyRule(model, rule);
  const instances = SEEDS.map((seed) => randomData(model, seededRandom(seed)));
  const solved = () =>
    instances
      .map((data) => ({ data, solution: solve(model, data) }))
      .filter(({ solution }) => solution.status === "optimal");
  const isSystem = !derivation.model.objective;

  test("prints a model that reads back as it is", () => {
    const text = printModel(derivation.model);
    expect(printModel(parseModel(text))).toBe(text);
  });

  test("deriving and then filling in the data is filling in and then deriving", () => {
    const random = seededRandom(7);
    for (const data of instances) {
      const filledFirst = applyRule(fillIn(model, data), rule).model;
      for (const low of [-6, 1]) {
        const point = randomPoint(derivation.model, data, random, low);
        expect(fingerprint(filledFirst, data, point)).toEqual(fingerprint(derivation.model, data, point));
      }
    }
  });

  test("a solution mapped forward is feasible and keeps its value", () => {
    expect(solved().length).toBeGreaterThan(1);
    for (const { data, solution } of solved()) {
      const point = mapPoint(derivation, solution.point, data, { from: 0, to: 1, precision: "float" });
      expectAttains(derivation.model, data, point, solution.objective, 1e-3);
    }
  });

  test("a solution mapped back is optimal, with the multipliers of the given model", () => {
    for (const { data, solution } of solved()) {
      if (isSystem) {
        const there = mapPoint(derivation, solution.point, data, { from: 0, to: 1, precision: "float" });
        const back = mapPoint(derivation, there, data, { from: 1, to: 0, precision: "float" });
        for (const [name, value] of Object.entries(back))
          leaves(value).forEach((entry, k) => void expectClose(entry, leaves(solution.point[name])[k], 1e-4));
        continue;
      }
      const { objective, derived, source } = solveDerivation(derivation, data);
      expectClose(objective, solution.objective);
      expectAttains(model, data, source.variables, solution.objective, 1e-3);
      expectOptimalityConditions(model, data, source, 4);
      // The variables alone map back too, except across duality.
      if (rule.keeps === "bound") continue;
      expectAttains(
        model,
        data,
        mapPoint(derivation, derived, data, { from: 1, to: 0, precision: "float" }),
        solution.objective,
        1e-3,
      );
    }
  });
});
