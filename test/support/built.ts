// The built package, for tests that use it as a user would. `npm test` builds dist/ first; CONESMITH_BUILD names
// another folder, made by `node .config/build.mjs --out FOLDER`.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BUILD = resolve(ROOT, process.env.CONESMITH_BUILD ?? "dist");
export const CLI = join(BUILD, "cli.js");

export interface Finished {
  /** Null if it was killed. */
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export function runProgram(program: string, args: readonly string[], cwd = ROOT): Promise<Finished> {
  return new Promise((settle) => {
    const child = execFile(program, args, { cwd, timeout: 100_000, maxBuffer: 2 ** 28 }, (_, stdout, stderr) =>
      settle({ status: child.exitCode, stdout, stderr }),
    );
    child.stdin?.end();
  });
}

export const conesmith = (args: readonly string[], cwd?: string): Promise<Finished> =>
  runProgram(process.execPath, [CLI, ...args], cwd);

/** Runs `conesmith playground` on a free port. */
export async function startPlayground(args: readonly string[] = []): Promise<{ url: string; stop(): void }> {
  const command = [CLI, "playground", ...args, "--port", "0"];
  const child = spawn(process.execPath, command, { stdio: ["ignore", "pipe", "inherit"] });
  const [first] = await Promise.race([once(child.stdout, "data"), once(child, "exit")]);
  const url = /http:\S+/.exec(String(first))?.[0];
  if (url) return { url, stop: () => child.kill() };
  child.kill();
  throw new Error(`the playground did not start: ${first}`);
}

/**
 * An empty project that can import "conesmith" and the packages of this one. Call it outside any test: it is removed
 * after the tests around it.
 */
export function scratchProject(): string {
  const outer = mkdtempSync(join(tmpdir(), "conesmith-"));
  afterAll(() => rmSync(outer, { recursive: true }));
  const project = join(outer, "project");
  const installed = join(project, "node_modules", "conesmith");
  mkdirSync(installed, { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(outer, "node_modules"), "junction");
  symlinkSync(BUILD, join(installed, "dist"), "junction");
  copyFileSync(join(ROOT, "package.json"), join(installed, "package.json"));
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  return project;
}

/** Compiles TypeScript files of a project to JavaScript beside them, and returns the type errors. */
export async function compile(project: string, files: readonly string[]): Promise<string> {
  const tsc = join(ROOT, "node_modules", "typescript", "bin", "tsc");
  const flags = ["--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2022", "--types", "node"];
  const { stdout, stderr } = await runProgram(process.execPath, [tsc, ...flags, ...files], project);
  return stdout + stderr;
}
