import { within } from "../../src/algebra/normal/indices.js";
import { negative, product, reciprocal, variableNames } from "../../src/algebra/normal/poly.js";
import { isPositive } from "../../src/algebra/normal/sign.js";
import type { Poly } from "../../src/algebra/normal/types.js";
import type { SourceRow, Variable } from "../../src/rewrite/analysis.js";
import type { Draft } from "../../src/rewrite/draft.js";
import { movedTo, rangesOf } from "../../src/rewrite/field.js";

/** The row's poly is coefficient · (variable − value), for every entry of the variable. */
export interface Isolated {
  readonly row: SourceRow;
  readonly variable: Variable;
  /** In the row's indices. It is never zero, and has the sign `side`. */
  readonly coefficient: Poly;
  readonly side: 1 | -1;
  /** In the variable's indices. */
  readonly value: Poly;
}

/** Each is as long as the row, so a row with thousands of variables must not give them all. */
const MOST_OPTIONS = 8;

/** The ways to solve a row for one of the wanted variables. */
export function isolate(row: SourceRow, draft: Draft, isWanted: (name: string) => boolean): Isolated[] {
  const context = within(draft.context, rangesOf(row));
  const counts = new Map<string, number>();
  for (const term of row.poly) for (const name of variableNames([term])) counts.set(name, (counts.get(name) ?? 0) + 1);
  const options: Isolated[] = [];
  for (const term of row.poly) {
    const [name] = variableNames([term]);
    const found = counts.get(name) === 1 && isWanted(name) ? draft.source.wholeVariable(term, row) : undefined;
    if (!found) continue;
    const { variable, coefficient } = found;
    const side = isPositive(coefficient, context) ? 1 : isPositive(negative(coefficient), context) ? -1 : undefined;
    const value =
      side &&
      movedTo(
        negative(
          product(
            reciprocal(coefficient),
            row.poly.filter((other) => other !== term),
          ),
        ),
        row,
        variable,
      );
    if (side && value && options.push({ row, variable, coefficient, side, value }) === MOST_OPTIONS) break;
  }
  return options;
}
