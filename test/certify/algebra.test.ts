import { describe, expect, it } from "vitest";
import { Equations } from "../../src/certify/rounding/equations.js";
import { kernel, sparseDot } from "../../src/exact/linear.js";
import { interpolate, RationalFunction, signBetween } from "../../src/exact/polynomial.js";
import { isZero, ONE, type Rational, rational, sign, ZERO } from "../../src/exact/rational.js";
import { seeded } from "./known.js";

const BUDGET = { deadline: Number.POSITIVE_INFINITY, escalate: true };

describe("linear equations", () => {
  it("have the same rank by elimination and modulo a prime, and solutions that satisfy them", () => {
    const random = seeded(1);
    for (let trial = 0; trial < 40; trial++) {
      const size = random(2, 9);
      const entry = (): Rational => rational(BigInt(random(-3, 3)) ** BigInt(random(1, 40)), random(1, 9));
      const dense = Array.from({ length: random(1, 7) }, () => Array.from({ length: size }, entry));
      dense.push(dense[0].map((value, j) => value.sub(dense[dense.length - 1][j])));
      const rows = dense.map((row) => ({
        constant: ZERO,
        terms: [...row.entries()].filter(([, value]) => !isZero(value)),
      }));
      const basis = kernel(
        rows.map(({ terms }) => new Map(terms)),
        size,
      );
      const equations = new Equations(rows, size, BUDGET);
      const lifted = equations.complete(dense[0].map(() => BigInt(random(1, 9)))).map((value) => rational(value));
      expect(equations.freedom).toBe(basis.length);
      expect(lifted.every(isZero)).toBe(basis.length === 0);
      for (const x of [...basis, lifted]) {
        for (const row of dense) expect(sign(row.reduce((sum, value, j) => sum.add(value.mul(x[j])), ZERO))).toBe(0);
      }
    }
  });

  it("sum products over a common denominator", () => {
    const terms = [
      [0, rational(1, 6)],
      [2, rational(-3, 4)],
    ] as const;
    expect(sparseDot(terms, [rational(2, 5), ONE, rational(-1, 9)]).toFraction()).toBe("3/20");
  });
});

describe("polynomials", () => {
  it("have a sign on an open interval exactly if no root lies in it", () => {
    const random = seeded(2);
    for (let trial = 0; trial < 300; trial++) {
      const roots = Array.from({ length: random(1, 5) }, () => random(-4, 4));
      const p = roots.reduce(
        (product, root) => product.mul(RationalFunction.of([rational(-root), ONE])),
        RationalFunction.of([ONE, ZERO, ONE]),
      );
      const above = random(-5, 4);
      const below = random(0, 1) ? above + random(1, 4) : Number.POSITIVE_INFINITY;
      const expected = roots.some((root) => root > above && root < below)
        ? undefined
        : (-1) ** roots.filter((root) => root > above).length;
      expect(signBetween(p.top, rational(above), Number.isFinite(below) ? rational(below) : undefined)).toBe(expected);
    }
  });

  it("interpolate, and cancel common factors", () => {
    const xs = [0, 1, 2, 3].map((x) => rational(x));
    const square = RationalFunction.of(
      interpolate(
        xs,
        xs.map((x) => x.mul(x).sub(1)),
      ),
    );
    expect(square.format("a")).toBe("a^2 - 1");
    expect(square.div(RationalFunction.of([rational(2), rational(-2)])).format("a")).toBe("-1/2 * a - 1/2");
  });
});
