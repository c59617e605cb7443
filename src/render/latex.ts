// Documents as LaTeX that needs only the recommended packages, and that never runs off the page.
import type { Scope } from "../algebra/declaration.js";
import { scopeOf } from "../model/model.js";
import type { Block, Document, Prose } from "../rewrite/document.js";
import { escapeText, runsWithin } from "./characters.js";
import { type Display, type DisplayLine, displayOf, inlineParts, keywordCell, linesOf, type Page } from "./display.js";
import { latexTable } from "./latex-table.js";

const PACKAGES = "\\usepackage{amsmath,amssymb,array,booktabs,graphicx,longtable}";
/** Lets TeX loosen a line that it could otherwise only overfill. */
const LOOSEN = "\\setlength{\\emergencystretch}{\\linewidth}";

/** A4 with margins of 25 mm at 10 pt, and the narrowest text of the standard `article` class. */
const OWN_PAGE: Page = { width: 45, browser: false };
const HOST_PAGE: Page = { width: 33, browser: false };

/** A taller display, in lines, may break across pages. */
const TALLEST_UNBROKEN = 14;
/** TeX holds a whole display in memory, so a very long problem is set as several. */
const MOST_LINES = 200;
const SOURCE_WIDTH = 100;

function lineTex({ keyword, tex, overflows, label }: DisplayLine, room: number): string {
  const fitted = overflows ? `\\resizebox{${room}em}{!}{$\\displaystyle ${tex}$}` : tex;
  const tag = label ? ` \\tag*{\\footnotesize(${escapeText(label, Number.POSITIVE_INFINITY)})}` : "";
  return `  ${keywordCell(keyword)} ${fitted}${tag}`;
}

function displayTex(display: Display): string {
  const lines = linesOf(display);
  const environments: string[] = [];
  for (let start = 0; start < lines.length; start += MOST_LINES) {
    const rows = lines.slice(start, start + MOST_LINES).map((line) => lineTex(line, display.room));
    environments.push(`\\begin{align*}\n${rows.join(" \\\\\n")}\n\\end{align*}`);
  }
  const tex = environments.join("\n");
  const height = lines.reduce((total, line) => total + line.height, 0);
  return height > TALLEST_UNBROKEN ? `\\begingroup\\allowdisplaybreaks\n${tex}\n\\endgroup` : tex;
}

/** Short lines of source, since TeX limits their length. */
function fold(text: string): string {
  const words = text.split(" ").map((word) => ({ word, width: word.length + 1 }));
  return runsWithin(
    words.filter(({ word }) => word !== ""),
    SOURCE_WIDTH,
  )
    .map((run) => run.map(({ word }) => word).join(" "))
    .join("\n");
}

function proseTex(prose: Prose, scope: Scope, page: Page): string {
  const parts = prose.map((part) =>
    typeof part === "string"
      ? escapeText(part)
      : inlineParts(part, scope, page)
          .map((tex) => `$${tex}$`)
          .join(" "),
  );
  return fold(parts.join(""));
}

/** Headings are bold and large, so less of a word fits on a line. */
const heading = (command: string, text: string): string => `\\${command}*{${fold(escapeText(text, 11))}}`;

function blockTex(block: Block, scope: Scope, page: Page): string {
  switch (block.kind) {
    case "heading":
      return `\n${heading("subsection", block.text)}`;
    case "paragraph":
      return `\n${proseTex(block.prose, scope, page)}`;
    case "formulas":
    case "model":
      return displayTex(displayOf(block, scope, page));
    case "table":
      return `\n${latexTable(block.header, block.rows, page.width)}`;
  }
}

export function renderLatex({ title, sections }: Document, standalone: boolean): string {
  const page = standalone ? OWN_PAGE : HOST_PAGE;
  const blocks = sections.flatMap(({ symbols, blocks }) =>
    blocks.map((block) => blockTex(block, scopeOf({ declarations: symbols }), page)),
  );
  const body = [title && heading("section", title), ...blocks].filter(Boolean);
  if (!standalone) return [`% Needs ${PACKAGES}`, `\\begingroup${LOOSEN}`, ...body, "\\par\\endgroup\n"].join("\n");
  return [
    "\\documentclass[a4paper]{article}",
    "\\usepackage[margin=25mm]{geometry}",
    PACKAGES,
    "\\setlength{\\parindent}{0pt}",
    "\\setlength{\\parskip}{0.5ex}",
    LOOSEN,
    "\\begin{document}",
    ...(body.length > 0 ? body : ["\\null"]),
    "\\end{document}\n",
  ].join("\n");
}
