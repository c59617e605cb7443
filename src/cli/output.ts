import { type Command, Option } from "commander";
import { ConesmithError } from "../exact/errors.js";
import { render } from "../render/index.js";
import type { Document } from "../rewrite/document.js";

const DOCUMENT_FORMATS = ["text", "latex", "markdown", "html"] as const;

/** Erases a line of progress on a terminal. */
export const CLEAR_LINE = "\r\x1b[K";

export interface FormatOptions {
  readonly format?: string;
  readonly standalone?: boolean;
}

/** Adds `--format` and `--standalone`. The command itself prints the extra formats. */
export function addFormatOptions(command: Command, extraFormats: readonly string[] = []): Command {
  const formats = [...DOCUMENT_FORMATS, ...extraFormats];
  return command
    .addOption(new Option("--format <format>", "how to print the result").choices(formats).default("text"))
    .option("--standalone", "with --format latex, print a whole document");
}

/** HTML is always a whole page, which needs no other file. */
export async function printDocument(document: Document, { format = "text", standalone }: FormatOptions): Promise<void> {
  const known = DOCUMENT_FORMATS.find((candidate) => candidate === format);
  if (!known) {
    const remedy = `Use one of ${DOCUMENT_FORMATS.join(", ")}.`;
    throw new ConesmithError("usage", `a report cannot be printed as ${format}`, { remedy });
  }
  if (known === "html") {
    const { renderHtml } = await import("../render/html.js");
    const { embeddedKatexStyles } = await import("./katex-styles.js");
    process.stdout.write(await renderHtml(document, { standalone: true, katexStyles: embeddedKatexStyles() }));
  } else process.stdout.write(render(document, known, { standalone }));
}
