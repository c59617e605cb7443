// Documents as plain text, with formulas in the model language.
import type { Scope } from "../algebra/declaration.js";
import { printExpr, printModel, printRanges, wrapStatement } from "../language/print.js";
import { scopeOf } from "../model/model.js";
import type { Block, Document, Formula } from "../rewrite/document.js";

const PROSE_WIDTH = 100;

function formulaText({ first, rest = [], family = [] }: Formula, scope: Scope): string {
  const links = rest.map(({ relation, expr }) => ` ${relation} ${printExpr(expr, scope)}`);
  return `${printExpr(first, scope)}${links.join("")}${family.length > 0 ? ` for ${printRanges(family)}` : ""}`;
}

/** Stands for a space inside a formula, so that a line does not break there. */
const TIE = "\0";

function fill(text: string): string {
  const lines: string[] = [];
  for (const word of text.trim().split(/[ \n]+/)) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + 1 + word.length <= PROSE_WIDTH) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines.join("\n").replaceAll(TIE, " ");
}

const tied = (formula: string): string => (formula.length > PROSE_WIDTH / 2 ? formula : formula.replaceAll(" ", TIE));
const indent = (text: string): string => text.trimEnd().replace(/^/gm, "    ");
const underline = (text: string, rule: string): string => `${text}\n${rule.repeat(Math.min(text.length, PROSE_WIDTH))}`;

function tableText(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const widths = header.map((title, k) =>
    rows.reduce((most, row) => Math.max(most, row[k]?.length ?? 0), title.length),
  );
  const line = (cells: readonly string[]): string =>
    cells
      .map((cell, k) => cell.padEnd(widths[k] ?? 0))
      .join("  ")
      .trimEnd();
  return [header, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n");
}

function blockText(block: Block, scope: Scope): string {
  switch (block.kind) {
    case "heading":
      return underline(block.text, "-");
    case "paragraph":
      return fill(
        block.prose.map((part) => (typeof part === "string" ? part : tied(formulaText(part, scope)))).join(""),
      );
    case "formulas":
      return block.formulas.map((formula) => indent(wrapStatement(formulaText(formula, scope)))).join("\n");
    case "model":
      return indent(printModel(block.model));
    case "table":
      return tableText(block.header, block.rows);
  }
}

export function renderText({ title, sections }: Document): string {
  const blocks = sections.flatMap(({ symbols, blocks }) =>
    blocks.map((block) => blockText(block, scopeOf({ declarations: symbols }))),
  );
  return `${[title && underline(title, "="), ...blocks].filter(Boolean).join("\n\n")}\n`;
}
