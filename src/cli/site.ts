// The playground's static site: reading it, serving it on loopback, and copying it.
import { once } from "node:events";
import { mkdir, readdir, readFile } from "node:fs/promises";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { ConesmithError } from "../exact/errors.js";
import { ioError, writeWhole } from "./files.js";

/** Contents by file name. The site has no subfolders. */
type Site = ReadonlyMap<string, Uint8Array>;

const LOOPBACK = "127.0.0.1";
const MEDIA_TYPES = new Map([
  [".html", "text/html; charset=utf-8"],
  [".js", "text/javascript; charset=utf-8"],
  [".css", "text/css; charset=utf-8"],
  [".svg", "image/svg+xml"],
  [".woff2", "font/woff2"],
]);

export async function readSite(folder: string): Promise<Site> {
  try {
    const names = await readdir(folder);
    return new Map(await Promise.all(names.map(async (name) => [name, await readFile(join(folder, name))] as const)));
  } catch (error) {
    throw ioError(error, "read", folder);
  }
}

/** A request only ever picks an entry of the map, so no path can lead to another file. */
function respondFrom(site: Site): RequestListener {
  return ({ method, url = "/" }, response) => {
    const name = url.split("?")[0].slice(1) || "index.html";
    const contents = site.get(name);
    if (method !== "GET" && method !== "HEAD") return response.writeHead(405, { Allow: "GET, HEAD" }).end();
    if (!contents) return response.writeHead(404, { "Content-Type": "text/plain" }).end("Not found\n");
    const type = MEDIA_TYPES.get(extname(name)) ?? "text/plain; charset=utf-8";
    const headers = { "Content-Type": type, "Cache-Control": "no-cache", "X-Content-Type-Options": "nosniff" };
    return response.writeHead(200, headers).end(contents);
  };
}

/** Returns the address. Port 0 is any free port. */
export async function serveSite(site: Site, port: number): Promise<string> {
  const server = createServer(respondFrom(site)).listen(port, LOOPBACK);
  await once(server, "listening").catch(({ code, message }: NodeJS.ErrnoException) => {
    const cause = code === "EADDRINUSE" ? `port ${port} is in use` : `cannot listen on port ${port}: ${message}`;
    throw new ConesmithError("io", cause, { remedy: "Choose another with --port, or any free one with --port 0." });
  });
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
}

/** It replaces an earlier copy of the site, but no other page. */
export async function copySite(site: Site, folder: string): Promise<void> {
  const present = await readdir(folder).catch((): string[] => []);
  if (present.includes("index.html") && !present.includes("conesmith.js")) {
    const remedy = "Name a new folder, or one that holds an earlier copy of the playground.";
    throw new ConesmithError("io", "the folder holds another index.html", { file: folder, remedy });
  }
  await mkdir(folder, { recursive: true }).catch((error) => {
    throw ioError(error, "write", folder);
  });
  for (const [name, contents] of site) await writeWhole(join(folder, name), contents);
}
