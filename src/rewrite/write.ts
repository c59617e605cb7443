// Writes constraints and objectives from their normal forms, in the order that an author would.
import { call, multiply, number, power } from "../algebra/build.js";
import type { Expr, Relation } from "../algebra/expr.js";
import { EUCLIDEAN } from "../algebra/normal/functions.js";
import { indicesOfPoly, NO_AXES, rangesOfAxes, within } from "../algebra/normal/indices.js";
import { nameIndices } from "../algebra/normal/naming.js";
import { occurrencesOf, productOf, valueAt } from "../algebra/normal/occurrences.js";
import { writeNorm } from "../algebra/normal/pieces.js";
import {
  atom,
  hasVariables,
  isAffineTerm,
  isVariableTerm,
  monomial,
  negative,
  rationalValue,
  scale,
} from "../algebra/normal/poly.js";
import { runsAlong } from "../algebra/normal/runs.js";
import { toExpr } from "../algebra/normal/to-expr.js";
import type { Block, Context, Poly, Term } from "../algebra/normal/types.js";
import { isInteger, ONE, rational, sign } from "../exact/rational.js";
import type { Constraint } from "../model/model.js";
import type { Header } from "./analysis.js";
import type { ConeShape } from "./cone-shape.js";
import { type Layout, rangesOf } from "./field.js";

export interface Sides {
  readonly left: Poly;
  readonly relation: Relation;
  readonly right: Poly;
}

const isNegative = (poly: Poly): boolean => 2 * poly.filter((term) => sign(term.coefficient) < 0).length > poly.length;

/** poly ≤ 0, with the variables on the left; without constants, with no minus signs. */
export function arrangeInequality(poly: Poly): Sides {
  const constants = poly.filter((term) => !isVariableTerm(term));
  const goesLeft = (term: Term): boolean => (constants.length > 0 ? isVariableTerm(term) : sign(term.coefficient) > 0);
  const [onLeft, rest] = [poly.filter(goesLeft), poly.filter((term) => !goesLeft(term))];
  if (onLeft.length === 0) return { left: negative(rest), relation: ">=", right: [] };
  const nonlinear = onLeft.filter((term) => !isAffineTerm(term));
  const isMixed =
    onLeft.some((term) => sign(term.coefficient) < 0) && onLeft.some((term) => sign(term.coefficient) > 0);
  const flips = nonlinear.length > 0 ? isNegative(nonlinear) : isMixed ? !isNegative(rest) : isNegative(onLeft);
  if (flips) return { left: negative(onLeft), relation: ">=", right: rest };
  return { left: onLeft, relation: "<=", right: negative(rest) };
}

/** poly = 0, with the variables on the left. `sign` is that of right − left against the poly; it may be given. */
export function arrangeEquality(poly: Poly, given?: 1 | -1): Sides & { sign: 1 | -1 } {
  const [variables, constants] = [poly.filter(isVariableTerm), poly.filter((term) => !isVariableTerm(term))];
  const [added, subtracted] = [1, -1].map((side) => poly.filter((term) => sign(term.coefficient) === side));
  if (constants.length === 0 && added.length > 0 && subtracted.length > 0) {
    const isAddedFirst = given ? given < 0 : added.length > subtracted.length;
    if (isAddedFirst) return { left: added, relation: "==", right: negative(subtracted), sign: -1 };
    return { left: negative(subtracted), relation: "==", right: added, sign: 1 };
  }
  const isMixed = variables.some((term) => sign(term.coefficient) !== sign(variables[0].coefficient));
  const flips = isMixed ? !isNegative(negative(constants)) : !isNegative(variables);
  if (given ? given < 0 : flips) return { left: variables, relation: "==", right: negative(constants), sign: -1 };
  return { left: negative(variables), relation: "==", right: constants, sign: 1 };
}

/** Axes that matrix notation cannot express become indices of the family. */
export function writableLayout({ family, axes }: Layout, polys: readonly Poly[]): Layout {
  const [row, column] = axes.map((axis) => !axis || polys.every((poly) => runsAlong(poly, axis.name)));
  if (row && column) return { family, axes };
  if (column && axes[0]) return { family: [...family, axes[0]], axes: [axes[1], undefined] };
  return { family: rangesOf({ family, axes }), axes: NO_AXES };
}

function constraintOf(
  header: Header,
  family: Layout["family"],
  left: Expr,
  relation: Relation,
  right: Expr,
  context: Context,
): Constraint {
  const names = nameIndices(family, context.scope);
  const { label, unlabelled } = header;
  return { label, unlabelled, family: names.family, left: names.named(left), relation, right: names.named(right) };
}

