import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import type { ConicProgram } from "../../../src/conic/program.js";
import { type Answer, CONTESTANTS, type ContestantName } from "./contestants.js";

export interface Timed extends Answer {
  readonly seconds: number;
}

export interface FirstSolve extends Timed {
  readonly peakBytes: number;
}

/** CPU time is steadier on a busy machine, but it also counts the threads that compile and collect garbage. */
export type Clock = "wall" | "cpu";

const REPEATS = 3;
/** A solve that takes longer than this is not repeated. */
const LONG_SECONDS = 5;

function now(clock: Clock): number {
  if (clock === "wall") return performance.now() / 1e3;
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** A peer that traps has failed on this problem; the benchmark goes on. */
function attempt(solve: () => Answer): Answer {
  try {
    return solve();
  } catch (error) {
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    return { status: "crashed", objective: Number.NaN, iterations: 0 };
  }
}

export async function bestOfThree(name: ContestantName, program: ConicProgram, clock: Clock): Promise<Timed> {
  const input = CONTESTANTS[name].translate(program);
  const solve = await CONTESTANTS[name].load();
  let seconds = Number.POSITIVE_INFINITY;
  for (let run = 1; ; run++) {
    const began = now(clock);
    const answer = attempt(() => solve(input));
    seconds = Math.min(seconds, now(clock) - began);
    if (run === REPEATS || seconds > LONG_SECONDS) return { ...answer, seconds };
  }
}

/** Runs this script again, under Node's default flags, to load a solver and solve once. */
export function firstSolve(name: ContestantName, program: ConicProgram, clock: Clock): FirstSolve {
  const input = serialize({ name, clock, input: CONTESTANTS[name].translate(program) });
  const child = spawnSync(process.execPath, [process.argv[1], "--child"], { input });
  if (child.status !== 0) throw new Error(`${name} failed in a fresh process:\n${child.stderr}`);
  return deserialize(child.stdout);
}

/** The other end of `firstSolve`. */
export async function serveFirstSolve(): Promise<void> {
  const { name, clock, input }: { name: ContestantName; clock: Clock; input: unknown } = deserialize(readFileSync(0));
  const began = now(clock);
  const solve = await CONTESTANTS[name].load();
  const answer = attempt(() => solve(input));
  const seconds = now(clock) - began;
  process.stdout.write(serialize({ ...answer, seconds, peakBytes: peakBytes() } satisfies FirstSolve));
}

/** On Linux, maxRSS starts from the parent's, so the process's own high-water mark is read instead. */
function peakBytes(): number {
  const own = process.platform === "linux" && /VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"));
  return 1024 * (own ? Number(own[1]) : process.resourceUsage().maxRSS);
}
