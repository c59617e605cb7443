import { ConesmithError } from "../../src/exact/errors.js";
import { formatRational } from "../../src/exact/rational.js";
import { exact, isInfinite } from "../../src/formats/numbers.js";
import {
  type Affine,
  type Bounded,
  type FileProblem,
  type Linear,
  merged,
  mergedSymmetric,
  type ReadSettings,
  type Symmetric,
} from "../../src/formats/problem.js";
import { readNumbers } from "../../src/formats/read.js";
import type { Scalar } from "../../src/model/values.js";

export const SEED = { seed: 20_240_611 };

export const fraction = (value: Scalar): string => (isInfinite(value) ? `${value}` : formatRational(exact(value)));

/** A problem in words, to compare with one that is written out in a test. */
export function describeProblem(problem: FileProblem) {
  const name = (column: number) => problem.columns[column].name;
  const linear = (given: Linear) => {
    const { columns, values } = merged(given);
    return columns.map((column, k) => `${fraction(values[k])} ${name(column)}`).sort();
  };
  const matrix = (given?: Symmetric) => {
    const { i = [], j = [], values = [] } = mergedSymmetric(given) ?? {};
    return values.map((value, k) => `${fraction(value)} (${name(j[k])},${name(i[k])})`).sort();
  };
  const affine = (given: Affine) => [...linear(given), fraction(given.constant)].join(" + ");
  const between = ({ lower, upper }: Bounded, middle: string) =>
    `${fraction(lower)} <= ${middle} <= ${fraction(upper)}`;
  return {
    objective: `${problem.sense} ${[...matrix(problem.hessian), affine(problem.objective)].join(" + ")}`,
    columns: problem.columns.map((column) => between(column, column.name)),
    rows: problem.rows.map(
      (row) => `${row.name}: ${between(row, [...matrix(row.quadratic), ...linear(row.linear)].join(" + "))}`,
    ),
    cones: problem.cones.map(
      (cone) =>
        `${cone.kind}${"weights" in cone ? ` ${cone.weights.map(fraction)}` : ""}: ${cone.parts.map(affine).join("; ")}`,
    ),
  };
}

export async function read(file: string, text: string, settings: ReadSettings = {}) {
  const warnings: string[] = [];
  const problem = await readNumbers(new TextEncoder().encode(text), {
    ...settings,
    file,
    warn: (message) => warnings.push(message),
  });
  return { ...describeProblem(problem), warnings };
}

/** The code and the full message of the error that an action must throw. */
export async function refusal(action: () => unknown): Promise<string> {
  try {
    await action();
  } catch (error) {
    if (error instanceof ConesmithError) return `${error.code} ${error.describe()}`;
    throw error;
  }
  throw new Error("the input was accepted");
}

export const CBF = `# Two cones and an interval
VER
3

POWCONES
1 2
2
3.0
1.0

OBJSENSE
MAX

VAR
5 3
F 1
L+ 1
QR 3

CON
5 3
L= 1
L- 1
@0:POW 3

OBJACOORD
2
0 1
4 0.1

OBJBCOORD
-2.5

ACOORD
6
0 1 1
1 2 1
1 3 4
2 1 1
3 2 2
4 0 1

BCOORD
2
0 -16
1 -3
`;

export const MPS = `* A quadratic program with a range
NAME          SAMPLE
OBJSENSE
    MAX
ROWS
 N  profit
 E  mix
 G  least
 L  disc
COLUMNS
    a         profit    3              mix       1
    a         least     1
    b         profit    0.1            mix       2
RHS
    rhs       mix       4              profit    -7
    rhs       least     0.5            disc      9
RANGES
    range     least     2
BOUNDS
 MI bound     b
 UP bound     b         6
QUADOBJ
    a         a         -2
    a         b         1
    b         b         -4
QCMATRIX      disc
    a         a         1
    b         b         1
ENDATA
`;

export const LP = `\\ The same problem as the MPS sample
Maximize
 profit: 3 a + 0.1 b + [ -2 a ^ 2 + 2 a * b - 4 b^2 ] / 2 + 7
Subject To
 mix: a + 2 b = 4
 least: 0.5 <= a <= 2.5
 disc: [ a^2 + b^2 ] <= 9
Bounds
 -inf <= b <= 6
End
`;
