import { createReadStream } from "node:fs";
import { realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { ConesmithError } from "../exact/errors.js";
import { gunzip } from "../formats/gzip.js";
import { checkFileSize, decodeText } from "../formats/text.js";

const CAUSES = new Map<string, readonly [cause: string, remedy: string]>([
  ["ENOENT", ["there is no such file or folder", "Check the path."]],
  ["ENOTDIR", ["a part of the path is not a folder", "Check the path."]],
  ["EISDIR", ["it is a folder", "Name a file."]],
  ["EACCES", ["permission is denied", "Check the permissions of the file and its folder."]],
  ["ENOSPC", ["the disk is full", "Free some space."]],
]);
const READ_STEP = 2 ** 20;

export function ioError(error: unknown, action: "read" | "write", file: string): unknown {
  if (error instanceof ConesmithError || !(error instanceof Error) || !("code" in error)) return error;
  const [cause, remedy] = CAUSES.get(String(error.code)) ?? [error.message, "Check the path."];
  return new ConesmithError("io", `cannot ${action} the file: ${cause}`, { file, remedy });
}

export function printWarning(message: string): void {
  process.stderr.write(`warning: ${message}\n`);
}

/** Reads in steps, since a pipe does not tell its size beforehand. */
export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    checkFileSize((await stat(path)).size, path);
    const chunks: Buffer[] = [];
    let length = 0;
    for await (const chunk of createReadStream(path, { highWaterMark: READ_STEP })) {
      length += chunk.length;
      checkFileSize(length, path);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw ioError(error, "read", path);
  }
}

/** The text of a file in any encoding, gzipped or not, with `\n` for every line end. */
export async function readText(path: string): Promise<string> {
  return decodeText(await gunzip(await readBytes(path), path), { file: path, warn: printWarning });
}

/** Writes beside the file and renames, so that the file is either whole or as it was. */
export async function writeWhole(path: string, contents: string | Uint8Array): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  const target = await realpath(path).catch(() => path);
  const draft = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
  try {
    // A device or a pipe must be written to, not replaced.
    if (existing && !existing.isFile()) return await writeFile(path, contents);
    await writeFile(draft, contents, { mode: existing?.mode });
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw ioError(error, "write", path);
  }
}
