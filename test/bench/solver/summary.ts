import type { Answer } from "./contestants.js";

export type Verdict = "solved" | "undecided" | "mismatched";

export interface Expected {
  readonly status: string;
  /** Of the conic program, which is a minimisation. */
  readonly objective: number;
}

export interface Outcome extends Answer {
  readonly seconds: number;
  readonly verdict: Verdict;
}

const SHIFT = 0.01;
const DECIDED = ["optimal", "infeasible", "unbounded"];

export function agree(answer: Answer, expected: Expected): boolean {
  if (answer.status !== expected.status) return false;
  const tolerance = 1e-6 * Math.max(1, Math.abs(expected.objective));
  return answer.status !== "optimal" || Math.abs(answer.objective - expected.objective) <= tolerance;
}

/** With nothing to compare with, a solver is taken at its word. */
export function judge(answer: Answer, expected?: Expected): Verdict {
  if (!DECIDED.includes(answer.status)) return "undecided";
  return !expected || agree(answer, expected) ? "solved" : "mismatched";
}

/** The geometric mean of the times plus 10 ms, less 10 ms. */
export function shiftedMean(seconds: readonly number[]): number {
  return Math.exp(seconds.reduce((sum, time) => sum + Math.log(time + SHIFT), 0) / seconds.length) - SHIFT;
}

export function milliseconds(seconds: number): string {
  return seconds < 0.1 ? (1e3 * seconds).toFixed(2) : (1e3 * seconds).toFixed(0);
}

export function printRow(cells: readonly (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

/** Starts a Markdown table whose first column is text and whose others are figures. */
export function printHeader(title: string, columns: readonly string[]): void {
  console.log(`\n### ${title}\n`);
  printRow(columns);
  printRow(columns.map((_, k) => (k === 0 ? "---" : "---:")));
}

/** One row: the shifted geometric means of two solvers, and their ratio, on the problems that both solve. */
export function printComparison(label: string, pairs: readonly (readonly [Outcome, Outcome])[]): void {
  const solved = pairs.filter((pair) => pair.every(({ verdict }) => verdict === "solved"));
  if (solved.length === 0) return;
  const [ours, theirs] = [0, 1].map((side) => shiftedMean(solved.map((pair) => pair[side].seconds)));
  printRow([label, solved.length, milliseconds(ours), milliseconds(theirs), (ours / theirs).toFixed(2)]);
}
