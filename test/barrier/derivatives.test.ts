import { all, create } from "mathjs";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../src/exact/random.js";
import { addProduct } from "../../src/solver/barrier/multiply.js";
import { ProductBarrier } from "../../src/solver/barrier/product.js";
import { ConeKind, ConeList } from "../../src/solver/cones/list.js";
import { dot } from "../../src/solver/vectors.js";

const math = create(all, { number: "BigNumber", precision: 90 });

function coneOfThreeRows(kind: ConeKind, parameter = 0): ConeList {
  const list = new ConeList(1);
  list.add(kind, 3, parameter);
  return list;
}

const power = (p: number): [string, ConeList, string, number] => [
  `Proposition 3.1 with p = ${p}`,
  coneOfThreeRows(ConeKind.Power, 1 / p),
  `-log(a^(1/${p}) * b^(1 - 1/${p}) - c) - log(a^(1/${p}) * b^(1 - 1/${p}) + c) - log(a) - log(b)`,
  4,
];

describe.each<[string, ConeList, string, number]>([
  ["the orthant", coneOfThreeRows(ConeKind.Nonnegative), "-log(a) - log(b) - log(c)", 3],
  ["the second-order cone", coneOfThreeRows(ConeKind.SecondOrder), "-log(a^2 - b^2 - c^2)", 2],
  ...[1.0001, 1.5, 3, 100].map(power),
])("%s", (_, cone, formula, parameter) => {
  const barrier = new ProductBarrier(cone);
  const random = seededRandom(7);
  const vector = (): Float64Array => Float64Array.from({ length: 3 }, random.normal);
  const s = cone.kind[0] === ConeKind.Power ? Float64Array.of(1.3, 0.8, -0.79) : Float64Array.of(1.3, 1.2, 0.45);
  const compiled = math.compile(formula);

  /** The mixed derivative of the formula along the directions, by central differences in 90 digits. */
  function derivative(...directions: Float64Array[]): number {
    const step = math.bignumber("1e-15");
    const differentiate = (at: (typeof step)[], [h, ...rest]: Float64Array[]): typeof step => {
      if (!h) return compiled.evaluate({ a: at[0], b: at[1], c: at[2] });
      const [ahead, behind] = [1, -1].map((side) =>
        differentiate(
          at.map((entry, i) => entry.add(step.mul(side * h[i]))),
          rest,
        ),
      );
      return ahead.sub(behind).div(step.mul(2));
    };
    const start = Array.from(s, (entry) => math.bignumber(entry));
    return differentiate(start, directions).toNumber();
  }

  function timesFactor(h: Float64Array): Float64Array {
    const product = new Float64Array(barrier.factor.rows);
    addProduct(barrier.factor, 1, h, product);
    return product;
  }

  test("the three derivatives agree with the formula", () => {
    const [h, k, gradient, third] = [vector(), vector(), vector(), vector()];
    expect(barrier.moveNear(s, s, 1, Infinity)).toBe(true);
    barrier.updateFactor();
    barrier.writeGradient(gradient);
    barrier.writeThirdDerivative(h, third);
    expect(dot(gradient, k) / derivative(k)).toBeCloseTo(1, 9);
    expect(dot(timesFactor(h), timesFactor(k)) / derivative(h, k)).toBeCloseTo(1, 9);
    expect(dot(third, k) / derivative(h, h, k)).toBeCloseTo(1, 9);
    expect([barrier.parameter, -derivative(s)]).toEqual([parameter, expect.closeTo(parameter, 9)]);
  });

  test("the distance from the path is measured in the inverse Hessian", () => {
    const axes = [0, 1, 2].map((i) => Float64Array.from([0, 1, 2], (j) => Number(i === j)));
    // With z = −∇F + ∇²F e₀, the distance is the square root of the Hessian's first entry.
    const z = Float64Array.from(axes, (axis) => derivative(axis, axes[0]) - derivative(axis));
    const distance = Math.sqrt(derivative(axes[0], axes[0]));
    expect([0.999, 1.001].map((share) => barrier.moveNear(s, z, 1, share * distance))).toEqual([false, true]);
  });

  test("the centre lies on the path, and its negative outside the cone", () => {
    const centre = vector();
    barrier.writeCentre(centre);
    const opposite = centre.map((entry) => -entry);
    expect(barrier.moveNear(centre, centre, 1, 1e-14)).toBe(true);
    expect(barrier.moveNear(opposite, centre, 1, Infinity)).toBe(false);
  });
});
