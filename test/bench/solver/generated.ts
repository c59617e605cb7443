// Seeded families of problems. The nonzeros of each grow in proportion to its scale: about 10,000 at scale 1.
import type { ConicProgram } from "../../../src/conic/program.js";
import { seededRandom } from "../../sparse/matrices.js";
import { type Affine, ProgramBuilder, type Term } from "./builder.js";

type Family = (builder: ProgramBuilder, scale: number, random: () => number) => void;

function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: Math.round(count) }, (_, index) => make(index));
}

const alone = (variable: number): Affine => ({ terms: [[variable, 1]] });

/** An LP: buy nonnegative amounts at least cost, so that each demand is covered by some nearby suppliers. */
const covering: Family = (builder, scale, random) => {
  const amounts = times(2000 * scale, () => builder.variable(1 + random()));
  const nearby = (centre: number): Term => [amounts[(centre + Math.floor(60 * random())) % amounts.length], random()];
  const demands = times(1000 * scale, (i) => ({ terms: times(8, () => nearby(2 * i)), constant: -1 - random() }));
  builder.constrain({ kind: "nonnegative" }, [...amounts.map(alone), ...demands]);
};

/** A QP: a long-only portfolio whose risk has 20 common factors. */
const portfolio: Family = (builder, scale, random) => {
  const weights = times(850 * scale, () => builder.variable(-random(), 0.1 + random()));
  const exposures = times(20, (): Affine => {
    const loadings = weights.filter(() => random() < 0.5).map((weight): Term => [weight, 2 * random() - 1]);
    return { terms: [[builder.variable(0, 2), -1], ...loadings] };
  });
  const budget = { terms: weights.map((weight): Term => [weight, 1]), constant: -1 };
  builder.constrain({ kind: "zero" }, [...exposures, budget]);
  builder.constrain({ kind: "nonnegative" }, weights.map(alone));
};

/** An SOCP with many small cones: total-variation denoising of a square image. */
const denoising: Family = (builder, scale, random) => {
  const side = Math.round(Math.sqrt(2000 * scale)) + 1;
  const brightness = (pixel: number) => Number(pixel % side > pixel / side) + random();
  const pixels = times(side * side, (pixel) => builder.variable(-brightness(pixel), 1));
  const difference = (from: number, to: number): Affine => ({
    terms: [from, to].map((pixel, k): Term => [pixel, k === 0 ? -1 : 1]),
  });
  for (const pixel of pixels) {
    if (pixel % side === 0 || pixel < side) continue;
    const gradient = [difference(pixel - 1, pixel), difference(pixel - side, pixel)];
    builder.constrain({ kind: "second-order" }, [alone(builder.variable(0.3)), ...gradient]);
  }
};

function residuals(coefficients: number[], count: number, random: () => number): Affine[] {
  return times(count, () => ({ terms: coefficients.map((column) => [column, 2 * random() - 1]), constant: random() }));
}

/** An SOCP with one large cone and dense data: least squares, unsquared, with nonnegative coefficients. */
const leastNorm: Family = (builder, scale, random) => {
  const coefficients = times(50 * Math.sqrt(scale), () => builder.variable());
  const misfit = residuals(coefficients, 200 * Math.sqrt(scale), random);
  builder.constrain({ kind: "nonnegative" }, coefficients.map(alone));
  builder.constrain({ kind: "second-order" }, [alone(builder.variable(1)), ...misfit]);
};

/** Power cones: regression on 20 features with the loss |r|^1.5. */
const powerRegression: Family = (builder, scale, random) => {
  const coefficients = times(20, () => builder.variable());
  const one: Affine = { terms: [], constant: 1 };
  for (const residual of residuals(coefficients, 480 * scale, random)) {
    builder.constrain({ kind: "power", alpha: 2 / 3 }, [alone(builder.variable(1)), one, residual]);
  }
};

const FAMILIES: Record<string, Family> = {
  "covering LP": covering,
  "portfolio QP": portfolio,
  "denoising SOCP": denoising,
  "dense SOCP": leastNorm,
  "power regression": powerRegression,
};

export const FAMILY_NAMES = Object.keys(FAMILIES);

export function generate(family: string, scale: number): ConicProgram {
  const builder = new ProgramBuilder();
  FAMILIES[family](builder, scale, seededRandom(1));
  return builder.finish();
}
