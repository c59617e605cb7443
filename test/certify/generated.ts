// Random problems of a given size, made feasible on both sides by planting a point of each.
import type { ExactAffine, ExactCone, ExactProgram } from "../../src/exact/program.js";
import { isZero, ONE, type Rational, rational, ZERO } from "../../src/exact/rational.js";
import { seeded } from "./known.js";

export type Family = "lp" | "qp" | "socp" | "p-norm";

const affine = (coefficients: readonly Rational[], constant: Rational): ExactAffine => ({
  constant,
  terms: [...coefficients.entries()].filter(([, value]) => !isZero(value)),
});

/** Dense, with `digits` decimals in each datum, twice as many inequality rows as variables and a tenth as many equations. */
export function wellPosed(family: Family, size: number, seed: number, digits = 2): ExactProgram {
  const random = seeded(seed);
  const datum = (): Rational => {
    let numerator = 0n;
    for (let k = 0; k < digits; k++) numerator = 10n * numerator + BigInt(random(0, 9));
    return rational(random(0, 1) ? numerator : -numerator, 10n ** BigInt(digits));
  };
  const point = Array.from({ length: size }, datum);
  let costs = point.map(() => ZERO);
  // The row takes the given value at the planted point, and has the given multiplier.
  const row = (value: Rational, multiplier: Rational): ExactAffine => {
    const coefficients = point.map(datum);
    costs = costs.map((cost, j) => cost.add(multiplier.mul(coefficients[j])));
    return affine(
      coefficients,
      coefficients.reduce((rest, a, j) => rest.sub(a.mul(point[j])), value),
    );
  };
  const rows = (count: number, head?: Rational): ExactAffine[] =>
    Array.from({ length: count }, () => row(head ?? datum(), head ? ONE.add(datum().div(2)) : datum().div(4)));
  const cones: ExactCone[] = [
    { kind: "zero", label: "equal", rows: Array.from({ length: Math.floor(size / 10) }, () => row(ZERO, datum())) },
  ];
  const curved = family === "socp" || family === "p-norm" ? Math.ceil(size / 5) : 0;
  cones.push({ kind: "nonnegative", label: "linear", rows: rows(Math.max(1, 2 * size - 5 * curved), ONE) });
  for (let k = 0; k < curved; k++) {
    const cone = { label: `cone${k + 1}`, rows: [...rows(1, rational(3)), ...rows(4)] };
    cones.push(family === "socp" ? { kind: "second-order", ...cone } : { kind: "p-order", p: rational(3, 2), ...cone });
  }
  if (family === "qp") {
    const height = affine([...point.map(() => ZERO), ONE], ZERO);
    cones.push({ kind: "rotated", label: "objective", rows: [height, affine([], ONE), ...rows(size)] });
    costs.push(ONE);
  }
  return { sense: "minimize", variables: costs.map((_, j) => `x[${j + 1}]`), objective: affine(costs, ZERO), cones };
}

/** A few variables and cones with entries from −2 to 2, half of them zero, so that every kind of degeneracy turns up. */
export function tinyProblem(seed: number): ExactProgram {
  const random = seeded(seed);
  const variables = Array.from({ length: random(1, 4) }, (_, j) => `x${j + 1}`);
  const datum = (): Rational => rational(random(0, 1) * random(-2, 2));
  const row = (): ExactAffine => affine(variables.map(datum), datum());
  const cones = Array.from({ length: random(1, 3) }, (_, k): ExactCone => {
    const kind = (["zero", "nonnegative", "second-order", "second-order", "rotated"] as const)[random(0, 4)];
    return { kind, label: `c${k + 1}`, rows: Array.from({ length: kind === "zero" ? 1 : random(2, 3) }, row) };
  });
  return { sense: random(0, 1) ? "minimize" : "maximize", variables, objective: row(), cones };
}