export function writeComparison(header: Header, { left, relation, right }: Sides, outer: Context): Constraint {
  const { family, axes } = writableLayout(header, [left, right]);
  const context = within(outer, family);
  // A scalar may spread on one side only, or the constraint would lose its shape.
  const varies = (poly: Poly): boolean =>
    indicesOfPoly(poly).some((name) => rangesOfAxes(axes).some((axis) => axis.name === name));
  const spreads = relation !== "==" || right.length === 0;
  const sides = [
    toExpr(left, axes, context, spreads && varies(right)),
    toExpr(right, axes, context, spreads && (varies(left) || !varies(right))),
  ];
  return constraintOf(header, family, sides[0], relation, sides[1], outer);
}

function writeSquaredNorm(blocks: readonly Block[], context: Context): Expr {
  const isScalar = blocks.length === 1 && blocks[0].ranges.length === 0;
  return power(
    isScalar ? toExpr(blocks[0].body, NO_AXES, context) : writeNorm(blocks, EUCLIDEAN, context, toExpr),
    number(2),
  );
}

/** ‖blocks‖² ≤ bound, for any bound. */
export function writeSquaredNormBelow(
  header: Header,
  blocks: readonly Block[],
  bound: Poly,
  outer: Context,
): Constraint {
  const family = rangesOf(header);
  const context = within(outer, family);
  return constraintOf(header, family, writeSquaredNorm(blocks, context), "<=", toExpr(bound, NO_AXES, context), outer);
}

function writeCone(cone: ConeShape, context: Context): [Expr, Expr] {
  const scalar = (poly: Poly): Expr => toExpr(poly, NO_AXES, context);
  const { blocks, bounds } = cone;
  const isScalar = blocks.length === 1 && blocks[0].ranges.length === 0;
  const magnitude = (): Expr => call("abs", scalar(blocks[0].body));
  const value = isScalar ? rationalValue(blocks[0].body) : undefined;
  const level = value && sign(value) > 0 ? value : undefined;
  const square = (): Expr => (level ? number(level.mul(level)) : writeSquaredNorm(blocks, context));
  switch (cone.kind) {
    case "abs":
      return [magnitude(), scalar(bounds[0])];
    case "norm":
      return [isScalar ? magnitude() : writeNorm(blocks, cone.p, context, toExpr), scalar(bounds[0])];
    case "quadratic":
      return [multiply(scalar(cone.weight), square()), scalar(bounds[0])];
    case "rotated":
      return [square(), { kind: "multiply", left: scalar(bounds[0]), right: scalar(bounds[1]) }];
    case "power": {
      const dropsLast = bounds.length === 2 && rationalValue(bounds[1])?.equals(ONE);
      const factors = (dropsLast ? [bounds[0]] : bounds).map((bound, k) =>
        power(scalar(bound), scalar(cone.weights[k])),
      );
      return [level && bounds.every(hasVariables) ? number(level) : magnitude(), multiply(...factors)];
    }
  }
}

export function writeConeConstraint(header: Header, cone: ConeShape, outer: Context): Constraint {
  if (cone.kind === "abs") {
    const { family, axes } = writableLayout(header, [cone.blocks[0].body, cone.bounds[0]]);
    const context = within(outer, family);
    const left = call("abs", toExpr(cone.blocks[0].body, axes, context));
    return constraintOf(header, family, left, "<=", toExpr(cone.bounds[0], axes, context, true), outer);
  }
  const family = rangesOf(header);
  const [left, right] = writeCone(cone, within(outer, family));
  return constraintOf(header, family, left, "<=", right, outer);
}

/** ½ b'w − 1'w as ½ (b − 2·1)'w: each variable once, with its coefficient in a bracket. */
function gatherCoefficients(poly: Poly, context: Context): Poly {
  const linear = poly.filter((term) => isVariableTerm(term) && isAffineTerm(term));
  const gathered = occurrencesOf(linear, context).flatMap((occurrence) => {
    const weight = occurrence.weight.toSorted(
      (a, b) => Number(a.factors.length === 0) - Number(b.factors.length === 0),
    );
    const lead = weight.find((term) => term.factors.length > 0)?.coefficient ?? ONE;
    const isUniform = weight.every((term) => sign(term.coefficient) === sign(lead));
    const factor = !isInteger(lead) ? lead : isUniform ? rational(sign(lead)) : ONE;
    const bracket =
      weight.length > 1 ? scale(monomial(atom("group", [scale(weight, factor.inverse())])), factor) : weight;
    return valueAt({ ...occurrence, weight: bracket }, productOf(occurrence.factors));
  });
  const nonlinear = poly.filter((term) => !isAffineTerm(term));
  return [...gathered, ...nonlinear, ...poly.filter((term) => !isVariableTerm(term))];
}

export function writeScalar(poly: Poly, context: Context): Expr {
  return nameIndices([], context.scope).named(toExpr(poly, NO_AXES, context));
}

export const writeObjective = (poly: Poly, context: Context): Expr =>
  writeScalar(gatherCoefficients(poly, context), context);
