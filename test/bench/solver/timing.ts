import { fork } from "node:child_process";
import { readFileSync } from "node:fs";
import type { ConicProgram } from "../../../src/conic/program.js";
import { type Answer, CONTESTANTS, type ContestantName } from "./contestants.js";

export interface Timed extends Answer {
  readonly seconds: number;
  readonly peakBytes: number;
}

/** CPU time is steadier on a busy machine, but it also counts the threads that compile and collect garbage. */
export type Clock = "wall" | "cpu";

interface Request {
  readonly name: ContestantName;
  readonly input: unknown;
  readonly clock: Clock;
  readonly repeats: number;
}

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

/** The best time of some runs. A lone run includes loading the solver. */
async function measure({ name, input, clock, repeats }: Request): Promise<Timed> {
  let began = now(clock);
  const solve = await CONTESTANTS[name].load();
  let seconds = Number.POSITIVE_INFINITY;
  for (let run = 1; ; run++) {
    if (repeats > 1) began = now(clock);
    const answer = attempt(() => solve(input));
    seconds = Math.min(seconds, now(clock) - began);
    if (run === repeats || seconds > LONG_SECONDS) return { ...answer, seconds, peakBytes: peakBytes() };
  }
}

/** The other end of a `SolverProcess`. */
export function serve(): void {
  process.on("message", async (request: Request) => process.send?.(await measure(request)));
}

/** A solver in a process of its own, where no other's garbage or growing memory can slow it. */
export class SolverProcess {
  private readonly child;

  constructor(
    private readonly name: ContestantName,
    private readonly clock: Clock,
    nodeFlags: string[],
  ) {
    this.child = fork(process.argv[1], ["--serve"], { execArgv: nodeFlags, serialization: "advanced" });
  }

  time(program: ConicProgram, repeats: number): Promise<Timed> {
    const { name, clock, child } = this;
    return new Promise((resolve, reject) => {
      const fail = () => reject(new Error(`the process of ${name} ended early`));
      child.once("exit", fail).once("message", (timed: Timed) => {
        child.off("exit", fail);
        resolve(timed);
      });
      child.send({ name, clock, repeats, input: CONTESTANTS[name].translate(program) } satisfies Request);
    });
  }

  close(): void {
    this.child.disconnect();
  }
}

/** Loads a solver and solves once, in a new process under Node's default flags. */
export async function firstSolve(name: ContestantName, program: ConicProgram, clock: Clock): Promise<Timed> {
  const fresh = new SolverProcess(name, clock, []);
  const timed = await fresh.time(program, 1);
  fresh.close();
  return timed;
}

/** On Linux, maxRSS starts from the parent's, so the process's own high-water mark is read instead. */
function peakBytes(): number {
  const own = process.platform === "linux" && /VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"));
  return 1024 * (own ? Number(own[1]) : process.resourceUsage().maxRSS);
}
