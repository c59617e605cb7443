// `--format html` writes one page that needs no other file, and in which users' text is text.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { useBrowser } from "../support/browser.js";
import { conesmith, scratchProject } from "../support/built.js";
import { CHROMIUM } from "../support/tools.js";

const MARKUP = "<i id=injected>&lt;";
const folder = scratchProject();
writeFileSync(join(folder, "ray.cone"), `var x(2)\nminimize x[1]\n"${MARKUP}": norm(x) <= x[1]\n`);
writeFileSync(
  join(folder, "ray.claims"),
  `claims version 1
title "${MARKUP}"
model ray from "ray.cone"
claim "${MARKUP}"
  gap of ray is 0
  expect proved
`,
);

const COMMANDS = ["derive ray.cone --to dual", "certify ray.cone", "verify ray.claims"];

async function report(command: string): Promise<string> {
  const { status, stdout, stderr } = await conesmith([...command.split(" "), "--format", "html"], folder);
  expect(status, stderr).toBe(0);
  return stdout;
}

test.each(COMMANDS)("%s refers to nothing outside itself", async (command) => {
  const html = await report(command);
  expect(html).toMatch(/^<!doctype html>.*<\/html>\n$/s);
  expect(html.match(/<script|<link|@import|\b(?:src|href)=|url\((?!data:)/g)).toBeNull();
  expect(html).not.toContain(MARKUP);
});

describe.skipIf(!CHROMIUM)("in a browser", () => {
  const visit = useBrowser();

  test.each(COMMANDS)("%s has its fonts, and shows markup as text", async (command) => {
    writeFileSync(join(folder, "report.html"), await report(command));
    const page = await visit(pathToFileURL(join(folder, "report.html")).href, { offline: true });
    expect(await page.evaluate(() => document.fonts.load("italic 1em KaTeX_Math").then(({ length }) => length))).toBe(
      1,
    );
    expect(await page.locator("#injected").count()).toBe(0);
    expect(await page.locator("body").innerText()).toContain(MARKUP);
  });
});
