import { describe, expect, test } from "vitest";
import { DualPowerBarrier, primalShadow, weightedMean } from "../../src/solver/cones/power-barrier.js";

const STEP = 1e-5;
const triple = (...entries: number[]) => Float64Array.from({ length: 3 }, (_, i) => entries[i] ?? 0);
const moved = (z: Float64Array, step: number, d: Float64Array) => z.map((entry, i) => entry + step * d[i]);

function expectClose(actual: Float64Array, wanted: Float64Array): void {
  for (const [i, entry] of wanted.entries())
    expect(Math.abs(actual[i] - entry)).toBeLessThan(1e-4 * (1 + Math.abs(entry)));
}

describe.each([0.01, 0.3, 0.5, 0.9999])("the dual barrier for α = %d, against central differences", (alpha) => {
  const beta = 1 - alpha;
  const meanOf = (z: Float64Array) => (z[0] / alpha) ** alpha * (z[1] / beta) ** beta;
  const value = (z: Float64Array) =>
    -Math.log(meanOf(z) ** 2 - z[2] ** 2) - beta * Math.log(z[0]) - alpha * Math.log(z[1]);
  const at = (z: Float64Array) => {
    const barrier = new DualPowerBarrier();
    barrier.moveTo(alpha, z, 0, meanOf(z));
    return barrier;
  };
  const shadow = (z: Float64Array) => {
    const out = triple();
    at(z).shadow(out);
    return out;
  };
  const derivative = (f: (z: Float64Array) => Float64Array, z: Float64Array, d: Float64Array) =>
    moved(f(moved(z, STEP, d)), -1, f(moved(z, -STEP, d))).map((entry) => entry / (2 * STEP));
  const hessianTimes = (z: Float64Array, d: Float64Array) => derivative(shadow, z, d).map((entry) => -entry);
  const [z, u, v] = [triple(1.3, 0.8, -0.6), triple(0.4, -0.7, 0.9), triple(-0.5, 0.2, 0.3)];

  test("the shadow is minus the gradient", () => {
    const slope = (unit: Float64Array) => (value(moved(z, -STEP, unit)) - value(moved(z, STEP, unit))) / (2 * STEP);
    expectClose(shadow(z), triple(slope(triple(1)), slope(triple(0, 1)), slope(triple(0, 0, 1))));
  });

  test("the Hessian's inverse", () => {
    const out = triple();
    at(z).solveHessian(hessianTimes(z, u), out);
    expectClose(out, u);
  });

  test("the third derivative", () => {
    const out = triple();
    at(z).thirdDerivative(u, v, out);
    expectClose(
      out,
      derivative((point) => hessianTimes(point, u), z, v),
    );
  });

  test.each([0, 1e-12, 0.5, -0.999999])("the primal shadow inverts the dual one at height %d", (height) => {
    const point = triple(1.3, 0.8, height * meanOf(z));
    const s = shadow(point);
    const out = triple();
    primalShadow(alpha, s, weightedMean(alpha, s[0], s[1]), out);
    expectClose(out, point);
  });
});
