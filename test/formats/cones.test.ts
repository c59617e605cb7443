import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type Rational, rational, sign, ZERO } from "../../src/exact/rational.js";
import { readLp } from "../../src/formats/lp/read.js";
import { recogniseCones } from "../../src/formats/model/quadratic-rows.js";
import { exact } from "../../src/formats/numbers.js";
import { type Affine, type FileCone, forEachEntry, type Row } from "../../src/formats/problem.js";
import { describeProblem, refusal, SEED } from "./support.js";

const problemOf = (rows: string, bounds: string) =>
  readLp(`min\n 0 x + 0 y + 0 z\nst\n ${rows}\nbounds\n ${bounds}\nend`, {});
const FREE = "x free y free z free";

const valueAt = ({ columns, values, constant }: Affine, point: Rational[]): Rational =>
  columns.reduce((sum, column, k) => sum.add(exact(values[k]).mul(point[column])), exact(constant));

function rowHolds({ linear, quadratic, lower, upper }: Row, point: Rational[]): boolean {
  let value = valueAt({ ...linear, constant: 0 }, point);
  if (quadratic)
    forEachEntry(quadratic, (i, j, entry) => (value = value.add(exact(entry).mul(point[i]).mul(point[j]))));
  return (lower === -Infinity || value.gte(exact(lower))) && (upper === Infinity || value.lte(exact(upper)));
}

function coneHolds({ kind, parts }: FileCone, point: Rational[]): boolean {
  const values = parts.map((part) => valueAt(part, point));
  const bounds = values.splice(0, kind === "rotated" ? 2 : 1);
  const room = bounds[0].mul(bounds[bounds.length - 1]).mul(bounds.length);
  return (
    bounds.every((bound) => sign(bound) >= 0) &&
    values.reduce((sum, value) => sum.add(value.mul(value)), ZERO).lte(room)
  );
}

const STEPS = [-6, -3, -2, -1, 0, 1, 2, 3, 6].map((step) => rational(step, 2));
const GRID = STEPS.flatMap((x) => STEPS.flatMap((y) => STEPS.map((z) => [x, y, z])));

/** Throws unless the cones cut out the same points of a grid as the rows did; returns how many those are. */
function checkSamePoints(rows: string, bounds: string): { cones: number; points: number } {
  const before = problemOf(rows, bounds);
  const after = recogniseCones(before, {});
  const inBox = (point: Rational[]) =>
    before.columns.every((column, k) => rowHolds({ ...column, linear: { columns: [k], values: [1] } }, point));
  const feasible = ({ rows, cones }: typeof before) =>
    GRID.filter(
      (point) =>
        inBox(point) && rows.every((row) => rowHolds(row, point)) && cones.every((cone) => coneHolds(cone, point)),
    );
  const points = feasible(before);
  expect(feasible(after).map(String)).toEqual(points.map(String));
  return { cones: after.cones.length, points: points.length };
}

describe("cones written as quadratic rows", () => {
  it.each([
    ["[ x^2 + y^2 - z^2 ] <= 0", "x free y free"],
    ["[ x^2 + y^2 - z^2 ] <= 0", "x free y free -inf <= z <= 0"],
    ["[ z^2 - 2 x^2 - 0.3 y^2 ] >= 0.7", "x free y free"],
    ["[ x^2 - 1e-12 z^2 ] <= 0", "x free"],
    ["- 2 x + 4 z + [ x^2 + y^2 - z^2 ] <= 3", "x free y free z >= 2"],
    ["[ z^2 - 2 x * y ] <= 0", "z free"],
    ["[ 3 z^2 - x * y ] <= 0", "z free y free x >= 0.5"],
    ["[ x * y ] >= 1", "y free"],
    ["x + y + [ x * y - z^2 ] >= -1", "x >= -1 y >= -1"],
    ["[ x^2 - y^2 - 2 y * z - z^2 ] <= 0", "x free"],
    ["[ x^2 - 2 x * y + y^2 - x * z ] <= 0", "y free"],
    ["[ x^2 - y^2 + 2 y * z - z^2 ] <= 0\n y - z >= 0", FREE],
    ["[ x^2 + y^2 - 4 x * y + z^2 ] <= 0", "z free"],
  ])("recognises %s with %s", (rows, bounds) => {
    const { cones, points } = checkSamePoints(rows, bounds);
    expect(cones).toBe(1);
    expect(points).toBeGreaterThan(0);
  });

  it.each([
    ["[ x^2 + y^2 - z^2 ] <= 0", FREE, /two opposite cones/],
    ["[ x^2 - z^2 ] <= 0", "z >= -1", /two opposite cones/],
    ["[ z^2 - x * y ] <= 0", "y free", /two opposite cones/],
    ["[ x^2 - y^2 - z^2 ] <= 0", "", /indefinite/],
    ["y + [ x^2 - z^2 ] <= 0", "", /indefinite/],
    ["[ x^2 - z^2 ] <= 1", "", /right-hand side/],
    ["[ x^2 ] = 1", "", /both sides/],
  ])("refuses %s with %s", async (rows, bounds, cause) => {
    const message = await refusal(() => recogniseCones(problemOf(rows, bounds), { psdTolerance: 1e-9 }));
    expect(message).toMatch(/^not-convex 4:2: the row "c1"/);
    expect(message).toMatch(cause);
  });

  it("never changes the points of a random row", () => {
    const coefficients = fc.array(fc.constantFrom(0, 0, 0, 1, 1, -1, 2, -2), { minLength: 10, maxLength: 10 });
    const bound = fc.constantFrom("free", ">= 0", ">= 0", ">= 1", ">= -1", "<= 1");
    let found = 0;
    const keepsPoints = ([a, b, c, d, e, f, g, h, i, j]: number[], [x, y, z]: string[]) => {
      const row = `${g} x + ${h} y + ${i} z + [ ${a} x^2 + ${b} y^2 + ${c} z^2 + ${d} x*y + ${e} x*z + ${f} y*z ] <= ${j - 2}`;
      try {
        found += checkSamePoints(row, `x ${x} y ${y} z ${z}`).cones;
      } catch (error) {
        expect(error).toMatchObject({ code: "not-convex" });
      }
    };
    fc.assert(fc.property(coefficients, fc.tuple(bound, bound, bound), keepsPoints), { ...SEED, numRuns: 600 });
    expect(found).toBeGreaterThan(25);
  });

  it("factors a large dense block in floating point", () => {
    const size = 60;
    const products = Array.from({ length: size * size }, (_, k) => `+ v${k % size} * v${Math.floor(k / size)}`);
    const problem = problemOf(`[ ${products.join(" ")} - 4 z^2 ] <= 0`, "");
    const [{ kind, parts }] = recogniseCones(problem, { psdTolerance: 1e-9 }).cones;
    expect([kind, parts.map((part) => part.values)]).toEqual(["second-order", [[1], Array(size).fill(0.5)]]);
  });

  it("drops a rounding error in the constant only to a tolerance, and says so", async () => {
    const problem = problemOf("- 0.2 x + [ x^2 - z^2 ] <= -0.00999999999999999", "x free");
    expect(await refusal(() => recogniseCones(problem, {}))).toMatch(/1.0e-17 too large/);
    const warnings: string[] = [];
    const rounded = recogniseCones(problem, { psdTolerance: 1e-9, warn: (message) => warnings.push(message) });
    expect(describeProblem(rounded).cones).toEqual(["second-order: 1 z + 0; 1 x + -1/10"]);
    expect(warnings).toEqual([expect.stringMatching(/rounding/)]);
  });
});
