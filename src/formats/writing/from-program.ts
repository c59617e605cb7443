import type { ExactAffine, ExactProgram } from "../../exact/program.js";
import { ONE, type Rational, sign } from "../../exact/rational.js";
import { compact, isNought } from "../numbers.js";
import {
  type Affine,
  type Bounded,
  type FileCone,
  type FileProblem,
  INFINITY,
  nonnegativeRow,
  type Row,
  variable,
} from "../problem.js";

function affineOf({ terms, constant }: ExactAffine): Affine {
  return {
    columns: terms.map(([column]) => column),
    values: terms.map(([, value]) => compact(value)),
    constant: compact(constant),
  };
}

class ProgramTranslator {
  readonly rows: Row[] = [];
  readonly cones: FileCone[] = [];

  constructor(readonly columns: Bounded[]) {}

  /** A row that only gives a column a sign becomes its bound. */
  addRow(name: string, row: ExactAffine, isEquality: boolean): void {
    if (!isEquality && row.terms.length === 1 && isNought(row.constant)) {
      const [[column, value]] = row.terms;
      this.columns[column][sign(value) > 0 ? "lower" : "upper"] = 0;
      return;
    }
    const bounded = nonnegativeRow(name, affineOf(row));
    this.rows.push(isEquality ? { ...bounded, upper: bounded.lower } : bounded);
  }

  /** ‖v‖ₚ ≤ t holds just if |vₖ| ≤ rₖ^(1/p) · t^(1 − 1/p) for some r with Σ rₖ ≤ t. */
  addNormCone(name: string, [bound, ...entries]: readonly Affine[], p: Rational): void {
    const weights = [p.inverse(), ONE.sub(p.inverse())];
    const shares = entries.map((entry, k) => {
      const share = this.columns.push({ name: `${name}_share${k + 1}`, lower: -INFINITY, upper: INFINITY }) - 1;
      this.cones.push({ name: `${name}_${k + 1}`, kind: "power", weights, parts: [variable(share), bound, entry] });
      return share;
    });
    const [columns, values] = [
      [...bound.columns, ...shares],
      [...bound.values, ...shares.map(() => -1)],
    ];
    this.rows.push(nonnegativeRow(name, { columns, values, constant: bound.constant }));
  }
}

export function fromProgram(program: ExactProgram): FileProblem {
  const translator = new ProgramTranslator(
    program.variables.map((name) => ({ name, lower: -INFINITY, upper: INFINITY })),
  );
  for (const cone of program.cones) {
    const { label: name, kind, rows } = cone;
    if (kind === "zero" || kind === "nonnegative") {
      for (const [k, row] of rows.entries())
        translator.addRow(rows.length > 1 ? `${name}[${k + 1}]` : name, row, kind === "zero");
      continue;
    }
    const parts = rows.map(affineOf);
    if (cone.kind === "p-order") translator.addNormCone(name, parts, cone.p);
    else if (cone.kind === "power")
      translator.cones.push({ name, parts, kind: "power", weights: [cone.alpha, ONE.sub(cone.alpha)] });
    else translator.cones.push({ name, parts, kind: kind === "rotated" ? kind : "second-order" });
  }
  const { columns, rows, cones } = translator;
  return { sense: program.sense, objective: affineOf(program.objective), columns, rows, cones };
}
