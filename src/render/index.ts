import type { Document } from "../rewrite/document.js";
import { renderLatex } from "./latex.js";
import { renderMarkdown } from "./markdown.js";
import { renderText } from "./text.js";

export { expressionToLatex, modelToLatex } from "./display.js";

export type RenderFormat = "text" | "markdown" | "latex";

export interface RenderOptions {
  /** For LaTeX: a whole document, and not a part to put into one. */
  readonly standalone?: boolean;
}

/** The result ends in a line break. HTML comes from `renderHtml`, which loads KaTeX. */
export function render(document: Document, format: RenderFormat, { standalone = false }: RenderOptions = {}): string {
  if (format === "latex") return renderLatex(document, standalone);
  return format === "markdown" ? renderMarkdown(document) : renderText(document);
}
