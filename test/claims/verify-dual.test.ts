import { describe, expect, it } from "vitest";
import { certify } from "../../src/certify/certify.js";
import { checkCertificate } from "../../src/checker/check.js";
import { explainDualVerdict } from "../../src/claims/dual/explain.js";
import { type DualVerdict, verifyDual } from "../../src/claims/dual/verify-dual.js";
import { render } from "../../src/render/index.js";
import { EQ8, modelOf, PAIRS, QCQP, slipsOf } from "./textbook.js";

const LP = "dim m, n | param c(n), A(m, n), b(m)";
const PRIMAL = "var x(n) >= 0 | minimize c' * x | needs: A * x >= b";
const DUAL = "var y(m) >= 0 | maximize b' * y | prices: A' * y <= c";
const FEW = { instances: 120 };

const ofLp = (claim: string, parameters = LP): DualVerdict =>
  verifyDual(modelOf(LP, PRIMAL), modelOf(parameters, claim), FEW);

function ofPair(name: string, change: (dual: string) => string): DualVerdict {
  const pair = PAIRS.find((each) => each.name === name) ?? expect.unreachable();
  return verifyDual(modelOf(pair.parameters, pair.primal), modelOf(pair.parameters, change(pair.dual)), FEW);
}

/** Both certificates pass the checker, with the bounds that the verdict quotes. */
function expectRefuted({ verdict, counterexample }: DualVerdict, kind?: string): void {
  expect(verdict).toBe("refuted");
  if (kind) expect(counterexample?.kind).toBe(kind);
  for (const side of ["primal", "claimed"] as const) {
    const certificate = JSON.parse(JSON.stringify(counterexample?.certificates[side]));
    expect(checkCertificate(certificate)).toMatchObject({ valid: true, primal: counterexample?.[side] });
  }
}

describe("textbook duals", () => {
  const unproved = ["matrix game", "portfolio"];
  it.each(PAIRS.map(({ name }) => name))("accepts that of %s", (name) => {
    const { verdict } = ofPair(name, (dual) => dual);
    expect(unproved.includes(name) ? ["proved", "supported"] : ["proved"]).toContain(verdict);
  });

  it("refutes every slip in that of a linear program", () => {
    const slips = slipsOf(PAIRS[0]);
    expect(slips.length).toBeGreaterThan(5);
    for (const slip of slips) expectRefuted(ofPair(PAIRS[0].name, () => slip));
  });

  it("proves a Lagrange dual whose bounds have no multipliers", () => {
    const parameters = "dim n | param mu(n), S(n, n) psd, risk > 0";
    const primal = modelOf(parameters, "var x(n) >= 0 | maximize mu' * x | x' * S * x <= risk | sum(x) == 1");
    const dual = "var x(n), y >= 0, v | minimize v + y * risk + y * x' * S * x | mu - 2 * y * S * x <= v";
    expect(verifyDual(primal, modelOf(parameters, dual)).verdict).toBe("proved");
  });

  it("reads the root of a sum of squares as a norm", () => {
    const primal = modelOf("var x1, x2 | minimize -x2 | sqrt(x1^2 + x2^2) - x1 <= 0");
    const dual = modelOf("var z1, z2, w | maximize 0 | z1 + w == 0 | z2 == -1 | sqrt(z1^2 + z2^2) <= w");
    expect(verifyDual(primal, dual).verdict).toBe("proved");
  });

  it("does not prove a claim by cancelling terms that have a domain", () => {
    const vanishing = "2 * quad_over_lin(1, 2 * (1 - sum(y))) - quad_over_lin(1, 1 - sum(y))";
    expect(ofLp(DUAL.replace("b' * y", `b' * y + ${vanishing}`)).verdict).not.toMatch(/proved|supported/);
  });

  it("names the change of variables in a proof", () => {
    expect(ofPair("lasso", (dual) => dual).derived?.differences?.variables).toMatchObject([
      { claimed: "v", scale: "1 / lambda" },
    ]);
  });
});

