// Derives the duals of the paper's problem, tests its propositions, and verifies its claims.
// The argument is the folder of an installed copy of the package; the default is this one.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const PAPER = "docs/examples/paper";
const JOBS = [
  `derive ${PAPER}/qcqp.cone --to soc-dual`,
  `derive ${PAPER}/qcqp.cone --to rotated-dual`,
  `propositions ${PAPER}/qcqp.cone --data ${PAPER}/qcqp.json`,
  `verify ${PAPER}/paper.claims`,
];

const cwd = process.argv[2] ?? fileURLToPath(new URL("..", import.meta.url));
for (const job of JOBS) {
  console.log(`\n$ conesmith ${job}\n`);
  const { status } = spawnSync(process.execPath, ["dist/cli.js", ...job.split(" ")], { cwd, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}
