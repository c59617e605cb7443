// Bundles test/bench/NAME.ts and runs it with optimised WebAssembly only: node .config/bench.mjs NAME [arguments]
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildKernels } from "./build-kernels.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const [name, ...rest] = process.argv.slice(2);
const outfile = join(root, "node_modules", ".cache", "bench", `${name}.mjs`);
await buildKernels(root);
await build({
  entryPoints: [join(root, "test", "bench", `${name}.ts`)],
  outfile,
  bundle: true,
  format: "esm",
  platform: "node",
  packages: "external",
});
const flags = ["--no-liftoff", "--expose-gc"];
process.exitCode = spawnSync(process.execPath, [...flags, outfile, ...rest], { stdio: "inherit" }).status ?? 1;
