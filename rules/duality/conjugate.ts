// The q of the dual norm: 1/p + 1/q = 1.
import { divide, number, subtract, symbol } from "../../src/algebra/build.js";
import type { Declaration } from "../../src/algebra/declaration.js";
import type { Expr } from "../../src/algebra/expr.js";
import { entryOf } from "../../src/algebra/normal/from-expr.js";
import { within } from "../../src/algebra/normal/indices.js";
import {
  constant,
  minus,
  monomial,
  product,
  rationalValue,
  reciprocal,
  soleBase,
  UNIT,
} from "../../src/algebra/normal/poly.js";
import { isPositive } from "../../src/algebra/normal/sign.js";
import type { Poly } from "../../src/algebra/normal/types.js";
import { exprKey } from "../../src/algebra/walk.js";
import { ConesmithError } from "../../src/exact/errors.js";
import { isOne, ONE } from "../../src/exact/rational.js";
import type { SourceRow } from "../../src/rewrite/analysis.js";
import type { Draft } from "../../src/rewrite/draft.js";
import { rangesOf } from "../../src/rewrite/field.js";

function conjugateValue({ name, family }: Declaration): Expr {
  const p = symbol(
    name,
    family.map((range) => symbol(range.name)),
  );
  return divide(p, subtract(p, number(1)));
}

/** The parameter that is defined as p's conjugate, or that p is defined as the conjugate of. */
function conjugateParameter(p: Declaration, draft: Draft): Declaration {
  const defines = (one: Declaration, other: Declaration): boolean =>
    one.value !== undefined && exprKey(one.value) === exprKey(conjugateValue(other));
  for (const other of draft.context.scope.values())
    if (other.role === "param" && (defines(other, p) || defines(p, other))) return other;
  const property = { kind: "lower", bound: ONE, strict: true } as const;
  const q: Declaration = {
    role: "param",
    name: draft.freshName(["q"]),
    family: p.family,
    shape: p.shape,
    property,
    value: conjugateValue(p),
  };
  draft.declare(q);
  return q;
}

/** Undefined stands for ∞. */
export function conjugateOrder(p: Poly | undefined, row: SourceRow, draft: Draft): Poly | undefined {
  if (!p) return UNIT;
  const value = rationalValue(p);
  if (value && isOne(value)) return undefined;
  if (!isPositive(minus(p, UNIT), within(draft.context, rangesOf(row)))) {
    throw new ConesmithError("unsupported", "the dual of this norm needs a p that is known to be above 1", {
      span: row.constraint.span,
      remedy: "Declare param p > 1.",
    });
  }
  if (value) return constant(value.div(value.sub(1)));
  const entry = soleBase(p);
  const declaration = entry?.kind === "entry" ? draft.context.scope.get(entry.name) : undefined;
  if (entry?.kind !== "entry" || !declaration) return product(p, reciprocal(minus(p, UNIT)));
  return monomial(entryOf(conjugateParameter(declaration, draft), entry.family, entry.at));
}
