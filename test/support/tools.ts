// Programs from outside npm that some tests need.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

function onPath(names: readonly string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names
    .flatMap((name) => folders.flatMap((folder) => [name, `${name}.exe`].map((file) => join(folder, file))))
    .find(existsSync);
}

export const CHROMIUM =
  process.env.CONESMITH_CHROMIUM || onPath(["chromium", "chromium-browser", "google-chrome", "chrome"]);
export const PDFLATEX = onPath(["pdflatex"]);

/** Vitest calls this once, before any test. Tests skip what needs a missing program, which CI does not allow. */
export function setup(): void {
  const missing = [
    ...(CHROMIUM ? [] : ["Chromium is not on PATH, nor named by CONESMITH_CHROMIUM"]),
    ...(PDFLATEX ? [] : ["pdflatex is not on PATH"]),
  ];
  if (missing.length > 0 && process.env.CI === "true") throw new Error(`${missing.join("; ")}. CI=true skips no test.`);
  for (const cause of missing) console.warn(`Notice: ${cause}, so the tests that need it are skipped.`);
}
