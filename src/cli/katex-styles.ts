import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** The fonts that the renderer's formulas use. */
const USED_FONT =
  /fonts\/KaTeX_(?:AMS-Regular|Main-(?:Regular|Bold)|Math-Italic|Size\d-Regular|Typewriter-Regular)\.woff2/;

/** KaTeX's style sheet with its fonts inside it, so that a report needs no other file. */
export function embeddedKatexStyles(): string {
  const sheet = createRequire(import.meta.url).resolve("katex/dist/katex.min.css");
  return readFileSync(sheet, "utf8").replace(/@font-face\{[^}]*\}/g, (rule) => {
    const font = USED_FONT.exec(rule)?.[0];
    if (!font) return "";
    const data = readFileSync(join(dirname(sheet), font), "base64");
    return rule.replace(/src:[^;}]*/, `src:url(data:font/woff2;base64,${data}) format("woff2")`);
  });
}
