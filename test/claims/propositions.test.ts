import { describe, expect, it } from "vitest";
import { checkCertificate } from "../../src/checker/check.js";
import { explainPropositions } from "../../src/claims/propositions/explain.js";
import { lagrangeToConicDual } from "../../src/claims/propositions/forms.js";
import { checkPropositions } from "../../src/claims/propositions/propositions.js";
import { type Random, seededRandom } from "../../src/exact/random.js";
import { evaluate } from "../../src/model/evaluate.js";
import { render } from "../../src/render/index.js";
import { EQ8, modelOf, QCQP } from "./textbook.js";

const problem = modelOf(QCQP, EQ8);
const list = <Item>(length: number, make: (k: number) => Item): Item[] => Array.from({ length }, (_, k) => make(k));
const dot = (a: readonly number[], b: readonly number[]): number => a.reduce((total, x, k) => total + x * b[k], 0);

/**
 * An instance built round a point x that meets the optimality conditions, so that its value c'x is known. Each row is
 * linear, singular or of full width, and active or not. A pinched row ‖Q'(· − x)‖² ≤ 0 leaves no Slater point.
 */
function instanceWithOptimum(random: Random, pinched: boolean) {
  const [m, n] = [random.integer(1, 4), random.integer(1, 4)];
  const vector = (length: number): number[] => list(length, () => random.integer(-2, 2));
  const x = vector(n);
  const rows = list(m, (i) => {
    const isPinched = pinched && i === 0;
    const columns = list(random.integer(1, n + 1), () => vector(n));
    if (!isPinched && random.uniform() < 0.25) for (const column of columns) column.fill(0);
    const v = columns.map((column) => dot(column, x));
    const pull = list(n, (j) =>
      dot(
        columns.map((column) => column[j]),
        v,
      ),
    );
    const a = isPinched ? pull : vector(n);
    const isActive = isPinched || random.uniform() < 0.7;
    const y = isActive ? random.integer(0, 2) : 0;
    const Q = list(n, (j) => columns.map((column) => column[j]));
    return {
      Q,
      a,
      b: dot(a, x) - dot(v, v) / 2 - (isActive ? 0 : 3),
      share: a.map((entry, j) => y * (entry - pull[j])),
    };
  });
  const c = list(n, (j) => rows.reduce((total, { share }) => total + share[j], 0));
  const data = { c, A: rows.map(({ a }) => a), b: rows.map(({ b }) => b), Q: rows.map(({ Q }) => Q) };
  return { data, value: dot(c, x) };
}

describe("Propositions 2.1 and 2.2", () => {
  it("hold on 500 seeded instances, whose values are known", () => {
    const random = seededRandom(2000);
    let supported = 0;
    for (let k = 0; k < 500; k++) {
      const { data, value } = instanceWithOptimum(random, k % 5 === 0);
      const report = checkPropositions(problem, data, { exact: false });
      const context = JSON.stringify(data);
      for (const form of report.forms.filter(({ status }) => status === "optimal"))
        expect(Math.abs(form.value - value), `${form.equation} ${context}`).toBeLessThan(1e-4 * (1 + Math.abs(value)));
      for (const { verdict } of report.propositions) expect(["supported", "undecided"], context).toContain(verdict);
      const mapsHold = report.maps.length === 9 && report.maps.every(({ holds }) => holds);
      if (mapsHold && report.propositions.every(({ verdict }) => verdict === "supported")) supported++;
    }
    expect(supported).toBe(500);
  });

  it("are proved by certificates that give the known value", () => {
    const random = seededRandom(8);
    for (let k = 0; k < 10; k++) {
      const { data, value } = instanceWithOptimum(random, k % 2 === 0);
      const { propositions, certificates, hypotheses } = checkPropositions(problem, data);
      expect(
        propositions.map(({ verdict }) => verdict),
        JSON.stringify(data),
      ).toEqual(["proved", "proved"]);
      if (k % 2 === 0) expect(hypotheses[2].holds).toBe(false);
      for (const each of Object.values(certificates))
        expect(checkCertificate(each.certificate)).toMatchObject({ valid: true, primal: { value: `${value + 0}` } });
    }
  });

  it("hold with no Slater point, where the dual is not attained", () => {
    const report = checkPropositions(problem, { c: [1], A: [[0]], b: [0], Q: [[[1]]] });
    expect(report.hypotheses.map(({ holds }) => holds)).toEqual([true, true, false]);
    expect(report.propositions[0]).toMatchObject({
      verdict: "proved",
      reason: expect.stringContaining("(10) does not"),
    });
  });

  it("say which hypothesis fails", () => {
    const unbounded = checkPropositions(problem, { c: [1, 0], A: [[0, 1]], b: [0], Q: [[[1], [0]]] });
    expect(unbounded.hypotheses[1]).toMatchObject({ holds: false, certified: true });
    const infeasible = checkPropositions(problem, { c: [1], A: [[0]], b: [1], Q: [[[1]]] }, { exact: false });
    expect(infeasible.hypotheses[0]).toMatchObject({ holds: false, certified: false });
    for (const { propositions } of [unbounded, infeasible])
      expect(propositions.map(({ verdict }) => verdict)).toEqual(["not-applicable", "not-applicable"]);
    expect(render(explainPropositions(infeasible), "text")).toContain("Floating point suggests");
  });

  it.each([
    ["var u >= 0, v | maximize u + v | 3 * u^2 + 3 * v^2 <= 6", 2],
    ["param P(2, 2) = [2, 1; 1, 2] | var x(2), s | minimize x' * P * x + s | sum(x) == 2 | s >= 1", 7],
    ["var x(3) | minimize sum(x) | x.^2 <= 4", -6],
    ["var x, y(2) | minimize x + y[1] | x^2 <= 1 | norm(y)^2 <= 1", -2],
    ["param w(2) > 0 = [1; 4] | var x(2) | minimize sum(x) | [i in 1:2]: w[i] * x[i]^2 <= 4", -3],
    ["var x >= 0 | minimize x | x >= 5", 5],
  ])("apply to %s", (text, value) => {
    const report = checkPropositions(modelOf(text));
    for (const form of report.forms) expect(form.value).toBeCloseTo(value, 6);
    expect(report.maps.filter(({ holds }) => holds)).toHaveLength(9);
    expect(report.propositions.map(({ verdict }) => verdict)).toEqual(["proved", "proved"]);
  });

  it("refuse a model that is no QCQP", () => {
    expect(() => checkPropositions(modelOf("var x(2) | minimize x[1] | norm(x) <= 1"))).toThrow(
      /not a convex quadratically/,
    );
  });
});

describe("the map from (9) to (20)", () => {
  it("gives the point of the paper's proof, exactly", () => {
    const { source, target, map } = lagrangeToConicDual(problem);
    const data = { c: [-1], A: [[2]], b: [1], Q: [[[1]]] };
    const point = { x: [4], y: [0.5] };
    const image = map(point, { data, precision: "exact" });
    // z = −y Q'x, w = y (‖Q'x‖² / 4 + 1) and z̄ = w − 2y.
    expect([image.z, image.w, image.zbar].flat(2).map(Number)).toEqual([-2, 2.5, 1.5]);
    const [before, after] = [evaluate(source, data, point), evaluate(target, data, image)];
    expect([before.feasible, after.feasible]).toEqual([true, true]);
    expect(after.objective?.value).toEqual(before.objective?.value);
  });
});
