import { expect, test } from "vitest";
import { derive, parseModel, solve } from "../../src/index.js";

// t ≥ x² with x ≥ 10⁸ has the optimum 10¹⁶, but in this cone t − 1 and t + 1 are the same double there.
const FAR = parseModel("var x, t\nminimize t\nsubject to\n  norm([t - 1; 2 * x]) <= t + 1\n  x >= 1e8");

test.each([
  ["a problem", FAR],
  ["its dual", derive(FAR, "conic-dual").model],
])("%s with a huge optimum is not called infeasible or unbounded", (_, model) => {
  const { status, ray } = solve(model);
  expect(["optimal", "inaccurate"]).toContain(status);
  expect(ray).toBeUndefined();
});

test.each([
  ["var x\nminimize x\nsubject to\n  norm([x; 2]) <= 1", "infeasible"],
  ["var x, t\nminimize x - 2 * t\nsubject to\n  abs(x) <= t", "unbounded"],
  ["var x, t\nmaximize 2 * t - x\nsubject to\n  abs(x) <= t", "unbounded"],
  ["var x\nminimize x\nsubject to\n  norm([x; 2]) <= sqrt(2)", "infeasible"],
])("a true ray stands: %s", (text, status) => expect(solve(parseModel(text)).status).toBe(status));
