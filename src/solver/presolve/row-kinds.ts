import type { ConeBlock } from "../../conic/program.js";

/** What presolve knows of a row. Rows of curved cones are never dropped or changed in kind. */
export const Row = { curved: 0, equality: 1, inequality: 2, dropped: 3 } as const;

export function rowKinds(cones: readonly ConeBlock[], rows: number): Uint8Array {
  const kinds = new Uint8Array(rows);
  let row = 0;
  for (const { kind, size } of cones) {
    if (kind === "zero") kinds.fill(Row.equality, row, row + size);
    if (kind === "nonnegative") kinds.fill(Row.inequality, row, row + size);
    row += size;
  }
  return kinds;
}

/** The cones of the rows that are not dropped. */
export function remainingCones(cones: readonly ConeBlock[], kinds: Uint8Array): ConeBlock[] {
  const remaining: ConeBlock[] = [];
  let run: { kind: "zero" | "nonnegative"; size: number } | undefined;
  let row = 0;
  for (const cone of cones) {
    const end = row + cone.size;
    if (row < end && kinds[row] === Row.curved) {
      remaining.push(cone);
      run = undefined;
      row = end;
    }
    for (; row < end; row++) {
      if (kinds[row] === Row.dropped) continue;
      const kind = kinds[row] === Row.equality ? "zero" : "nonnegative";
      if (run?.kind !== kind) {
        run = { kind, size: 0 };
        remaining.push(run);
      }
      run.size++;
    }
  }
  return remaining;
}

/** The rows that are not dropped. */
export function remainingRows(kinds: Uint8Array): Int32Array {
  const rows = new Int32Array(kinds.length);
  let count = 0;
  for (let i = 0; i < kinds.length; i++) if (kinds[i] !== Row.dropped) rows[count++] = i;
  return rows.subarray(0, count);
}
