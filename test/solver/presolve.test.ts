import { expect, test } from "vitest";
import type { ConicProgram } from "../../src/conic/program.js";
import { seededRandom } from "../../src/exact/random.js";
import { loadProblem, typescriptCore } from "../../src/solver/host/core.js";
import { presolve } from "../../src/solver/presolve/presolve.js";
import { Stage } from "../../src/solver/problem.js";
import { expectInfeasible, expectSolved, expectUnbounded } from "./checks.js";
import {
  type Affine,
  ALL_KINDS,
  nonnegative,
  planted,
  pOrder,
  power,
  program,
  rotated,
  secondOrder,
  variable,
  zero,
} from "./programs.js";

function reducedSize(given: ConicProgram): [rows: number, columns: number] {
  const { A } = presolve(new Stage(loadProblem(typescriptCore, given))).problem;
  return [A.rows, A.columns];
}

const times = (factor: number, [constant, coefficients = {}]: Affine, loosening = 0): Affine => [
  factor * constant + loosening,
  Object.fromEntries(Object.entries(coefficients).map(([j, a]) => [j, factor * a])),
];

test("a chain of fixed variables leaves nothing to iterate on", () => {
  const chain = zero([-2, { 0: 1 }], [0, { 0: 3, 1: -1 }], [1, { 1: 1, 2: -1 }]);
  const given = program([1, 1, 1, 0], [chain, nonnegative(variable(2))], [[2, 1], [0, 2], [], []]);
  expect(reducedSize(given)).toEqual([0, 0]);
  expect([...expectSolved(given, 52 + 15).x]).toEqual([2, 6, 7, 0]);
});

test("of parallel inequalities the tightest stays, and takes the whole multiplier", () => {
  const row: Affine = [-1, { 0: 1, 1: 1 }];
  const given = program([0, 0], [nonnegative(times(3, row, 1), times(2, row), times(1, row, 5))], [[1], [0, 1]]);
  expect(reducedSize(given)).toEqual([1, 2]);
  expect([...expectSolved(given, 0.25).z]).toEqual([0, expect.closeTo(0.25, 7), 0]);
});

test.each([1, -1])("opposite inequalities that meet become an equality, whichever binds (cost %d)", (cost) => {
  const given = program([cost], [nonnegative([-6, { 0: 2 }], [3, { 0: -1 }])]);
  expect(reducedSize(given)).toEqual([0, 0]);
  expect([...expectSolved(given, 3 * cost).z]).toEqual(cost > 0 ? [0.5, 0] : [0, 1]);
});

test("multipliers come back exactly through repeated, pinched, fixed and empty rows", () => {
  for (let seed = 0; seed < 80; seed++) {
    const { q, blocks, P, x, value } = planted(seed, ALL_KINDS);
    const random = seededRandom(seed);
    const cluttered = blocks.flatMap((block) => {
      const { cone, rows } = block;
      if (cone.kind === "nonnegative")
        return [block, nonnegative(...rows.map((row) => times(2.5, row, random.pick([0, 1]))))];
      if (cone.kind !== "zero") return [block];
      return random.pick([[block, zero(times(-3, rows[0]))], [nonnegative(times(0.7, rows[0]), times(-2, rows[0]))]]);
    });
    const fixed = random.integer(0, 2);
    const given = program(q, [...cluttered, zero([0], [-x[fixed], { [fixed]: 1 }]), nonnegative([0], [4])], P);
    expect(reducedSize(given)[0]).toBeLessThan(program(q, blocks).b.length);
    expectSolved(given, value);
  }
});

test("contradictions among the rows that presolve handles give rays", () => {
  expectInfeasible(program([1], [zero([-1, { 0: 1 }], [-3, { 0: 2 }])]));
  expectInfeasible(program([1], [nonnegative([-2, { 0: 1 }], [1, { 0: -1 }])]));
  expectInfeasible(program([1], [nonnegative([-1, { 0: 1 }], [1, { 0: -1 }]), zero([-2, { 0: 1 }])]));
  expectInfeasible(program([1], [nonnegative([-1])]));
  expectInfeasible(program([0, 0], [zero([-1, { 0: 1 }], [-2, { 1: 1 }]), secondOrder(variable(0), variable(1))]));
  expectUnbounded(program([1, -1], [zero([-1, { 0: 1 }])]));
});

test("degenerate shapes", () => {
  expectSolved(program([], []), 0);
  expectSolved(program([0, 0], []), 0);
  expectSolved(program([-2], [], [[2]]), -1);
  expectSolved(program([], [nonnegative([1]), secondOrder([2], [1]), power(0.5, [1], [1], [0])]), 0);
  expectSolved(program([1], [secondOrder([-1, { 0: 1 }]), zero()]), 1);
  expectSolved(program([1, 1], [rotated([-1, { 0: 1 }], [-2, { 1: 1 }])]), 3);
  expectSolved(program([1], [pOrder(3, [[-1, { 0: 1 }]]), pOrder(3, [variable(0), [2]])]), 2);
  expectSolved(program([1], [secondOrder(variable(0), [0], [0]), nonnegative([0, { 0: 0 }])]), 0);
  expectInfeasible(program([], [secondOrder([1], [2])]));
  expectUnbounded(program([1], []));
});
