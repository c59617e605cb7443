// Small problems whose answers follow from a line of algebra, and ways to join and disguise them that keep the answers.
import type { Conclusions, Feasibility } from "../../src/checker/certificate.js";
import type { ExactAffine, ExactCone, ExactProgram } from "../../src/exact/program.js";
import { isZero, ONE, parseRational, type Rational, rational, ZERO } from "../../src/exact/rational.js";

/** The coefficients, then the constant. */
type Dense = Rational[];
type Kind = "zero" | "nonnegative" | "second-order" | "rotated";
type Block = { kind: Kind; rows: Dense[] };

/** A finite value is `value + roots · √2`. */
export interface Answer {
  readonly feasibility: Feasibility;
  readonly value: Rational | "+inf" | "-inf";
  readonly roots: number;
  readonly attained: boolean;
}

export interface Known {
  readonly name: string;
  readonly sense: "minimize" | "maximize";
  readonly objective: Dense;
  readonly blocks: readonly Block[];
  readonly primal: Answer;
  readonly dual: Answer;
}

export const exact = (text: string): Rational => parseRational(text) as Rational;
const dense = (text: string): Dense => text.trim().split(/\s+/).map(exact);
const KINDS: Record<string, Kind> = { "=": "zero", "+": "nonnegative", Q: "second-order", R: "rotated" };

function answer(text: string): Answer {
  const [feasibility, value, note] = text.split(" ");
  const infinite = value === "+inf" || value === "-inf";
  return {
    feasibility: feasibility as Feasibility,
    value: infinite ? value : value === "√2" ? ZERO : exact(value),
    roots: value === "√2" ? 1 : 0,
    attained: !infinite && note !== "unattained",
  };
}

function piece(name: string, objective: string, blocks: string[], primal: string, dual: string): Known {
  return {
    name,
    sense: "minimize",
    objective: dense(objective),
    blocks: blocks.map((text) => ({ kind: KINDS[text[0]], rows: text.slice(1).split(";").map(dense) })),
    primal: answer(primal),
    dual: answer(dual),
  };
}

const [SF, WF, WI, SI] = ["strongly-feasible", "weakly-feasible", "weakly-infeasible", "strongly-infeasible"];

export const FINITE: readonly Known[] = [
  piece("disc", "3 4 0", ["Q 0 0 1; 1 0 0; 0 1 0"], `${SF} -5`, `${SF} -5`),
  piece("example (3)", "0 1 0", ["Q 1 0 0; 1 0 0; 0 1 -1", "Q 1 0 0; -1 1 0"], `${WF} 1`, `${WF} 0`),
  piece("example (6)", "0 1 0", ["Q 1 0 0; 0 0 1; 1 -1 0"], `${SF} 0 unattained`, `${WF} 0`),
  piece("one point", "1 0", ["Q 0 1; 1 0; 0 1"], `${WF} 0`, `${SF} 0 unattained`),
  piece("nearly a gap", "0 1 0", ["Q 1 0 1e-12; 1 0 0; 0 1 -1", "Q 1 0 0; -1 1 0"], `${SF} 0`, `${WF} 0`),
  piece("root of two", "1 0", ["Q 1 0; 0 1; 0 1"], `${SF} √2`, `${SF} √2`),
  // √(x² + 1) ≤ x + ε is x ≥ (1 − ε²)/2ε.
  piece("far away", "1 0", ["Q 1 1e-9; 1 0; 0 1"], ...twice(`${SF} 499999999.9999999995`)),
  // x² ≤ 0, y² ≤ x, z² ≤ y: three reductions.
  piece(
    "chain of squares",
    "0 0 1 0",
    ["R 0 0 0 0; 0 0 0 1; 1 0 0 0", "R 1 0 0 0; 0 0 0 1; 0 1 0 0", "R 0 1 0 0; 0 0 0 1; 0 0 1 0"],
    `${WF} 0`,
    `${SF} 0 unattained`,
  ),
  // 2xy ≥ 1 and 2z ≥ x², minimize y: z and then x go to infinity.
  piece(
    "two escapes",
    "0 1 0 0",
    ["R 1 0 0 0; 0 1 0 0; 0 0 0 1", "R 0 0 1 0; 0 0 0 1; 1 0 0 0"],
    `${SF} 0 unattained`,
    `${WF} 0`,
  ),
  piece("simplex", "2 3 7 0", ["= 1 1 1 -1", "+ 1 0 0 0; 0 1 0 0; 0 0 1 0"], ...twice(`${SF} 2`)),
  piece("flat polytope", "1 1 0", ["+ 1 0 -2; -1 0 2; 0 1 0"], `${WF} 2`, `${SF} 2`),
  // minimize (x² + y²)/2 subject to x + 2y ≥ 3.
  piece("projection", "0 0 1 0", ["R 0 0 1 0; 0 0 0 1; 1 0 0 0; 0 1 0 0", "+ 1 2 0 -3"], ...twice(`${SF} 9/10`)),
  // Two discs that touch at (3/5, 4/5), where the objective is not along the common normal.
  piece(
    "touching discs",
    "5 0 0",
    ["Q 0 0 1; 1 0 0; 0 1 0", "Q 0 0 1; 1 0 -6/5; 0 1 -8/5"],
    `${WF} 3`,
    `${SF} 3 unattained`,
  ),
  piece("tangent plane", "0 1 0 1", ["= 1 -1 0 0", "Q 1 0 0 0; 0 1 0 0; 0 0 1 0"], `${WF} 1`, `${SF} 1`),
];

