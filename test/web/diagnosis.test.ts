import { expect, test } from "vitest";
import { certify } from "../../src/certify/certify.js";
import { parseModel } from "../../src/language/parse.js";
import { diagnose } from "../../src/web/worker/diagnosis.js";

const certified = (text: string) => certify(parseModel(`var x, y\n${text}`));

test.each([
  [
    "minimize -y\nnorm([x; y]) <= x",
    /Slater's condition fails.*value is 0, and a point/,
    /has no feasible point/,
    /infinite/,
  ],
  [
    "minimize y\nnorm([1; x - y]) <= x",
    /condition holds.*value is 0, but no point/,
    /and a point attains/,
    /no duality gap/,
  ],
  ["minimize x\nx^2 <= y", /unbounded/, /no feasible point, though some points come/, /no duality gap/],
  ["maximize x + y\nnorm([x; y]) <= 1", /value is about 1\.414214, and a point/, /about 1\.414214/, /no duality gap/],
  ["minimize x\nx >= 1\nx <= 0", /no feasible point, and a small change[^.]*\.$/, /unbounded/, /no duality gap/],
])("%j is put into words", (text, ...patterns) => {
  expect(diagnose(certified(text))).toEqual(patterns.map((pattern) => expect.stringMatching(pattern)));
});

test("what is not proved is not said", () => {
  const primal = { feasibility: null, value: null, lower: null, upper: "3", attained: null };
  const dual = { ...primal, feasibility: "strongly-feasible", lower: "1" } as const;
  expect(
    diagnose({ ...certified("minimize x"), primal, dual, gap: null, undecided: { reason: "Time ran out." } }),
  ).toEqual([
    "The problem is of an undecided kind of feasibility. Its optimal value is undecided.",
    expect.stringMatching(/between about 1 and 3; whether a point attains it is undecided\.$/),
    "Time ran out.",
  ]);
});
