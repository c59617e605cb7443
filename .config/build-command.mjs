// Bundles the command as one function for src/cli/launch.ts to call, and saves the bytecode of a derivation.
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

export async function buildCommand(common, outdir) {
  const launcher = join(outdir, "cli.js");
  rmSync(join(outdir, "command.cjs.cache"), { force: true });
  await build({ ...common, entryPoints: ["src/cli/launch.ts"], outfile: launcher, format: "esm" });
  const { outputFiles } = await build({
    ...common,
    entryPoints: ["src/cli/main.ts"],
    write: false,
    format: "cjs",
    minifyWhitespace: true,
    minifySyntax: true,
    supported: { "dynamic-import": false, "template-literal": false },
    define: { "import.meta.url": "launcherUrl" },
    banner: { js: '(function (require, launcherUrl) {\n"use strict";' },
    footer: { js: "})" },
  });
  // Node reads pure ASCII much faster. With no raw templates left, only regular expressions hold anything else.
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync(join(outdir, "command.cjs"), outputFiles[0].text.replace(/[\u0080-\uffff]/g, escaped));
  chmodSync(launcher, 0o755);
  const deriveAndSave = `
    process.argv = [process.execPath, "conesmith", "derive", "docs/examples/optimal-control.cone", "--to", "dual"];
    const { bytecodeFile, script } = await import(${JSON.stringify(pathToFileURL(launcher).href)});
    const { writeFileSync } = await import("node:fs");
    process.on("exit", () => writeFileSync(bytecodeFile, script.createCachedData()));`;
  const options = { cwd: common.absWorkingDir, input: deriveAndSave, stdio: ["pipe", "ignore", "inherit"] };
  execFileSync(process.execPath, ["--input-type=module"], options);
}
