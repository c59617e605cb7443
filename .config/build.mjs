// Bundles the library and the command. `--out FOLDER` builds elsewhere; `--no-types` skips the declarations.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { buildCommand } from "./build-command.mjs";
import { buildKernels } from "./build-kernels.mjs";
import { buildPlayground } from "./build-playground.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const { values } = parseArgs({ options: { out: { type: "string" }, "no-types": { type: "boolean" } } });
const outdir = values.out ? resolve(values.out) : join(root, "dist");

if (!values.out) rmSync(outdir, { recursive: true, force: true });
await buildKernels(root);
const common = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "warning",
};
await build({
  ...common,
  entryPoints: { index: "src/index.ts" },
  outdir,
  chunkNames: "chunks/[name]-[hash]",
  splitting: true,
  format: "esm",
});
await buildCommand(common, outdir);
await buildPlayground(root, outdir);
if (!values["no-types"]) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const flags = ["--emitDeclarationOnly", "--outDir", join(outdir, "types")];
  process.exitCode = spawnSync(process.execPath, [tsc, ...flags], { cwd: root, stdio: "inherit" }).status ?? 1;
}
