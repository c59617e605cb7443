import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { ConesmithError } from "../exact/errors.js";

/** Only the command that is asked for is loaded, which keeps start-up short. */
const COMMANDS = new Map<string, () => Promise<{ register(program: Command): void }>>([
  ["derive", () => import("./commands/derive.js")],
  ["solve", () => import("./commands/solve.js")],
  ["certify", () => import("./commands/certify.js")],
  ["check", () => import("./commands/check.js")],
  ["verify-dual", () => import("./commands/verify-dual.js")],
  ["verify", () => import("./commands/verify.js")],
  ["propositions", () => import("./commands/propositions.js")],
  ["barrier", () => import("./commands/barrier.js")],
  ["convert", () => import("./commands/convert.js")],
  ["playground", () => import("./commands/playground.js")],
]);

const BAD_INPUT = 2;
const INTERNAL_ERROR = 70;

function exitStatusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  if (error instanceof ConesmithError) {
    process.stderr.write(`${error.describe()}\n`);
    return BAD_INPUT;
  }
  process.stderr.write(
    `This is a bug in conesmith; please report it.\n${error instanceof Error ? error.stack : error}\n`,
  );
  return INTERNAL_ERROR;
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

async function main(): Promise<void> {
  const { version, description } = createRequire(import.meta.url)("../package.json");
  const program = new Command("conesmith").description(description).version(version).exitOverride();
  program.showHelpAfterError("Add --help to see the usage.");
  const named = COMMANDS.get(process.argv[2]);
  for (const load of named ? [named] : COMMANDS.values()) (await load()).register(program);
  await program.parseAsync(process.argv);
}

main().catch((error: unknown) => {
  process.exitCode = exitStatusOf(error);
});