export const INFINITE: readonly Known[] = [
  piece("example (1)", "0 -1 0", ["Q 1 0 0; 1 0 0; 0 1 0"], `${WF} 0`, `${WI} -inf`),
  piece("asymptote", "1 0", ["Q 1 0; 1 0; 0 1"], `${WI} +inf`, `${SF} +inf`),
  piece("past the asymptote", "1 0", ["Q 1 -1e-15; 1 0; 0 1"], `${SI} +inf`, `${SF} +inf`),
  piece("both infeasible", "-1 -1 0", ["+ 1 -1 -1; -1 1 -1"], `${SI} +inf`, `${SI} -inf`),
  piece("parabola", "1 0 0", ["Q 0 1/2 1; 1 0 0; 0 -1/2 1"], `${SF} -inf`, `${WI} -inf`),
  piece("half-line", "-1 0", ["+ 1 0"], `${SF} -inf`, `${SI} -inf`),
  piece("inconsistent", "1 0", ["= 1 0; 1 -1e-20", "+ 1 0"], `${SI} +inf`, `${SF} +inf`),
  // The first cone forces b = 0, and only then does the second force d = 0.
  piece(
    "example (1) twice",
    "0 0 0 -1 0",
    ["Q 1 0 0 0 0; 1 0 0 0 0; 0 1 0 0 0", "Q 0 1 1 0 0; 0 0 1 0 0; 0 0 0 1 0"],
    `${WF} 0`,
    `${WI} -inf`,
  ),
  // 2xy ≥ 1 and y² ≤ 0.
  piece("late contradiction", "0 0 0", ["R 1 0 0; 0 1 0; 0 0 1", "R 0 0 0; 0 0 1; 0 1 0"], `${WI} +inf`, `${WF} 0`),
];

function twice(text: string): [string, string] {
  return [text, text];
}

/** Whole numbers from `low` to `high`, by mulberry32. */
export function seeded(seed: number): (low: number, high: number) => number {
  let state = seed;
  return (low, high) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return low + Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * (high - low + 1));
  };
}

type Random = ReturnType<typeof seeded>;

function joinAnswers(a: Answer, b: Answer, infeasible: "+inf" | "-inf"): Answer {
  const feasibility = [SI, WI, WF, SF].find((kind) => kind === a.feasibility || kind === b.feasibility) as Feasibility;
  const [x, y] = [a.value, b.value];
  const finite = typeof x === "string" ? x : typeof y === "string" ? y : x.add(y);
  const value = x === infeasible || y === infeasible ? infeasible : finite;
  return { feasibility, value, roots: a.roots + b.roots, attained: a.attained && b.attained };
}

/** Side by side, in separate variables. */
export function join(a: Known, b: Known): Known {
  const zeros = (known: Known): Dense => known.objective.slice(1).map(() => ZERO);
  const left = (row: Dense): Dense => [...row.slice(0, -1), ...zeros(b), row[row.length - 1]];
  const right = (row: Dense): Dense => [...zeros(a), ...row];
  return {
    name: `${a.name} + ${b.name}`,
    sense: "minimize",
    objective: plus(left(a.objective), ONE, right(b.objective)),
    blocks: [
      ...a.blocks.map(({ kind, rows }) => ({ kind, rows: rows.map(left) })),
      ...b.blocks.map(({ kind, rows }) => ({ kind, rows: rows.map(right) })),
    ],
    primal: joinAnswers(a.primal, b.primal, "+inf"),
    dual: joinAnswers(a.dual, b.dual, "-inf"),
  };
}

const plus = (a: Dense, factor: Rational, b: Dense): Dense => a.map((value, j) => value.add(factor.mul(b[j])));
const times = (factor: Rational, row: Dense): Dense => row.map((value) => value.mul(factor));

/** One more inequality, which the others imply with room to spare. The problem then falls apart in no variables. */
function couple(known: Known): Known {
  const heads = known.blocks.filter(({ kind }) => kind !== "zero").map(({ rows }) => rows[0]);
  const one = known.objective.map((_, j) => (j === known.objective.length - 1 ? ONE : ZERO));
  const rows = [heads.reduce((sum, head) => plus(sum, ONE, head), one)];
  return { ...known, name: `${known.name}, coupled`, blocks: [...known.blocks, { kind: "nonnegative", rows }] };
}

