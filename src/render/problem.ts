// A model as the rows of a displayed problem.
import { multiply, number, symbol, transpose } from "../algebra/build.js";
import type { Declaration } from "../algebra/declaration.js";
import type { Expr } from "../algebra/expr.js";
import { freeNames } from "../algebra/walk.js";
import { type Chain, chainsOf } from "../language/spelling.js";
import { isFactor } from "../model/check.js";
import { type Model, scopeOf, variablesOf } from "../model/model.js";
import { glyphsOf, widthOf } from "./characters.js";
import { attach, PRODUCT, type Setting, SUM } from "./forms.js";
import { CLAUSE, COMMA, joined, nested, operator, type Pieces, piece, relationSign, texOf } from "./pieces.js";
import { Typesetter } from "./typesetter.js";

export interface Item {
  readonly pieces: Pieces;
  /** The previous model does not have it. */
  readonly changed: boolean;
}

export interface Row {
  /** Such as "subject to", on the first row of its kind. */
  readonly keyword?: string;
  readonly items: readonly Item[];
  readonly label?: string;
}

/** The width of the column of keywords, in ems. */
export const KEYWORD_WIDTH = 5.5;
/** A wider label is left out. */
const WIDEST_LABEL = 14;

const memberOf = ({ name, family }: Declaration): Expr =>
  symbol(
    name,
    family.map((range) => symbol(range.name)),
  );

function chainPieces({ left, relation, right, third, family }: Chain, typesetter: Typesetter): Pieces {
  const rest = [right, ...(third ? [third] : [])].map((expr) => ({ relation, expr }));
  return typesetter.formula({ first: left, rest, family });
}

function withRanges(pieces: Pieces, { family }: Declaration, typesetter: Typesetter): Pieces {
  if (family.length === 0) return pieces;
  return [...pieces, { ...piece("\\ (", 0.75), penalty: 1 }, ...nested(typesetter.ranges(family)), piece(")", 0.4)];
}

function propertyPieces(declaration: Declaration, typesetter: Typesetter): Pieces[] {
  const { property, family } = declaration;
  if (!property) return [];
  const first = memberOf(declaration);
  if (property.kind === "lower") {
    const rest = [{ relation: property.strict ? ">" : ">=", expr: number(property.bound) }] as const;
    return [typesetter.formula({ first, rest, family })];
  }
  const order = relationSign(property.kind === "pd" ? "\\succ" : "\\succeq");
  return [withRanges([...typesetter.pieces(first), order, piece("0", 0.5)], declaration, typesetter)];
}

function definitionPieces(declaration: Declaration, typesetter: Typesetter): Pieces[] {
  const { value, family, shape } = declaration;
  if (!value) return [];
  const defined = memberOf(declaration);
  const [first, expr] = isFactor(value) ? [multiply(defined, transpose(defined)), value.args[0]] : [defined, value];
  // A number that spreads over a shape is a multiple of the ones.
  const spreads = shape.length > 0 && expr.kind === "number";
  const shown = spreads ? multiply(expr, { kind: "call", name: "ones", args: shape }) : expr;
  return [typesetter.formula({ first, rest: [{ relation: "==", expr: shown }], family })];
}

function spacePieces(declaration: Declaration, typesetter: Typesetter): Pieces {
  const { shape } = declaration;
  const reals = [piece("\\mathbb{R}", 0.75)];
  const sizes = shape.map((size) => typesetter.script(size, shape.length > 1 ? PRODUCT : SUM));
  const space = sizes.length > 0 ? attach(reals, "^", joined(sizes, [operator("\\times")]), typesetter.setting) : reals;
  return withRanges([relationSign("\\in"), ...space], declaration, typesetter);
}

