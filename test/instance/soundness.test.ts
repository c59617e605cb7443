import fc from "fast-check";
import { expect, it } from "vitest";
import { lowerExact } from "../../src/conic/lower.js";
import { ConesmithError } from "../../src/exact/errors.js";
import type { ExactProgram } from "../../src/exact/program.js";
import { fromDecimal, ONE, toNumber } from "../../src/exact/rational.js";
import { evaluate } from "../../src/model/evaluate.js";
import { exactValue, model } from "./support.js";

const LEAVES = ["x", "y", "u", "w", "u", "w", "(x - 1)", "(u + w)", "(y - u)", "(-w)", "2", "(-3)", "0"];
const UNARY = [
  "abs(@)",
  "pos(@)",
  "sqrt(@)",
  "(@)^2",
  "(@)^2",
  "(@)^3",
  "(@)^4",
  "(@)^(1/3)",
  "(@)^(3/2)",
  "(@)^(-1)",
  "(@)^(-2)",
  "(-@)",
  "(4 * @)",
];
const BINARY = [
  "(@ + @)",
  "(@ - @)",
  "(@ * @)",
  "(@ * @)",
  "(@ / @)",
  "max(@, @)",
  "min(@, @)",
  "norm([@; @])",
  "norm([@; @], 3)",
  "norm([@; @], 1)",
  "quad_over_lin(@, @)",
];

/** Expressions with no regard for convexity. */
function expressions(depth: number): fc.Arbitrary<string> {
  if (depth === 0) return fc.constantFrom(...LEAVES);
  const inner = expressions(depth - 1);
  const applied = fc
    .tuple(fc.constantFrom(...UNARY, ...BINARY), inner, inner)
    .map(([form, a, b]) => form.replace("@", a).replace("@", b));
  return fc.oneof(expressions(0), applied, applied, applied);
}

const points = fc.tuple(
  ...[
    [-2.3, -0.6, 0.4, 1.7],
    [-1.4, 0.9, 2.2],
    [0.3, 1.1, 3.1],
    [0.7, 1.9],
  ].map((values) => fc.constantFrom(...values)),
);

function fixed(program: ExactProgram, point: readonly number[]): ExactProgram {
  const rows = point.map((value, column) => ({ constant: fromDecimal(-value), terms: [[column, ONE] as const] }));
  return { ...program, cones: [...program.cones, { kind: "zero", label: "point", rows }] };
}

function lowerIfAccepted(text: string): ExactProgram | undefined {
  try {
    return lowerExact(model(text));
  } catch (error) {
    if (error instanceof ConesmithError) return undefined;
    throw error;
  }
}

const RUNS = 1500;

it("whatever is accepted has the feasible set and the objective of the model as written", () => {
  const statements = fc.oneof(
    fc.tuple(fc.constantFrom("minimize", "maximize"), expressions(3)).map(([sense, expr]) => `| ${sense} ${expr}`),
    fc.tuple(expressions(2), expressions(3)).map(([left, right]) => `st ${left} <= ${right}`),
    fc.tuple(expressions(3), expressions(2)).map(([left, right]) => `st ${left} <= ${right}`),
  );
  let nonlinear = 0;
  const holds = fc.property(statements, points, (statement, point) => {
    const text = `var x, y, u >= 0, w >= 0 ${statement}`;
    const program = lowerIfAccepted(text);
    if (!program) return;
    const [x, y, u, w] = point;
    const { objective, constraints, feasible } = evaluate(model(text), {}, { x, y, u, w });
    const isClose = constraints.some(({ residual }) => residual && Math.abs(toNumber(residual.lower)) < 1e-3);
    if (feasible === null || isClose) return;
    const value = exactValue(fixed(program, point));
    if (program.cones.some(({ kind }) => kind !== "nonnegative")) nonlinear++;
    if (!feasible || !objective) expect(Number.isFinite(value)).toBe(false);
    else expect(Math.abs(value - toNumber(objective.lower))).toBeLessThan(1e-4 * Math.max(1, Math.abs(value)));
  });
  fc.assert(holds, { seed: 6, numRuns: RUNS });
  expect(nonlinear).toBeGreaterThan(RUNS / 20);
});
