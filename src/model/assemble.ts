// From statements as people write them to a checked Model. The parser and the builder share this.
import { add, entry, number, symbol } from "../algebra/build.js";
import type { Declaration } from "../algebra/declaration.js";
import type { Expr, IndexRange, Relation } from "../algebra/expr.js";
import {
  declaredShape,
  describeShape,
  describeSize,
  isScalarShape,
  isVectorShape,
  rangeLength,
  type Shape,
  vectorLength,
} from "../algebra/shape.js";
import { isFixed, isUnit, SIZE_ONE, type Size, sizeOf, sizeToExpr, subtractSizes } from "../algebra/size.js";
import { freeNames } from "../algebra/walk.js";
import type { Span } from "../exact/errors.js";
import { checkDeclaration, checkHead, checkModel, checkNames, isFactor } from "./check.js";
import { checkExpression, refuse } from "./check-expression.js";
import type { Constraint, Model, Objective } from "./model.js";

/** A chain of comparisons, with one more side than relations. */
export interface Comparison {
  readonly label?: string;
  readonly family: readonly IndexRange[];
  readonly sides: readonly Expr[];
  readonly relations: readonly Relation[];
  readonly span?: Span;
}

type Declared = Map<string, Declaration>;

/** A written value settles a dimension that has none: `param c(n) = [1; 2; 3]` makes n 3. */
function settle(size: Expr, actual: Size, declared: Declared): void {
  const dimension = size.kind === "symbol" ? declared.get(size.name) : undefined;
  if (dimension?.role !== "dim" || dimension.value || !isFixed(actual)) return;
  declared.set(dimension.name, { ...dimension, value: number(actual.constant) });
}

/** `l[i in 1:m] = [2; 3]` gives each member one entry of the list. */
function spreadOverFamily(declaration: Declaration, list: Expr, length: Size, declared: Declared): Declaration {
  const [range] = declaration.family;
  const offset = subtractSizes(SIZE_ONE, sizeOf(range.from, declared));
  if (offset.key === "0") settle(range.to, length, declared);
  const members = rangeLength(range, declared);
  if (members.key !== length.key) {
    const cause = `${declaration.name} has ${describeSize(members)} members, but its list has ${describeSize(length)}`;
    refuse("shape", list.span, cause, "List one value for each member, or declare the shape that they all have.");
  }
  return { ...declaration, value: entry(list, [add([symbol(range.name), sizeToExpr(offset)])]) };
}

function fitToShape(declaration: Declaration, value: Expr, shape: Shape, declared: Declared): Declaration {
  const isColumn = isUnit(declaredShape(declaration, declared).columns);
  if (isColumn && isUnit(shape.rows) && value.kind === "stack" && shape.columns.key === `${value.rows[0].length}`) {
    settle(declaration.shape[0], shape.columns, declared);
    return { ...declaration, value: { ...value, rows: value.rows[0].map((item) => [item]) } };
  }
  for (const [k, size] of declaration.shape.entries()) settle(size, k === 0 ? shape.rows : shape.columns, declared);
  return declaration;
}

/** Makes the declared shape and the value agree, where there is only one way to read them. */
function complete(declaration: Declaration, declared: Declared, earlier: ReadonlySet<string>): Declaration {
  const { role, family, value } = declaration;
  if (!value || role === "var" || isFactor(value)) return declaration;
  const shape = checkExpression(value, checkHead(declaration, declared, earlier));
  if (isScalarShape(shape)) return declaration;
  if (declaration.shape.length > 0) return fitToShape(declaration, value, shape, declared);
  if (family.length === 1 && isVectorShape(shape) && !freeNames(value).has(family[0].name)) {
    return spreadOverFamily(declaration, value, vectorLength(shape), declared);
  }
  if (role === "dim") refuse("shape", value.span, `a dimension cannot be ${describeShape(shape)}`, "Give one number.");
  const sizes = isUnit(shape.columns) ? [shape.rows] : [shape.rows, shape.columns];
  return { ...declaration, shape: sizes.map(sizeToExpr) };
}

function completeAll(declarations: readonly Declaration[]): Declaration[] {
  checkNames(declarations);
  const declared: Declared = new Map(declarations.map((declaration) => [declaration.name, declaration]));
  const earlier = new Set<string>();
  for (const written of declarations) {
    const declaration = complete(written, declared, earlier);
    checkDeclaration(declaration, declared, earlier);
    declared.set(declaration.name, declaration);
    earlier.add(declaration.name);
  }
  return [...declared.values()];
}

function linkLabels(label: string, { relations, span }: Comparison): string[] {
  if (relations.length === 1) return [label];
  if (relations.some((relation) => relation !== relations[0])) {
    refuse("syntax", span, "the comparisons of a chain must all be the same", "Write separate constraints.");
  }
  if (relations.length > 2 || relations[0] === "==") return relations.map((_, k) => `${label}.${k + 1}`);
  const halves = [`${label}.lower`, `${label}.upper`];
  return relations[0] === "<=" ? halves : halves.reverse();
}

/** The k-th comparison is `ck` unless it has a label. */
function constraintsOf(comparisons: readonly Comparison[]): Constraint[] {
  const taken = new Set(comparisons.map(({ label }) => label?.split(".")[0]));
  return comparisons.flatMap((comparison, position) => {
    const { family, sides, relations, span } = comparison;
    let fallback = `c${position + 1}`;
    while (taken.has(fallback)) fallback += "_";
    return linkLabels(comparison.label ?? fallback, comparison).map((label, k) => ({
      label,
      ...(comparison.label === undefined && { unlabelled: true }),
      family,
      left: sides[k],
      relation: relations[k],
      right: sides[k + 1],
      ...(span && { span }),
    }));
  });
}

export function assembleModel(
  declarations: readonly Declaration[],
  objective: Objective | undefined,
  comparisons: readonly Comparison[],
): Model {
  return checkModel({
    declarations: completeAll(declarations),
    ...(objective && { objective }),
    constraints: constraintsOf(comparisons),
  });
}
