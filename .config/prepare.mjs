// Installs the locked dependencies if they are not there, and builds with the same arguments. It needs only Node and npm.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const readJson = (path) => (existsSync(join(root, path)) ? JSON.parse(readFileSync(join(root, path), "utf8")) : {});

function isInstalled() {
  const { dependencies, devDependencies } = readJson("package.json");
  const { packages = {} } = readJson("package-lock.json");
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const { version } = readJson(`node_modules/${name}/package.json`);
    return version !== undefined && version === packages[`node_modules/${name}`]?.version;
  });
}

if (!isInstalled()) {
  // The flags undo what the npm that runs this script may pass down, as in a global or production install.
  const install = "npm ci --include=dev --global=false --dry-run=false --ignore-scripts --no-audit --no-fund";
  const { status } = spawnSync(install, { cwd: root, shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}
await import("./build.mjs");
