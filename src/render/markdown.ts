// Documents as Markdown, with mathematics between dollar signs.
import type { Scope } from "../algebra/declaration.js";
import { scopeOf } from "../model/model.js";
import type { Block, Document, Prose } from "../rewrite/document.js";
import { alignedTex, BROWSER_PAGE, displayOf, inlineParts } from "./display.js";

const escapeMarkdown = (text: string): string => text.replace(/\s+/g, " ").replace(/[\\`*_[\]<>|$#&~]/g, "\\$&");

function proseMarkdown(prose: Prose, scope: Scope): string {
  const parts = prose.map((part) =>
    typeof part === "string"
      ? escapeMarkdown(part)
      : inlineParts(part, scope, BROWSER_PAGE)
          .map((tex) => `$${tex}$`)
          .join(" "),
  );
  // These would start a list.
  return parts
    .join("")
    .trim()
    .replace(/^(\d*)([-+.)] )/, "$1\\$2");
}

function tableMarkdown(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string => `| ${cells.map(escapeMarkdown).join(" | ")} |`;
  return [line(header), line(header.map(() => "---")), ...rows.map(line)].join("\n");
}

function blockMarkdown(block: Block, scope: Scope): string {
  switch (block.kind) {
    case "heading":
      return `## ${escapeMarkdown(block.text)}`;
    case "paragraph":
      return proseMarkdown(block.prose, scope);
    case "formulas":
    case "model":
      return `$$\n${alignedTex(displayOf(block, scope, BROWSER_PAGE), true)}\n$$`;
    case "table":
      return tableMarkdown(block.header, block.rows);
  }
}

export function renderMarkdown({ title, sections }: Document): string {
  const blocks = sections.flatMap(({ symbols, blocks }) =>
    blocks.map((block) => blockMarkdown(block, scopeOf({ declarations: symbols }))),
  );
  return `${[title && `# ${escapeMarkdown(title)}`, ...blocks].filter(Boolean).join("\n\n")}\n`;
}
