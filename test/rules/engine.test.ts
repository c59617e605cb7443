import Fraction from "fraction.js";
import { describe, expect, test } from "vitest";
import {
  applyRule,
  derive,
  mapPoint,
  parseExpression,
  parseModel,
  printModel,
  RULES,
  solveDerivation,
} from "../../src/index.js";
import { scopeOf } from "../../src/model/model.js";
import { expectClose } from "../support/points.js";

const rule = (name) => RULES.find((candidate) => candidate.name === name);

function refusalOf(text, form = "dual") {
  try {
    derive(parseModel(text), form);
  } catch (error) {
    return error;
  }
  throw new Error("The model was accepted.");
}

const DISC = parseModel("param r > 0\nvar x, y\nminimize 3 * x + 4 * y\nsubject to\n  disc: x^2 + y^2 <= r^2");

describe("the engine", () => {
  test("applies one rule at a time, and says when a guard fails", () => {
    const lifted = applyRule(applyRule(DISC, rule("hyperbolic")), rule("lift"));
    expect(printModel(lifted.model)).toBe(printModel(derive(DISC, "lifted-soc").model));
    expect(() => applyRule(DISC, rule("tower"))).toThrow(expect.objectContaining({ code: "not-applicable" }));
  });

  test("takes a rule of the user's own, with its maps", () => {
    const doubled = {
      name: "double-objective",
      guard: "always.",
      reason: "Doubling the objective keeps the solutions.",
      keeps: "points",
      rewrite: (model) => ({
        model: { ...model, objective: { sense: "minimize", expr: parseExpression("6 * x + 8 * y", scopeOf(model)) } },
        forward: (point) => point,
        backward: (point) => ({ ...point, "disc#": point["disc#"] / 2 }),
      }),
    };
    const { objective, source } = solveDerivation(
      derive(DISC, { name: "own", title: "Own", plan: [doubled, rule("rotate")] }),
      { r: 2 },
    );
    expectClose(objective, -20);
    expectClose(source.duals.disc, 1.25, 1e-4);
  });

  test("one derivation serves changing parameters", () => {
    const dual = derive(DISC, "dual");
    for (const r of [1, 2, 10]) {
      const { objective, source } = solveDerivation(dual, { r });
      expectClose(objective, -5 * r);
      expectClose(source.variables.x, -0.6 * r, 1e-4);
      expectClose(source.duals.disc, 2.5 / r, 1e-3);
    }
  });

  test("maps exactly, and asks for multipliers to cross to the dual", () => {
    const { u, t } = mapPoint(derive(DISC, "hyperbolic"), { x: 1, y: 0 }, { r: "1/3" }, { from: 0, to: 1 });
    expect([u.toFraction(), t.toFraction()]).toEqual(["5/9", "4/9"]);
    expect(() => mapPoint(derive(DISC, "conic-dual"), { x: 1, y: 0 }, { r: 1 }, { from: 0, to: 1 })).toThrow(
      /does not determine/,
    );
  });

  test("users name multipliers, and default names never clash", () => {
    expect(printModel(derive(DISC, "reduced-dual", { multipliers: { disc: "κ" } }).model)).toContain("var κ >= 0");
    expect(() => derive(DISC, "dual", { multipliers: { disc: "x" } })).toThrow(/cannot name/);
    expect(() => derive(DISC, "dual", { multipliers: { disk: "k" } })).toThrow(/no constraint is labelled disk/);
    const crowded = parseModel(
      "param y, lambda, mu, alpha, beta, eta, y1\nvar x\nminimize x\nsubject to\n  x >= y + lambda + mu + alpha + beta + eta + y1",
    );
    expect(printModel(derive(crowded, "conic-dual").model)).toContain("var y2 >= 0");
    const greek = parseModel("param y, λ\nvar x\nminimize x\nsubject to\n  x >= y + λ");
    expect(printModel(derive(greek, "conic-dual").model)).toContain("var mu >= 0");
  });
});

describe("refusals", () => {
  test.each([
    ["x^2 + 2.000000000002 * x * y + y^2", (x, y) => x.mul(x).add(y.mul(y)).add(x.mul(y).mul("2.000000000002"))],
    ["x * y", (x, y) => x.mul(y)],
    ["(x + y)^2 - y^2", (x, y) => x.mul(x).add(x.mul(y).mul(2))],
  ])("%s is refused with a direction of negative curvature", (quadratic, form) => {
    const { code, direction } = refusalOf(`var x, y\nminimize ${quadratic}`, "soc");
    expect(code).toBe("not-convex");
    expect(form(new Fraction(direction.x ?? 0), new Fraction(direction.y ?? 0)).lt(0)).toBe(true);
  });

  test("a singular quadratic that is convex is accepted", () => {
    expect(printModel(derive(parseModel("var x, y\nminimize x^2 + 2 * x * y + y^2"), "cones").model)).toContain(
      "(x + y)^2 <= t",
    );
  });

  test.each([
    ["maximize 1 + norm(x)", "norm(x)", /convex, but .* concave/],
    ["minimize a * norm(x)", "norm(x)", /sign of its weight/],
    ["minimize x' * P * x", "x' * P * x", /not known to be convex/],
    ["minimize abs(norm(x) - 1)", "abs(norm(x) - 1)", /argument is not affine/],
    ["minimize t^3", "t^3", /base is nonnegative/],
    ["minimize norm(x) * t", "norm(x) * t", /product or quotient/],
    ["minimize t + 0 * sqrt(t)", "sqrt(t)", /domain/],
    ["minimize t\nsubject to\n  norm(x) == 1", "norm(x)", /equality/],
  ])("%s points to %s", (rest, place, cause) => {
    const text = `dim n\nparam a, P(n, n)\nvar x(n), t\n${rest}`;
    const { span, message, remedy } = refusalOf(text);
    expect(text.slice(span.start, span.end)).toBe(place);
    expect(message).toMatch(cause);
    expect(remedy).toBeTruthy();
  });
});