/** The parts of a model, one entry for each formula. */
function partsOf(model: Model, setting: Setting) {
  const typesetter = new Typesetter(scopeOf(model), setting);
  const { objective, declarations } = model;
  const variables = variablesOf(model);
  const constants = declarations.filter(({ role }) => role !== "var");
  const isWritten = ({ value }: Declaration): boolean => value !== undefined && freeNames(value).size === 0;
  const definitions = (list: readonly Declaration[]): Pieces[] =>
    list.flatMap((item) => definitionPieces(item, typesetter));
  return {
    objective: objective && { sense: objective.sense, pieces: typesetter.pieces(objective.expr) },
    constraints: chainsOf(model.constraints).map((chain) => ({ chain, pieces: chainPieces(chain, typesetter) })),
    bounds: variables.flatMap((variable) => propertyPieces(variable, typesetter)),
    variables: variables.map((item) => ({
      name: typesetter.pieces(memberOf(item)),
      space: spacePieces(item, typesetter),
    })),
    given: [
      ...definitions(constants.filter(isWritten)),
      ...constants.flatMap((item) => (item.value ? [] : propertyPieces(item, typesetter))),
    ],
    derived: definitions(constants.filter((item) => !isWritten(item))),
  };
}

type Parts = ReturnType<typeof partsOf>;

function textsOf({ constraints, bounds, variables, given, derived, objective }: Parts): Set<string> {
  const formulas = [...constraints.map(({ pieces }) => pieces), ...bounds, ...given, ...derived];
  const texts = [...formulas, ...variables.map(({ name, space }) => [...name, ...space])].map(texOf);
  return new Set(objective ? [...texts, objective.sense + texOf(objective.pieces)] : texts);
}

/** Neighbours in one space are listed together: x, y ∈ ℝ. */
function variableItems(variables: Parts["variables"], isNew: (text: string) => boolean): Item[] {
  const groups: { names: Pieces[]; space: Pieces; changed: boolean }[] = [];
  for (const { name, space } of variables) {
    const changed = isNew(texOf([...name, ...space]));
    const last = groups.at(-1);
    if (last?.changed === changed && texOf(last.space) === texOf(space)) last.names.push(name);
    else groups.push({ names: [name], space, changed });
  }
  return groups.map(({ names, space, changed }) => ({ pieces: [...joined(names, COMMA), ...space], changed }));
}

function headed(keyword: string, rows: readonly Row[]): Row[] {
  return rows.filter(({ items }) => items.length > 0).map((row, k) => (k === 0 ? { ...row, keyword } : row));
}

/** Numbers and assumptions that `previous` has already shown are not repeated. */
export function problemRows(model: Model, setting: Setting, previous?: Model): Row[] {
  const { objective, constraints, bounds, variables, given, derived } = partsOf(model, setting);
  const before = previous && textsOf(partsOf(previous, setting));
  const isNew = (text: string): boolean => before !== undefined && !before.has(text);
  const item = (pieces: Pieces): Item => ({ pieces, changed: isNew(texOf(pieces)) });
  const spaces = [{ items: variableItems(variables, isNew) }];
  const constraintRows = constraints.map(({ chain: { label, unlabelled }, pieces }) => ({
    items: [item(pieces)],
    label: unlabelled || widthOf(glyphsOf(label, setting.browser)) > WIDEST_LABEL ? undefined : label,
  }));
  const isRanged = (pieces: Pieces): boolean => pieces.includes(CLAUSE[0]);
  const boundRows = [
    { items: bounds.filter((bound) => !isRanged(bound)).map(item) },
    ...bounds.filter(isRanged).map((bound) => ({ items: [item(bound)] })),
  ];
  const goal = objective && [{ items: [{ ...objective, changed: isNew(objective.sense + texOf(objective.pieces)) }] }];
  return [
    ...headed(objective?.sense ?? "find", goal ?? spaces),
    ...headed("subject to", [...constraintRows, ...boundRows]),
    ...(objective ? headed("over", spaces) : []),
    ...headed("where", [
      { items: given.map(item).filter(({ changed }) => changed || !previous) },
      ...derived.map((pieces) => ({ items: [item(pieces)] })),
    ]),
  ];
}
