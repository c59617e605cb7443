// The Lagrangian L(x, y) of a convex quadratic program is least where ∇ₓL = 0, and there it equals L − x'∇ₓL.
// With v = J x + g, a term w ‖v‖² of L leaves −w ‖v‖² + 2 w g'v, and a term linear in x leaves nothing.
import { isSquare } from "../../src/algebra/normal/occurrences.js";
import {
  isVariableTerm,
  mapFactors,
  monomial,
  negative,
  product,
  scale,
  sum,
  ungrouped,
  variableNames,
} from "../../src/algebra/normal/poly.js";
import type { Poly, Term } from "../../src/algebra/normal/types.js";
import { TWO } from "../../src/exact/rational.js";
import { Draft } from "../../src/rewrite/draft.js";
import { finish } from "../../src/rewrite/maps.js";
import type { Rule } from "../../src/rewrite/rule.js";
import { Saddle } from "./saddle.js";
import { requireSquares } from "./smooth.js";

export const constantPart = (poly: Poly): Poly => poly.filter((term) => !isVariableTerm(term));

function atStationaryPoint(term: Term): Poly {
  return mapFactors(term, (factor) => {
    if (!isSquare(factor)) return undefined;
    const v = ungrouped(factor.base);
    return sum([negative(monomial(factor.base, 2)), scale(product(constantPart(v), v), TWO)]);
  });
}

export const lagrangeDual: Rule = {
  name: "lagrange-dual",
  guard: "the objective and the inequalities are linear functions plus sums of squares.",
  reason:
    "The Lagrangian is convex in the primal variables, so it is least where its gradient vanishes; the best such bound is the optimal value whenever both problems are feasible.",
  keeps: "bound",
  example: `dim m, n
param c(n), A(m, n), b(m), d(n)
var x(n)
minimize c' * x + norm(x - d)^2
subject to
  quad: 1/2 * norm(A * x - b)^2 <= 50`,
  rewrite(model, options) {
    const draft = new Draft(model);
    requireSquares(draft.source);
    const { sense, variables } = draft.source;
    const saddle = new Saddle(draft, options, true);
    const squares = saddle.lagrangian.filter((term) => term.factors.some(isSquare));
    const curved = variableNames(squares);
    for (const { name } of variables) {
      const declaration = draft.context.scope.get(name);
      if (declaration && curved.has(name)) draft.declare({ ...declaration, property: undefined });
      else draft.remove(name);
    }
    saddle.addStationarity(false);
    draft.minimise(negative([...saddle.remainder, ...squares.flatMap(atStationaryPoint)]), sense > 0 ? -1 : 1);
    return finish(draft, {
      forward: [saddle.dualVariables],
      backward: [saddle.primalVariables, ...saddle.primalMultipliers],
      working: () => [
        ...saddle.showLagrangian(),
        ...saddle.showStationarity("Its gradient in the primal variables vanishes where"),
        {
          kind: "paragraph",
          prose: ["Subtracting the inner product of the variables with that gradient leaves the dual problem"],
        },
      ],
    });
  },
};
