#!/usr/bin/env node
// Starts the bundled command. Compiling it takes longer than most derivations, so the build saves V8's bytecode
// beside it. V8 ignores bytecode from another version, and then compiles as usual.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";

const filename = fileURLToPath(new URL("command.cjs", import.meta.url));
export const bytecodeFile: string = `${filename}.cache`;
const cachedData = existsSync(bytecodeFile) ? readFileSync(bytecodeFile) : undefined;
export const script: Script = new Script(readFileSync(filename, "utf8"), { filename, cachedData });
script.runInThisContext()(createRequire(import.meta.url), import.meta.url);
