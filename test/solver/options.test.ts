import { expect, test } from "vitest";
import { solveConic } from "../../src/solver/solve.js";
import type { Iteration } from "../../src/solver/types.js";
import { expectValue } from "./checks.js";
import { ALL_KINDS, planted, program } from "./programs.js";

const { q, blocks, P, value } = planted(7, ALL_KINDS);
const given = program(q, blocks, P);

test("the callback sees every iteration, and the last is the solution", () => {
  const seen: Iteration[] = [];
  const solution = solveConic(given, { onIteration: (iteration) => seen.push(iteration) });
  expect(seen.map(({ iteration }) => iteration)).toEqual(Array.from({ length: solution.iterations }, (_, k) => k + 1));
  const last = seen[seen.length - 1];
  expect([last.primalObjective, last.dualObjective]).toEqual([expect.closeTo(value, 5), expect.closeTo(value, 5)]);
  expect(last.gap).toBeLessThan(1e-8);
  expect(seen[0].gap).toBeGreaterThan(1e-3);
});

test("each limit stops the solve with the best point so far", () => {
  const stopped = solveConic(given, { onIteration: ({ iteration }) => iteration < 2 });
  expect(stopped).toMatchObject({ status: "limit", iterations: 2 });
  expect(solveConic(given, { maxIterations: 3 })).toMatchObject({ status: "limit", iterations: 3 });
  expect(solveConic(given, { timeLimit: 0 })).toMatchObject({ status: "limit", iterations: 0 });
  expect(stopped.x.every(Number.isFinite)).toBe(true);
});

test("the tolerance trades iterations for accuracy", () => {
  const [loose, tight] = [1e-3, 1e-11].map((tolerance) => solveConic(given, { tolerance }));
  expectValue(loose, value, 3e-3);
  expectValue(tight, value, 1e-10);
  expect(loose.iterations).toBeLessThan(tight.iterations);
});

test("a tolerance that doubles cannot meet gives `inaccurate`", () => {
  const { status, objective } = solveConic(given, { tolerance: 1e-20 });
  expect([status, objective]).toEqual(["inaccurate", expect.closeTo(value, 7)]);
});

test("a callback may solve another problem, or throw, without harm", () => {
  const other = planted(8, ALL_KINDS);
  const onIteration = () => expectValue(solveConic(program(other.q, other.blocks)), other.value);
  expectValue(solveConic(given, { onIteration }), value);
  const fail = () => {
    throw new RangeError("stop");
  };
  expect(() => solveConic(given, { onIteration: fail })).toThrow(RangeError);
  expectValue(solveConic(given), value);
});

test.each(["wasm", "typescript"] as const)(
  "the %s build leaves the program alone, and repeats itself exactly",
  (kernel) => {
    const before = structuredClone(given);
    const [first, second] = [solveConic(given, { kernel }), solveConic(given, { kernel })];
    expect(given).toEqual(before);
    expect([second.x, second.z]).toEqual([first.x, first.z]);
  },
);

test.each([NaN, Infinity])("%d in the data gives no answer", (entry) => {
  for (const part of ["q", "b"] as const) {
    expect(solveConic({ ...given, [part]: given[part].with(0, entry) }).status).toBe("inaccurate");
  }
  expect(solveConic({ ...given, A: { ...given.A, values: given.A.values.with(0, entry) } }).status).toBe("inaccurate");
});
