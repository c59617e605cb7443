// The traced feasible sets, beside their descriptions in the paper or in school geometry.
import { expect, test } from "vitest";
import { certify } from "../../src/certify/certify.js";
import { parseModel } from "../../src/language/parse.js";
import { contains, dot, midpoint, minus, type Pair } from "../../src/web/region/plane.js";
import { type Drawing, sceneOf } from "../../src/web/region/scene.js";

function scene(...lines: string[]) {
  const model = parseModel(lines.join("\n"));
  return sceneOf(model, {}, certify(model));
}

function drawing(...lines: string[]): Drawing {
  const found = scene("var x, y", ...lines);
  if (found?.kind !== "drawn") throw new Error(`the scene is ${found?.kind}`);
  return found;
}

const near = (point: Pair, digits = 4) => point.map((value) => expect.closeTo(value, digits));
const fromLeft = (points: readonly Pair[]): Pair[] => [...points].sort((a, b) => a[0] - b[0]);

/** Positive for an anticlockwise outline. */
function areaOf({ outline }: Drawing): number {
  return outline.reduce((sum, [x, y], k) => {
    const [nextX, nextY] = outline[(k + 1) % outline.length];
    return sum + (x * nextY - nextX * y) / 2;
  }, 0);
}

test.each([
  ["example (1)", ["minimize -y", "norm([x; y]) <= x"], [0, 0], [1, 0]],
  ["example (3)", ["minimize y", "norm([x; y - 1]) <= x", "norm([y - x]) <= x"], [0.5, 1], [1, 0]],
  ["a slanted ray", ["minimize x", "norm([x - 1; 3 * y - 2 * x - 1]) <= x - 1"], [1, 1], [3, 2]],
] as const)("%s is drawn as a ray, with an optimum on it", (_, lines, start, [dx, dy]) => {
  const { outline, window, optimum } = drawing(...lines);
  const [first, last] = fromLeft(outline);
  expect(outline).toHaveLength(2);
  expect(first).toEqual(near(start));
  expect([contains(window, first), contains(window, last)]).toEqual([true, false]);
  for (const point of [last, optimum ?? [Number.NaN, 0]]) expect(dot(minus(point, start), [-dy, dx])).toBeCloseTo(0, 5);
});

test("example (6) has a hyperbola for its boundary, a level line for its asymptote, and no optimum", () => {
  const { outline, window, optimum, value, contours } = drawing("minimize y", "norm([1; x - y]) <= x");
  const visible = outline.filter((point) => contains(window, point));
  expect(visible.length).toBeGreaterThan(8);
  for (const [x, y] of visible) expect(Math.hypot(1, x - y)).toBeCloseTo(x, 4);
  expect([optimum, value]).toEqual([undefined, 0]);
  expect(
    contours
      .find(({ level }) => level === 0)
      ?.edges.flat()
      .map(([, y]) => y),
  ).toEqual(near([0, 0]));
});

test.each([
  ["a disc", ["norm([x; y]) <= 1"], Math.PI],
  ["a small disc far away", ["norm([x - 1000; y]) <= 1/100"], Math.PI / 1e4],
  ["a diamond, whose conic form has more variables", ["abs(x) + abs(y) <= 1"], 2],
  ["a slender triangle", ["x >= 0", "y >= 0", "x + y / 1000 <= 1"], 500],
  ["the ball of the 3-norm", ["norm([x; y], 3) <= 1"], 3.53328],
])("%s is shown whole, and has its area", (_, constraints, area) => {
  const drawn = drawing("maximize x + 2 * y", ...constraints);
  expect(drawn.outline.every((point) => contains(drawn.window, point))).toBe(true);
  expect(areaOf(drawn) / area).toBeCloseTo(1, 2);
});

test("two discs that touch make a point", () => {
  const { outline } = drawing("minimize y", "norm([x - 2; y - 1]) <= 1", "norm([x; y - 1]) <= 1");
  expect(outline).toEqual([near([1, 1])]);
});

test.each([
  ["minimize", 1],
  ["maximize", -1],
])("under %s, contours are level and the objective improves to their left", (sense, sign) => {
  const squares = ([x, y]: Pair): number => (x - 2) ** 2 + 3 * y ** 2;
  const { contours, optimum } = drawing(`${sense} ${sign} * ((x - 2)^2 + 3 * y^2)`, "norm([x; y]) <= 1");
  expect(optimum).toEqual(near([1, 0], 3));
  expect(contours.filter(({ edges }) => edges.length > 0).length).toBeGreaterThan(3);
  for (const { level, edges } of contours) {
    for (const [from, to] of edges) {
      const [dx, dy] = minus(to, from);
      const [x, y] = midpoint(from, to);
      expect(Math.abs(sign * squares([x, y]) - level)).toBeLessThan(0.4);
      expect(squares([x - dy / 100, y + dx / 100])).toBeLessThan(squares([x, y]));
    }
  }
});

test("an empty set is called so, and other numbers of variables have no picture", () => {
  expect(scene("var x(2)", "minimize x[2]", "norm([x[1]; 1]) <= x[1]")).toEqual({ kind: "empty" });
  expect(scene("var x(3)", "minimize x[1]", "norm(x) <= 1")).toBeUndefined();
  expect(scene("var x", "minimize abs(x)")).toBeUndefined();
});
