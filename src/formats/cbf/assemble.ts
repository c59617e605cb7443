import type { Rational } from "../../exact/rational.js";
import type { Scalar } from "../../model/values.js";
import { negative } from "../numbers.js";
import {
  type Affine,
  type Bounded,
  emptyAffine,
  type FileCone,
  type FileProblem,
  INFINITY,
  type Row,
  variable,
} from "../problem.js";

/** The next `size` variables or rows lie in an interval, each by itself, or together in a cone. */
export type Domain = { readonly size: number } & (
  | { readonly kind: "interval"; readonly lower: number; readonly upper: number }
  | { readonly kind: "second-order" | "rotated" }
  | { readonly kind: "power" | "dual-power"; readonly weights: readonly Rational[] }
);

export interface CbfContents {
  sense: FileProblem["sense"];
  variables: readonly Domain[];
  constraints: readonly Domain[];
  readonly objective: Affine;
  /** By index; rows without a coordinate are absent. */
  readonly rows: (Affine | undefined)[];
}

function coneOver(
  domain: Domain & { kind: FileCone["kind"] },
  letter: string,
  first: number,
  parts: Affine[],
): FileCone {
  const name = `${letter}${first}..${letter}${first + parts.length - 1}`;
  return "weights" in domain
    ? { name, parts, kind: domain.kind, weights: domain.weights }
    : { name, parts, kind: domain.kind };
}

/** CBF has no names: variables are x0, x1, … and rows r0, r1, …, by the file's own indices. */
export function assemble(contents: CbfContents): FileProblem {
  const columns: Bounded[] = [];
  const rows: Row[] = [];
  const cones: FileCone[] = [];
  for (const domain of contents.variables) {
    const first = columns.length;
    const { lower, upper } = domain.kind === "interval" ? domain : { lower: -INFINITY, upper: INFINITY };
    for (let k = 0; k < domain.size; k++) columns.push({ name: `x${first + k}`, lower, upper });
    if (domain.kind === "interval") continue;
    cones.push(
      coneOver(
        domain,
        "x",
        first,
        Array.from({ length: domain.size }, (_, k) => variable(first + k)),
      ),
    );
  }
  let first = 0;
  for (const domain of contents.constraints) {
    const parts = Array.from({ length: domain.size }, (_, k) => contents.rows[first + k] ?? emptyAffine());
    if (domain.kind !== "interval") cones.push(coneOver(domain, "r", first, parts));
    else {
      for (const [k, linear] of parts.entries()) {
        const moved = (end: number): Scalar => (end === 0 ? negative(linear.constant) : end);
        rows.push({ name: `r${first + k}`, linear, lower: moved(domain.lower), upper: moved(domain.upper) });
      }
    }
    first += domain.size;
  }
  return { sense: contents.sense, objective: contents.objective, columns, rows, cones };
}
