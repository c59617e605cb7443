import { TWO } from "../../exact/rational.js";
import type { Scalar } from "../../model/values.js";
import { approximate, isInfinite, isNought, same, times } from "../numbers.js";
import type { Bounded, FileProblem, Linear, Row, Symmetric } from "../problem.js";
import { spellDecimal } from "../writing/decimals.js";
import { legalNames } from "../writing/names.js";
import { asRows, oneSided } from "../writing/rows.js";
import { isKeyword } from "./sections.js";

const LINE_WIDTH = 100;

/** CPLEX takes these characters, and no name that could be read as a number or an exponent. */
function legalise(name: string): string {
  const plain = name
    .replaceAll("[", "(")
    .replaceAll("]", ")")
    .replace(/[^\w!"#$%&(),.;?@`'{}|~]/g, "_");
  return /^([\d.]|[eE]\d)/.test(plain) || isKeyword(plain) ? `_${plain}` : plain;
}

function term(value: Scalar, product: string): string {
  const text = spellDecimal(value);
  const size = text.replace(/^-/, "");
  return [text === size ? "+" : "-", size === "1" && product ? "" : size, product].filter(Boolean).join(" ");
}

/** A line is broken only before a sign, so that no name can be taken for a keyword. */
function wrap(label: string, pieces: readonly string[]): string {
  const lines = [` ${label}:`];
  for (const piece of pieces) {
    if (lines[lines.length - 1].length + piece.length >= LINE_WIDTH && /^[+-]/.test(piece)) lines.push("  ");
    lines[lines.length - 1] += ` ${piece}`;
  }
  return lines.join("\n");
}

function linearTerms({ columns, values }: Linear, names: readonly string[]): string[] {
  return columns.map((column, k) => term(values[k], names[column]));
}

function bracket(matrix: Symmetric | undefined, names: readonly string[], closing: string): string[] {
  if (!matrix) return [];
  const terms = matrix.values.map((value, k) => {
    const [first, second] = [names[matrix.j[k]], names[matrix.i[k]]];
    return first === second ? term(value, `${first} ^ 2`) : term(times(value, TWO), `${first} * ${second}`);
  });
  return ["+ [", ...terms, closing];
}

function rowText({ linear, quadratic, lower, upper }: Row, label: string, names: readonly string[]): string {
  const terms = [...linearTerms(linear, names), ...bracket(quadratic, names, "]")];
  const side = isInfinite(lower)
    ? `<= ${spellDecimal(upper)}`
    : `${same(lower, upper) ? "=" : ">="} ${spellDecimal(lower)}`;
  return wrap(label, [...(terms.length > 0 ? terms : [term(0, names[0] ?? "")]), side]);
}

function boundLines({ lower, upper }: Bounded, name: string): string[] {
  if (same(lower, upper)) return [` ${name} = ${spellDecimal(lower)}`];
  if (approximate(upper) < Number.POSITIVE_INFINITY) {
    return [` ${isInfinite(lower) ? "-inf" : spellDecimal(lower)} <= ${name} <= ${spellDecimal(upper)}`];
  }
  if (isInfinite(lower)) return [` ${name} free`];
  return isNought(lower) ? [] : [` ${name} >= ${spellDecimal(lower)}`];
}

export function writeLp(given: FileProblem): string {
  const { sense, objective, hessian, columns, ...problem } = asRows(given);
  const rows = problem.rows.flatMap(oneSided);
  const labels = legalNames([...rows.map((row) => row.name), "obj"], legalise);
  const names = legalNames(
    columns.map((column) => column.name),
    legalise,
  );
  // Every column is listed in the objective, since the first mention fixes its place.
  const costs = new Map(objective.columns.map((column, k) => [column, objective.values[k]]));
  const goal = [
    ...names.map((name, column) => term(costs.get(column) ?? 0, name)),
    ...bracket(hessian, names, "] / 2"),
    ...(isNought(objective.constant) ? [] : [term(objective.constant, "")]),
  ];
  return [
    sense === "minimize" ? "Minimize" : "Maximize",
    wrap(labels[rows.length], goal),
    "Subject To",
    ...rows.map((row, k) => rowText(row, labels[k], names)),
    "Bounds",
    ...columns.flatMap((column, k) => boundLines(column, names[k])),
    "End\n",
  ].join("\n");
}
