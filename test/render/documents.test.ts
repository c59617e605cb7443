import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import katex from "katex";
import { describe, expect, test } from "vitest";
import { embeddedKatexStyles } from "../../src/cli/katex-styles.js";
import { parseModel } from "../../src/language/parse.js";
import { renderHtml } from "../../src/render/html.js";
import { render } from "../../src/render/index.js";
import type { Block, Document } from "../../src/rewrite/document.js";
import { modelText } from "../language/generate.js";
import { PDFLATEX } from "../support/tools.js";
import { LIFTED, ordinaryDocument, PRIMAL, strainedDocument } from "./samples.js";

const documentOf = (...blocks: Block[]): Document => ({ title: "Title", sections: [{ symbols: [], blocks }] });

function randomDocument(): Document {
  const sections = fc.sample(modelText, { seed: 9, numRuns: 70 }).map((text) => {
    const model = parseModel(text);
    const prose = model.constraints.flatMap(({ left }) => ["Consider also ", { first: left }, ". "]);
    return {
      symbols: model.declarations,
      blocks: [
        { kind: "paragraph", prose },
        { kind: "model", model },
      ] as const,
    };
  });
  return { title: "Random models", sections };
}

/** Every character up to the end of Greek, and the common signs. */
function alphabetDocument(): Document {
  const codes = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, k) => from + k);
  const characters = [...codes(0, 0x400), ...codes(0x2010, 0x2300)].map((code) => String.fromCodePoint(code));
  const letters = characters.filter((character) => /(?!ᵀ)\p{L}/u.test(character));
  const model = parseModel(`var ${letters.flatMap((letter) => [letter, `x_${letter}a`]).join(", ")}`);
  return documentOf({ kind: "paragraph", prose: [characters.join("")] }, { kind: "model", model });
}

const DOCUMENTS = [
  ["ordinary", ordinaryDocument],
  ["strained", strainedDocument],
  ["random", randomDocument],
  ["alphabet", alphabetDocument],
] as const;

/** The errors, overfull boxes and missing characters that pdflatex reports. */
function complaintsAbout(source: string): string[] {
  const folder = mkdtempSync(join(tmpdir(), "conesmith-latex-"));
  try {
    writeFileSync(join(folder, "d.tex"), `\\tracinglostchars=2\n${source}`);
    const flags = ["-interaction=nonstopmode", "-halt-on-error", "-draftmode", "d.tex"];
    const { stdout, status } = spawnSync("pdflatex", flags, { cwd: folder, encoding: "latin1" });
    return [...(stdout.match(/^(?:!|Overfull|Missing character).*/gm) ?? []), ...(status === 0 ? [] : ["failed"])];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

describe.skipIf(!PDFLATEX)("pdflatex has no complaint about", () => {
  test.each(DOCUMENTS)("the %s document", (_, make) => {
    expect(complaintsAbout(render(make(), "latex", { standalone: true }))).toEqual([]);
  });

  test.each(DOCUMENTS)("the %s fragment in a 12 pt article", (_, make) => {
    const fragment = render(make(), "latex");
    const packages = /^% Needs (.*)/.exec(fragment)?.[1];
    const paper = `\\documentclass[12pt]{article}${packages}\\begin{document}\n${fragment}\\end{document}`;
    expect(complaintsAbout(paper)).toEqual([]);
  });
});

test.each(DOCUMENTS)("KaTeX reads the mathematics in the Markdown of the %s document", (_, make) => {
  const formulas = [...render(make(), "markdown").matchAll(/\$\$\n([\s\S]*?)\n\$\$|\\.|\$([^$]+)\$/g)]
    .map(([, display, inline]) => display ?? inline)
    .filter(Boolean);
  expect(formulas.length).toBeGreaterThan(0);
  for (const tex of formulas) katex.renderToString(tex, { displayMode: true, strict: "error", output: "mathml" });
});

test.each([ordinaryDocument, randomDocument])("KaTeX reads the displays of a LaTeX document (%#)", (make) => {
  const displays = render(make(), "latex").match(/\\begin\{align\*\}[\s\S]*?\\end\{align\*\}/g) ?? [];
  expect(displays.length).toBeGreaterThan(0);
  for (const tex of displays) katex.renderToString(tex, { displayMode: true, strict: "error", output: "mathml" });
});

test("text and Markdown lay out prose, formulas and tables", () => {
  const [{ left, right }] = parseModel("var x\nx^2 <= 1/2").constraints;
  const formula = { first: left, rest: [{ relation: "<", expr: right }] } as const;
  const document = documentOf(
    { kind: "heading", text: "a_b" },
    { kind: "paragraph", prose: ["1. Since ", formula, " costs $5."] },
    { kind: "table", header: ["form", "gap"], rows: [["a|b <i>", "0"]] },
  );
  expect(render(document, "text")).toBe(
    "Title\n=====\n\na_b\n---\n\n1. Since x^2 < 1/2 costs $5.\n\nform     gap\n-------  ---\na|b <i>  0\n",
  );
  expect(render(document, "markdown")).toBe(String.raw`# Title

## a\_b

1\. Since $x^2 < \frac{1}{2}$ costs \$5.

| form | gap |
| --- | --- |
| a\|b \<i\> | 0 |
`);
});

describe("HTML", () => {
  test("marks just what differs from the previous model", async () => {
    const html = await renderHtml(
      documentOf({ kind: "model", model: parseModel(LIFTED), previous: parseModel(PRIMAL) }),
    );
    const marked = [...html.matchAll(/<mark .*?x-tex">\\displaystyle (.*?)</g)].map(([, tex]) => tex);
    expect(marked).toEqual([
      String.raw`\lVert (Q^i)^T x\rVert_2^2 \le 2 t_i, \quad i = 1, \dots, m`,
      "t = A x - b",
      String.raw`t \ge 0`,
      String.raw`t \in \mathbb{R}^m`,
    ]);
  });

  test("keeps users' text as text, and refers to no other file", async () => {
    const html = await renderHtml(strainedDocument(), { standalone: true, katexStyles: embeddedKatexStyles() });
    expect(html).toContain("&#60;b&#62;");
    expect(html).toContain("url(data:font/woff2");
    expect(html).not.toMatch(/<(?:b|i|script|link)\b|url\((?!data:)|(?:src|href)=/);
  });
});
