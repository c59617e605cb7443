// Runs every example in the README and in docs/, each page in a folder of its own.
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { parseModel } from "../../src/language/parse.js";
import { CLI, compile, ROOT, runProgram, scratchProject, startPlayground } from "../support/built.js";
import { commandsOf, type Fence, fencesOf, missingFrom, type ShellLine, withoutFences } from "./fences.js";

const PAGES = [...readdirSync(ROOT), ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith(".md"))
  .map((path) => ({ path, text: readFileSync(join(ROOT, path), "utf8").replaceAll("\r\n", "\n") }));

async function runLine({ command, status }: ShellLine, folder: string): Promise<string> {
  const [, name, ...args] = command.replace(/\s+#.*/, "").split(/\s+/);
  if (name === "playground" && !args.some((arg) => /^--(?:out|help)/.test(arg)) && status === 0) {
    const { url, stop } = await startPlayground(args);
    const page = await fetch(url).finally(stop);
    expect(page.status).toBe(200);
    return "";
  }
  const script = `set -o pipefail; exec 2>&1; conesmith() { "${process.execPath}" "${CLI}" "$@"; }\n${command}`;
  const finished = await runProgram("bash", ["-c", script], folder);
  expect(finished.status, `${command}\n${finished.stdout}`).toBe(status);
  return finished.stdout;
}

async function runTypeScript({ code, line }: Fence, folder: string): Promise<string> {
  writeFileSync(join(folder, `${line}.js`), transformSync(code, { loader: "ts" }).code);
  const { status, stdout, stderr } = await runProgram(process.execPath, [`${line}.js`], folder);
  expect(status, stderr).toBe(0);
  return stdout;
}

/** Returns what the example prints. */
async function run(fence: Fence, page: readonly Fence[], folder: string): Promise<string> {
  const { language, file, code } = fence;
  let output = "";
  if (language === "cone") parseModel(code);
  else if (language === "ts") output = await runTypeScript(fence, folder);
  else if (language === "sh") for (const line of commandsOf(code)) output += await runLine(line, folder);
  else if (!file || !["json", "csv", "claims"].includes(language))
    throw new Error(`no test runs a "${language}" block`);
  else if (!page.some((other) => other !== fence && other.code.includes(file)))
    throw new Error(`nothing reads ${file}`);
  return output;
}

for (const { path, text } of PAGES) {
  describe(path, () => {
    const fences = fencesOf(text);
    const folder = scratchProject();
    cpSync(join(ROOT, "docs", "examples"), join(folder, "docs", "examples"), { recursive: true });
    for (const { file, code } of fences) if (file) writeFileSync(join(folder, file), code);

    test.each(fences)("the $language block at line $line", async (fence) => {
      const output = await run(fence, fences, folder);
      expect(missingFrom(output, fence.output ?? ""), `It printed:\n${output}\nbut not this`).toBeUndefined();
    });

    test("its links lead to files", () => {
      const prose = withoutFences(text).replace(/`[^`\n]*`|\$[^$\n]*\$/g, "");
      const targets = [...prose.matchAll(/\]\((?!\w+:)([^)#\s]+)/g)].map(([, target]) => target);
      expect(targets.filter((target) => !existsSync(join(ROOT, dirname(path), target)))).toEqual([]);
    });
  });
}

describe("the TypeScript examples", () => {
  const folder = scratchProject();

  test("have no type errors", async () => {
    const programs = PAGES.flatMap(({ path, text }) =>
      fencesOf(text)
        .filter(({ language }) => language === "ts")
        .map(({ code, line }) => ({ name: `${path.replace("/", "-")}-${line}.ts`, code })),
    );
    for (const { name, code } of programs) writeFileSync(join(folder, name), code);
    const names = programs.map(({ name }) => name);
    expect(await compile(folder, names)).toBe("");
  });
});
