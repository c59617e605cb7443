import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Command, InvalidArgumentError, Option } from "commander";
import { copySite, readSite, serveSite } from "../site.js";

const DEFAULT_PORT = 7420;
const HIGHEST_PORT = 65_535;

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= HIGHEST_PORT) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from 0 to ${HIGHEST_PORT}.`);
}

async function run({ port, out }: { readonly port: number; readonly out?: string }): Promise<void> {
  // The build puts this module in chunks/, beside the site's folder.
  const site = await readSite(fileURLToPath(new URL("playground", import.meta.url)));
  if (out === undefined) {
    process.stdout.write(`The playground is at ${await serveSite(site, port)}\nPress Ctrl+C to stop.\n`);
  } else {
    await copySite(site, out);
    process.stdout.write(`Open ${join(out, "index.html")} in a browser, or put the folder on any web server.\n`);
  }
}

export function register(program: Command): void {
  program
    .command("playground")
    .description("edit, derive, solve and certify models in a browser")
    .option("--port <number>", "the port on loopback; 0 picks a free one", parsePort, DEFAULT_PORT)
    .addOption(new Option("--out <folder>", "copy the static site there, and do not serve it").conflicts("port"))
    .action(run);
}
