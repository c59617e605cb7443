import { ConeKind, ConeList, isLinear } from "../cones/list.js";
import { type Ints, newInts, shortened } from "../sparse/portable/platform.js";

/** What presolve knows of a row. Rows of curved cones are never dropped or changed in kind. */
export enum Row {
  Curved,
  Equality,
  Inequality,
  Dropped,
}

export function rowKinds(cones: ConeList): Ints {
  const kinds = newInts(cones.start[cones.count]);
  for (let c = 0; c < cones.count; c++) {
    if (cones.kind[c] === ConeKind.Zero) kinds.fill(Row.Equality, cones.start[c], cones.start[c + 1]);
    if (cones.kind[c] === ConeKind.Nonnegative) kinds.fill(Row.Inequality, cones.start[c], cones.start[c + 1]);
  }
  return kinds;
}

export function remainingRows(kinds: Ints): Ints {
  const rows = newInts(kinds.length);
  let count = 0;
  for (let i = 0; i < kinds.length; i++) if (kinds[i] !== Row.Dropped) rows[count++] = i;
  return shortened(rows, count);
}

export function remainingCones(cones: ConeList, kinds: Ints): ConeList {
  const remaining = new ConeList(kinds.length);
  for (let c = 0; c < cones.count; c++) {
    if (!isLinear(cones.kind[c])) {
      remaining.addFrom(cones, c);
      continue;
    }
    for (let row = cones.start[c]; row < cones.start[c + 1]; row++) {
      if (kinds[row] === Row.Equality) remaining.addLinearRow(ConeKind.Zero);
      if (kinds[row] === Row.Inequality) remaining.addLinearRow(ConeKind.Nonnegative);
    }
  }
  return remaining;
}
