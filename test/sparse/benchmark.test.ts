import { describe, expect, it } from "vitest";
import type { ConicProgram } from "../../src/conic/program.js";
import { MatrixBuilder } from "../bench/solver/builder.js";
import { CONTESTANTS, type ContestantName } from "../bench/solver/contestants.js";
import { FAMILY_NAMES, generate } from "../bench/solver/generated.js";
import { performanceRatios } from "../bench/solver/profile.js";
import { judge, type Outcome, shiftedMean, type Verdict } from "../bench/solver/summary.js";

const NAMES = Object.keys(CONTESTANTS) as ContestantName[];

async function run(name: ContestantName, program: ConicProgram) {
  return (await CONTESTANTS[name].load())(CONTESTANTS[name].translate(program));
}

describe("the solver benchmark", () => {
  it.each(FAMILY_NAMES)("gets one value from every solver for the %s", async (family) => {
    const program = generate(family, 0.05);
    const reference = await run("Clarabel", program);
    for (const name of NAMES) {
      const { status, objective } = await run(name, program);
      expect(status).toBe("optimal");
      expect(objective / reference.objective).toBeCloseTo(1, name === "SCS" ? 3 : 6);
    }
  });

  it.each(NAMES)("hands %s a rotated cone that precedes an equality", async (name) => {
    // minimize t + 1 subject to 2 t u ≥ 6² and u = 3.
    const matrix = new MatrixBuilder();
    matrix.addRow([[0, -1]]);
    matrix.addRow([[1, -1]]);
    matrix.addRow([]);
    matrix.addRow([[1, 1]]);
    const cones = [{ kind: "rotated", size: 3 } as const, { kind: "zero", size: 1 } as const];
    const program = {
      q: Float64Array.of(1, 0),
      constant: 1,
      A: matrix.finish(2),
      b: Float64Array.of(0, 0, 6, 3),
      cones,
    };
    expect((await run(name, program)).objective).toBeCloseTo(7, 4);
  });

  it("judges answers by status and value", () => {
    const verdict = (status: string, objective: number) =>
      judge({ status, objective, iterations: 1 }, { status: "optimal", objective: 100 });
    expect(verdict("optimal", 100.00005)).toBe("solved");
    expect(verdict("optimal", 100.0002)).toBe("mismatched");
    expect(verdict("infeasible", 100)).toBe("mismatched");
    expect(verdict("inaccurate", 100)).toBe("undecided");
  });

  it("computes shifted means and performance ratios", () => {
    expect(shiftedMean([0, 0.99])).toBeCloseTo(0.09, 12);
    const took = (seconds: number, verdict: Verdict = "solved"): Outcome => ({
      status: "optimal",
      objective: 0,
      iterations: 1,
      seconds,
      verdict,
    });
    const problems = [
      [took(1), took(4)],
      [took(1, "undecided"), took(3)],
    ];
    expect(performanceRatios(problems)).toEqual([
      [1, Number.POSITIVE_INFINITY],
      [1, 4],
    ]);
  });
});
