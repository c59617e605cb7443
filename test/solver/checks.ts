import { expect } from "vitest";
import type { ConicProgram } from "../../src/conic/program.js";
import { solveConic } from "../../src/solver/solve.js";
import type { ConicSolution, SolverOptions } from "../../src/solver/types.js";
import { dot, maxNorm } from "../../src/solver/vectors.js";
import { expectInCones, expectOptimal, forEachEntry } from "../support/conic.js";

/** A p-order cone holds only up to the residuals of the equalities that split it. */
const CONE_SLACK = 1e-6;

export function expectValue({ status, objective }: ConicSolution, value: number, tolerance = 1e-7): void {
  expect(status).toBe("optimal");
  expect(Math.abs(objective - value) / Math.max(1, Math.abs(value))).toBeLessThan(tolerance);
}

/** Solves, and checks both the value and the optimality conditions. */
export function expectSolved(program: ConicProgram, value: number, options?: SolverOptions): ConicSolution {
  const solution = solveConic(program, options);
  expectValue(solution, value);
  expectOptimal(program, solution, CONE_SLACK);
  return solution;
}

export function expectInfeasible(program: ConicProgram): void {
  const { status, objective, ray = new Float64Array() } = solveConic(program);
  expect([status, objective]).toEqual(["infeasible", Infinity]);
  const adjoint = new Float64Array(program.q.length);
  forEachEntry(program.A, (i, j, value) => {
    adjoint[j] += value * ray[i];
  });
  expect(dot(program.b, ray)).toBeCloseTo(-1, 8);
  expect(maxNorm(adjoint)).toBeLessThan(1e-8);
  expectInCones(program, ray, true, CONE_SLACK);
}

export function expectUnbounded(program: ConicProgram): void {
  const { status, objective, x, ray = new Float64Array() } = solveConic(program);
  expect([status, objective]).toEqual(["unbounded", -Infinity]);
  const slack = program.b.slice();
  const recession = new Float64Array(slack.length);
  forEachEntry(program.A, (i, j, value) => {
    slack[i] -= value * x[j];
    recession[i] -= value * ray[j];
  });
  expect(dot(program.q, ray)).toBeCloseTo(-1, 8);
  expectInCones(program, slack, false, CONE_SLACK);
  expectInCones(program, recession, false, CONE_SLACK);
}
