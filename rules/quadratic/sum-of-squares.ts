// x' P x = ‖F'x‖² where F F' = P; a polynomial is Σ dₖ (lₖ'x)² by LDL'; and √(Σ vₖ²) = ‖v‖.
import { within } from "../../src/algebra/normal/indices.js";
import type { Context, Poly } from "../../src/algebra/normal/types.js";
import { ConesmithError } from "../../src/exact/errors.js";
import { isLinear } from "../../src/rewrite/analysis.js";
import { Draft } from "../../src/rewrite/draft.js";
import { rangesOf } from "../../src/rewrite/field.js";
import { finish } from "../../src/rewrite/maps.js";
import type { Rule } from "../../src/rewrite/rule.js";
import { SquareWriter } from "./squares.js";

export const sumOfSquares: Rule = {
  name: "sum-of-squares",
  guard: "a quadratic is not written as a sum of squares, or a norm is written as a square root.",
  reason:
    "A convex quadratic form is a sum of squares with nonnegative weights, and the square root of such a sum is a norm.",
  keeps: "points",
  example: `dim n
param P(n, n) psd, c(n)
var x(n), s, t
minimize x' * P * x + c' * x + s^2 + s * t + t^2 - s
subject to
  sqrt(x' * x + 1) <= 3 + t`,
  rewrite(model) {
    const draft = new Draft(model);
    const writer = new SquareWriter(draft);
    let changed = false;
    const rewritten = (poly: Poly, context: Context): Poly | undefined => {
      writer.changed = false;
      const result = writer.convex(poly, context);
      if (result instanceof ConesmithError) throw result;
      changed ||= writer.changed;
      return writer.changed ? result : undefined;
    };
    const objective = rewritten(draft.source.objective, draft.context);
    if (objective) draft.minimise(objective);
    for (const row of draft.source.rows) {
      const isSettled = row.cone || isLinear(row) || row.relation === "==";
      const poly = isSettled ? undefined : rewritten(row.poly, within(draft.context, rangesOf(row)));
      if (poly) draft.atMostZero(row, poly);
      else draft.constraints.push(row.constraint);
    }
    return changed ? finish(draft) : undefined;
  },
};
