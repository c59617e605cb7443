// Formulas and problems as lines of LaTeX, for every format that sets mathematics.
import type { Scope } from "../algebra/declaration.js";
import type { Expr } from "../algebra/expr.js";
import type { Model } from "../model/model.js";
import type { Block, Formula } from "../rewrite/document.js";
import { escapeText } from "./characters.js";
import type { Setting } from "./forms.js";
import { breakLines, CLAUSE, joined, type Line, texOf } from "./pieces.js";
import { KEYWORD_WIDTH, problemRows, type Row } from "./problem.js";
import { Typesetter } from "./typesetter.js";

export interface Page {
  /** The width of the text, in ems. */
  readonly width: number;
  readonly browser: boolean;
}

export const BROWSER_PAGE: Page = { width: 44, browser: true };

export interface Display {
  readonly rows: readonly Row[];
  /** The width left for a formula. */
  readonly room: number;
}

export function displayOf(block: Block & { kind: "formulas" | "model" }, scope: Scope, page: Page): Display {
  const room = page.width - (block.kind === "model" ? KEYWORD_WIDTH : 0);
  const setting: Setting = { room, place: "display", browser: page.browser };
  if (block.kind === "model") return { rows: problemRows(block.model, setting, block.previous), room };
  const typesetter = new Typesetter(scope, setting);
  return {
    rows: block.formulas.map((formula) => ({ items: [{ pieces: typesetter.formula(formula), changed: false }] })),
    room,
  };
}

export type DisplayLine = Line & Pick<Row, "keyword" | "label">;

/** A row's keyword stands on its first line, and its label on its last. */
export function linesOf({ rows, room }: Display): DisplayLine[] {
  return rows.flatMap(({ keyword, items, label }) => {
    const lines = breakLines(
      joined(
        items.map(({ pieces }) => pieces),
        CLAUSE,
      ),
      room,
    );
    return lines.map((line, k) => ({
      ...line,
      keyword: k === 0 ? keyword : undefined,
      label: k === lines.length - 1 ? label : undefined,
    }));
  });
}

export const keywordCell = (keyword?: string): string => (keyword ? `\\text{${keyword}} \\quad &` : "&");

/** One `aligned` environment, which LaTeX, KaTeX and MathJax all read. */
export function alignedTex(display: Display, browser: boolean): string {
  const lines = linesOf(display).map(({ keyword, tex, label }) => {
    const note = label ? ` && \\text{(${escapeText(label, Number.POSITIVE_INFINITY, browser)})}` : "";
    return `  ${keywordCell(keyword)} ${tex}${note}`;
  });
  return `\\begin{aligned}\n${lines.join(" \\\\\n")}\n\\end{aligned}`;
}

/** A formula for running text, in parts that each fit well within a line. */
export function inlineParts(formula: Formula, scope: Scope, { width, browser }: Page): string[] {
  const room = 0.7 * width;
  const pieces = new Typesetter(scope, { room, place: "text", browser }).formula(formula);
  return breakLines(pieces, room, "{}").map(({ tex }) => tex.replace(/^\{-\}/, "-"));
}

/** An expression for math mode, on one line. The scope tells families and vectors from scalars. */
export function expressionToLatex(expr: Expr, scope: Scope = new Map()): string {
  return texOf(
    new Typesetter(scope, { room: Number.POSITIVE_INFINITY, place: "display", browser: false }).pieces(expr),
  );
}

/** A model as an `aligned` environment, for display math. Formulas are broken to `width` ems, labels aside. */
export function modelToLatex(model: Model, { width = BROWSER_PAGE.width }: { readonly width?: number } = {}): string {
  return alignedTex(displayOf({ kind: "model", model }, new Map(), { width, browser: false }), false);
}
