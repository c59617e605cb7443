// A matrix cannot be stacked on a scalar, but its norm can: ‖X‖² ≤ t is ‖X‖ ≤ s with s² ≤ t.
import { EUCLIDEAN, norm } from "../../src/algebra/normal/functions.js";
import { scalarBlock, secondOrder } from "../../src/rewrite/cone-shape.js";
import { polyOfField, rangesOf } from "../../src/rewrite/field.js";
import { replaceCones } from "../../src/rewrite/replace.js";
import type { Rule } from "../../src/rewrite/rule.js";

export const separateMatrix: Rule = {
  name: "separate-matrix",
  guard: "a constraint bounds the squared Frobenius norm of a matrix.",
  reason: "A variable bounds the Frobenius norm of the matrix, and its square takes the place of the norm's.",
  keeps: "points",
  example: `dim m, n
param C(m, n)
var X(m, n)
minimize sum(C .* X)
subject to
  size: norm(X, fro)^2 <= 4`,
  rewrite: (model) =>
    replaceCones(
      model,
      ({ kind, blocks }) => (kind === "quadratic" || kind === "rotated") && blocks[0].ranges.length === 2,
      (cone, header, draft) => {
        const field = draft.variable(draft.freshName(["s", "r"]), rangesOf(header));
        const s = polyOfField(field);
        return {
          rows: [
            { header, cone: { ...cone, blocks: [scalarBlock(s)] } },
            { header: draft.header(rangesOf(header)), cone: secondOrder(cone.blocks, s) },
          ],
          definitions: [{ field, poly: norm(cone.blocks, EUCLIDEAN) }],
        };
      },
    ),
};