describe("a refutation", () => {
  it("tells a break of weak duality from a loose bound, and shows what differs", () => {
    const broken = ofLp(DUAL.replace(" >= 0", ""));
    expectRefuted(broken, "weak-duality");
    expect(broken.derived?.differences).toMatchObject({ objective: false, extra: [], missing: ["y>=0"] });
    const loose = ofLp(`${DUAL} | cap: sum(y) <= 1`);
    expectRefuted(loose, "loose-bound");
    expect(loose.counterexample?.interior).toBe(true);
    expect(loose.derived?.differences).toMatchObject({ objective: false, extra: ["cap"], missing: [] });
    expect(render(explainDualVerdict(loose), "text")).toMatch(/The derived dual has no counterpart of\s+sum\(y\) <= 1/);
  });

  it("gives data on which the values can be certified again", () => {
    const claim = DUAL.replace("b' * y", "2 * b' * y");
    const { counterexample } = ofLp(claim);
    const values = [PRIMAL, claim].map((text) => certify(modelOf(LP, text), counterexample?.data).primal.value);
    expect(values).toEqual([counterexample?.primal.value, counterexample?.claimed.value]);
    expect(values[0]).not.toBe(values[1]);
  });

  it("finds a bound that only large data reach, and a factor that doubles cannot see", () => {
    expectRefuted(ofLp(`${DUAL} | sum(y) <= 100000`), "loose-bound");
    expectRefuted(ofLp(DUAL.replace("b' * y", "1.000000001 * b' * y")));
  });

  it("finds a wrong dual norm, and a wrong sense", () => {
    expectRefuted(
      ofPair("3-norm fit", (dual) => dual.replace("3/2", "2")),
      "weak-duality",
    );
    const negated = ofLp(DUAL.replace("maximize ", "minimize -"));
    expectRefuted(negated, "value");
    expect(negated.reason).toContain("objective negated");
  });

  it("handles claims that are not convex", () => {
    const loose = ofPair("(9)", (dual) => dual.replace("1/2 * ", ""));
    expectRefuted(loose, "loose-bound");
    expect(loose.counterexample?.certified).toBe("relaxation");
    const unbounded = ofPair("(22)", (dual) => dual.replace("t(m) >= 0", "t(m)"));
    expectRefuted(unbounded, "weak-duality");
    expect(unbounded.counterexample?.certified).toBe("restriction");
  });

  it("relaxes a product with a semidefinite form", () => {
    const parameters = `${LP}, P[i in 1:m](n, n) psd`;
    const primal = modelOf(
      parameters,
      "var x(n) | minimize c' * x | [i in 1:m]: 1/2 * x' * P[i] * x + A[i, :] * x + b[i] <= 0",
    );
    const rest = "* y[i] * x' * P[i] * x) | c + sum(i in 1:m, y[i] * P[i] * x) + A' * y == 0";
    const withFactor = (factor: string): DualVerdict =>
      verifyDual(
        primal,
        modelOf(parameters, `var x(n), y(m) >= 0 | maximize b' * y - sum(i in 1:m, ${factor} ${rest}`),
        { instances: 60 },
      );
    expect(withFactor("1/2").verdict).toBe("proved");
    expectRefuted(withFactor("2"), "loose-bound");
  });

  it("reads a square over a multiplier as the paper does", () => {
    const over = (divisor: string) =>
      ofPair("(10)", (dual) => dual.replace("quad_over_lin(z[i], 2 * y[i])", `norm(z[i])^2 / ${divisor}`));
    expect(over("(2 * y[i])").verdict).toBe("proved");
    expectRefuted(over("y[i]"), "loose-bound");
  });

  it("uses sizes that the primal's subscripts need", () => {
    const primal = modelOf(LP, `${PRIMAL} | x[6] <= 1`);
    expectRefuted(verifyDual(primal, modelOf(LP, DUAL), FEW), "loose-bound");
  });

  it("needs no interior of a dual that never has one", () => {
    const split = modelOf(LP, "var p(n) >= 0, q(n) >= 0 | minimize c' * (p - q) | A * (p - q) >= b");
    expectRefuted(verifyDual(split, modelOf(LP, "var y(m) >= 0 | maximize b' * y | A' * y == c | y <= 1"), FEW));
  });
});

describe("the claim's declarations", () => {
  it("may name the dimensions otherwise, and leave parameters out", () => {
    expect(ofLp(DUAL.replace("y(m)", "y(n)"), "dim m, n | param c(m), A(n, m), b(n)").verdict).toBe("proved");
    const primal = modelOf(`${LP}, y`, PRIMAL);
    expect(verifyDual(primal, modelOf(LP, DUAL)).verdict).toBe("proved");
  });

  it("cannot change a shape or bring in free data", () => {
    expect(() => ofLp(DUAL.replace("y(m)", "y(n)"), "dim n | param c(n), A(n, n), b(n)")).toThrow(/has A\(m, n\)/);
    expect(() => ofLp(DUAL, "dim n, m = 2 | param c(n), A(m, n), b(m)")).toThrow(/has A\(m, n\)/);
    expect(() => ofLp(DUAL.replace("<= c", "<= k * c"), `${LP}, k`)).toThrow(/has no param k/);
  });

  it("cannot add an assumption or a value", () => {
    const assumed = ofLp(DUAL.replace("b' * y", "abs(b)' * y"), `${LP} >= 0`);
    expectRefuted(assumed);
    expect(assumed.notes).toHaveLength(1);
    expectRefuted(ofLp(DUAL, `${LP} = 1`));
    expectRefuted(ofLp(DUAL.replace("b' * y", "pos(d)' * y"), `${LP}, d(m) >= 0 = b`));
  });

  it("cannot make a semidefinite matrix definite", () => {
    const pair = PAIRS.find(({ name }) => name === "definite qp") ?? expect.unreachable();
    const primal = modelOf(pair.parameters.replace("pd", "psd"), pair.primal);
    const { verdict, reason } = verifyDual(primal, modelOf(pair.parameters, pair.dual), FEW);
    expect([verdict, reason.includes("singular")]).toEqual(["undecided", true]);
  });
});

describe("support", () => {
  it("is given to a right claim that no rule derives", () => {
    const { verdict, instances } = ofLp(`${DUAL} | ones(n)' * A' * y <= sum(c)`);
    expect([verdict, instances.unresolved]).toEqual(["supported", 0]);
  });

  it("is withheld if no instance tells anything, or the claim cannot be solved", () => {
    const infeasible = modelOf(LP, `${PRIMAL} | sum(x) <= -1`);
    expect(verifyDual(infeasible, modelOf(LP, DUAL), { instances: 40 }).verdict).toBe("undecided");
    expect(ofPair("(20)", (dual) => dual.replace("<= w", "== w")).verdict).toBe("undecided");
  });

  it("is withheld from the primal itself", () => {
    expect(verifyDual(modelOf(QCQP, EQ8), modelOf(QCQP, EQ8), { instances: 100 }).verdict).toBe("undecided");
  });
});
