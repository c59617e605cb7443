// 4 u w = (u + w)² − (u − w)², so ‖v‖² ≤ u w with u, w ≥ 0 is ‖(2v, u − w)‖ ≤ u + w.
import { minus, scale, sum } from "../../src/algebra/normal/poly.js";
import { TWO } from "../../src/exact/rational.js";
import { scalarBlock, secondOrder } from "../../src/rewrite/cone-shape.js";
import { replaceCones } from "../../src/rewrite/replace.js";
import type { Rule } from "../../src/rewrite/rule.js";

export const unrotate: Rule = {
  name: "unrotate",
  guard: "a constraint is a rotated cone.",
  reason:
    "Four times a product is the square of the sum less the square of the difference, which turns a rotated cone into a second-order cone.",
  keeps: "points",
  example: `dim n
param c(n)
var x(n), u >= 0, w >= 0
minimize c' * x + u + 2 * w
subject to
  cone: norm(x)^2 <= u * w
  w <= 1
  u <= 3`,
  rewrite: (model) =>
    replaceCones(
      model,
      (cone) => cone.kind === "rotated",
      ({ blocks, bounds: [u, w] }, header) => {
        const doubled = blocks.map(({ ranges, body }) => ({ ranges, body: scale(body, TWO) }));
        return { rows: [{ header, cone: secondOrder([...doubled, scalarBlock(minus(u, w))], sum([u, w])) }] };
      },
    ),
};