/** A boost in the plane of rows 0 and i, then a rotation in that of two later rows. */
function lorentz({ kind, rows: given }: Block, random: Random): Block {
  if (kind === "zero" || kind === "nonnegative") return { kind, rows: given };
  const half = rational(1, 2);
  const [u, v, ...rest] = given;
  const rows = kind === "rotated" ? [plus(u, half, v), plus(u, half.neg(), v), ...rest] : [...given];
  const [i, k] = [random(1, rows.length - 1), rational(random(1, 5), random(1, 5))];
  const [cosh, sinh] = [k.add(k.inverse()).div(2), k.sub(k.inverse()).div(2)];
  [rows[0], rows[i]] = [plus(times(cosh, rows[0]), sinh, rows[i]), plus(times(cosh, rows[i]), sinh, rows[0])];
  const [j, m, n] = [random(1, rows.length - 1), random(1, 4), random(-3, 3)];
  const [cos, sin] = [rational(m * m - n * n, m * m + n * n), rational(2 * m * n, m * m + n * n)];
  if (i !== j)
    [rows[i], rows[j]] = [plus(times(cos, rows[i]), sin, rows[j]), plus(times(cos, rows[j]), sin.neg(), rows[i])];
  return { kind: "second-order", rows };
}

/** Shears and shifts of the variables, Lorentz transforms of the cones, and multiples of an equation added. */
function disguise(known: Known, random: Random): Known {
  const size = known.objective.length - 1;
  const shears = Array.from({ length: 3 * size }, () => [random(0, size - 1), random(0, size), random(-2, 2)]);
  const equation = known.blocks.find(({ kind }) => kind === "zero")?.rows[0];
  const change = (given: Dense, mixed: boolean): Dense => {
    const row = equation && mixed ? plus(given, rational(random(-1, 1)), equation) : [...given];
    for (const [from, to, factor] of shears) if (from !== to) row[to] = row[to].add(row[from].mul(factor));
    return row;
  };
  const blocks = known.blocks
    .map((block) => lorentz(lorentz(block, random), random))
    .map(({ kind, rows }) => ({ kind, rows: rows.map((row) => change(row, kind !== "zero")) }));
  return { ...known, objective: change(known.objective, true), blocks };
}

function maximized(known: Known): Known {
  const negated = (side: Answer): Answer => {
    const value = typeof side.value === "string" ? (side.value === "+inf" ? "-inf" : "+inf") : side.value.neg();
    return { ...side, value, roots: -side.roots };
  };
  const objective = times(ONE.neg(), known.objective);
  return { ...known, sense: "maximize", objective, primal: negated(known.primal), dual: negated(known.dual) };
}

/** Two or three pieces, joined and disguised. Half are coupled, and a quarter are maximisations. */
export function disguisedProblem(seed: number): Known {
  const random = seeded(seed);
  const pick = (): Known => {
    const pieces = random(1, 4) === 1 ? INFINITE : FINITE;
    return pieces[random(0, pieces.length - 1)];
  };
  const joined = Array.from({ length: random(2, 3) }, pick).reduce(join);
  const hidden = disguise(random(0, 1) ? couple(joined) : joined, random);
  return random(1, 4) === 1 ? maximized(hidden) : hidden;
}

export function programOf({ sense, objective, blocks }: Pick<Known, "sense" | "objective" | "blocks">): ExactProgram {
  const affine = (row: Dense): ExactAffine => ({
    constant: row[row.length - 1],
    terms: [...row.slice(0, -1).entries()].filter(([, value]) => !isZero(value)),
  });
  return {
    sense,
    variables: objective.slice(1).map((_, j) => `x${j + 1}`),
    objective: affine(objective),
    cones: blocks.map(({ kind, rows }, k): ExactCone => ({ kind, label: `c${k + 1}`, rows: rows.map(affine) })),
  };
}

/** The sign of the stated number minus the true value. */
function excess(text: string, { value, roots }: Answer): number {
  if (typeof value === "string" || text.endsWith("inf")) {
    return text === value ? 0 : text === "+inf" || value === "-inf" ? 1 : -1;
  }
  const rest = exact(text).sub(value);
  return rest.mul(rest.abs()).compare(2 * roots * Math.abs(roots));
}

/** A bound or an answer that is stated must be true; "decided" also needs all of them, bounds within 1e-8. */
export function grade(found: Conclusions, known: Pick<Known, "primal" | "dual">): "wrong" | "partial" | "decided" {
  const grades = (["primal", "dual"] as const).map((name) => {
    const [{ feasibility, value, lower, upper, attained }, truth] = [found[name], known[name]];
    const wrong = [
      feasibility !== null && feasibility !== truth.feasibility,
      attained !== null && attained !== truth.attained,
      value !== null && excess(value, truth) !== 0,
      lower !== null && excess(lower, truth) > 0,
      upper !== null && excess(upper, truth) < 0,
    ];
    if (wrong.includes(true)) return "wrong";
    const enclosed =
      value === null && truth.roots !== 0 && lower && upper && exact(upper).sub(exact(lower)).lte(exact("1e-8"));
    return feasibility !== null && attained !== null && (value !== null || enclosed) ? "decided" : "partial";
  });
  const [p, d] = [known.primal.value, known.dual.value];
  const gap = typeof p === "string" || typeof d === "string" ? (p === d ? "0" : "+inf") : p.sub(d).abs().toFraction();
  if (grades.includes("wrong") || (found.gap !== null && found.gap !== gap)) return "wrong";
  return grades.includes("partial") ? "partial" : "decided";
}
