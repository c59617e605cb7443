// Documents as HTML that needs no script and no network.
import type { KatexOptions } from "katex";
import type { Scope } from "../algebra/declaration.js";
import { scopeOf } from "../model/model.js";
import type { Block, Document, Prose } from "../rewrite/document.js";
import { BROWSER_PAGE, type Display, displayOf, inlineParts, type Page } from "./display.js";
import { breakLines } from "./pieces.js";
import type { Item } from "./problem.js";

export interface HtmlOptions {
  /** A whole page, and not an `<article>` with its `<style>`. */
  readonly standalone?: boolean;
  /**
   * KaTeX's style sheet, to be embedded; or "" if the page loads it already.
   * Without it formulas are MathML alone, which the browser sets in a math font of the system.
   */
  readonly katexStyles?: string;
  /** The width, in ems of a formula's font, at which formulas are broken. */
  readonly width?: number;
}

const REPORT_STYLES = `
.conesmith { line-height: 1.5; overflow-wrap: anywhere; }
.conesmith .katex { font-size: 1.1em; overflow-wrap: normal; }
.conesmith .scroll { overflow-x: auto; margin: 1em 0; padding: 0.2em 0; }
.conesmith .display { display: grid; grid-template-columns: repeat(3, auto); gap: 0.3em 1em; align-items: baseline;
  justify-content: start; }
.conesmith .keyword { text-align: right; white-space: nowrap; }
.conesmith .label { font-size: 0.85em; opacity: 0.7; white-space: nowrap; }
.conesmith .items { display: flex; flex-wrap: wrap; gap: 0.2em 1em; align-items: baseline; }
.conesmith .item { padding: 0.15em 0.3em; border-radius: 0.25em; white-space: nowrap; }
.conesmith .line { display: block; }
.conesmith mark { color: inherit; background: rgb(255 190 0 / 22%); }
.conesmith table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
.conesmith th, .conesmith td { padding: 0.3em 0.8em; text-align: left; vertical-align: top;
  border-bottom: 1px solid rgb(128 128 128 / 35%); }
.conesmith math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; }
.conesmith [mathvariant="bold"] { font-weight: bold; }
`;

const PAGE_STYLES = `
:root { color-scheme: light dark; }
body { max-width: 56em; margin: 2em auto; padding: 0 1em; font-family: Georgia, "Times New Roman", serif; }
h1 { font-size: 1.6em; }
h2 { font-size: 1.2em; margin-top: 1.6em; }
`;

const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
const element = (tag: string, text: string): string => `<${tag}>${escapeHtml(text)}</${tag}>`;

/** Browsers know only the core of MathML, which has no letter styles and sets KaTeX's bars as relations. */
const toCoreMathml = (mathml: string): string =>
  mathml
    .replaceAll('<mi mathvariant="double-struck">R', "<mi>ℝ")
    .replace(/<mo([^>]*)>([∥∣])/g, (_, rest, bar) => `<mo lspace="0" rspace="0"${rest}>${bar === "∥" ? "‖" : "|"}`);

class HtmlWriter {
  constructor(
    private readonly math: (tex: string) => string,
    private readonly page: Page,
  ) {}

  block(block: Block, scope: Scope): string {
    switch (block.kind) {
      case "heading":
        return element("h2", block.text);
      case "paragraph":
        return `<p>${this.prose(block.prose, scope)}</p>`;
      case "formulas":
      case "model":
        return this.scrolling(this.display(displayOf(block, scope, this.page)));
      case "table": {
        const row = (tag: string, cells: readonly string[]): string =>
          `<tr>${cells.map((cell) => element(tag, cell)).join("")}</tr>`;
        const body = block.rows.map((cells) => row("td", cells)).join("\n");
        return this.scrolling(`<table><thead>${row("th", block.header)}</thead><tbody>\n${body}\n</tbody></table>`);
      }
    }
  }

  private scrolling(html: string): string {
    return `<div class="scroll">${html}</div>`;
  }

  private prose(prose: Prose, scope: Scope): string {
    return prose
      .map((part) =>
        typeof part === "string" ? escapeHtml(part) : inlineParts(part, scope, this.page).map(this.math).join(" "),
      )
      .join("");
  }

  private item({ pieces, changed }: Item, room: number): string {
    const lines = breakLines(pieces, room, "\\quad {}").map(
      ({ tex }) => `<span class="line">${this.math(`\\displaystyle ${tex}`)}</span>`,
    );
    const tag = changed ? "mark" : "span";
    return `<${tag} class="item">${lines.join("")}</${tag}>`;
  }

  private display({ rows, room }: Display): string {
    const cells = rows.map(({ keyword = "", items, label }) =>
      [
        `<span class="keyword">${keyword}</span>`,
        `<span class="items">${items.map((item) => this.item(item, room)).join("")}</span>`,
        `<span class="label">${label ? `(${escapeHtml(label)})` : ""}</span>`,
      ].join(""),
    );
    return `<div class="display">\n${cells.join("\n")}\n</div>`;
  }
}

/** What differs from a model's `previous` stands in `<mark>`. KaTeX is loaded on the first call. */
export async function renderHtml({ title, sections }: Document, options: HtmlOptions = {}): Promise<string> {
  const { standalone, katexStyles, width = BROWSER_PAGE.width } = options;
  const { default: katex } = await import("katex");
  const settings: KatexOptions = { output: katexStyles === undefined ? "mathml" : "htmlAndMathml", strict: "ignore" };
  const writer = new HtmlWriter((tex) => toCoreMathml(katex.renderToString(tex, settings)), { ...BROWSER_PAGE, width });
  const blocks = sections.flatMap(({ symbols, blocks }) =>
    blocks.map((block) => writer.block(block, scopeOf({ declarations: symbols }))),
  );
  const style = `<style>${katexStyles ?? ""}${standalone ? PAGE_STYLES : ""}${REPORT_STYLES}</style>`;
  const article = `<article class="conesmith">\n${title && element("h1", title)}\n${blocks.join("\n")}\n</article>`;
  if (!standalone) return `${style}\n${article}\n`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${element("title", title)}
${style}
</head>
<body>
${article}
</body>
</html>
`;
}
