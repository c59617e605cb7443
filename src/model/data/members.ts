// Reads the value of a symbol, member by member, and checks it against the declared shape.
import { describeSize, rangeLength } from "../../algebra/shape.js";
import { type Size, sizeNames } from "../../algebra/size.js";
import type { Span } from "../../exact/errors.js";
import { allEntries, type Matrix } from "../matrix.js";
import { type Index, indicesOf, type MemberKey, memberKey, memberName, type Sizes, valuesOf } from "../sizes.js";
import type { Nested, Quantity } from "../values.js";
import {
  asList,
  asSparse,
  dataError,
  describeShape,
  fitShape,
  type Given,
  type GivenMatrix,
  readMatrix,
  type Subject,
} from "./given.js";

export type Members<E> = Map<MemberKey, Matrix<E>>;
export type Declared = Quantity & { readonly span?: Span };

export const subjectOf = ({ name, span }: Declared, at: readonly number[]): Subject => ({
  name: memberName(name, at),
  span,
});

/** The members below the indices `at`. A family of scalars may come in any form that a vector may. */
export function listMembers(quantity: Declared, at: readonly number[], value: unknown): ArrayLike<unknown> {
  const subject = subjectOf(quantity, at);
  if (quantity.shape.length === 0 && at.length === quantity.family.length - 1) {
    const vector = readMatrix(value, subject).value;
    if (vector.rows <= 1 || vector.columns <= 1) return allEntries<Given>(vector, 0, subject.span);
  }
  const list = asList(value);
  if (list) return list;
  const found = asSparse(value) ? "one sparse matrix" : "not a list";
  throw dataError(subject, `is a family, but its value is ${found}`, "Give a list with one item for each member.");
}

/** Says where the dimensions in some sizes came from, so that a user can find the data that disagrees. */
function explainSizes(sizes: Sizes, used: readonly Size[]): string {
  const origins = [...new Set(used.flatMap(sizeNames))].flatMap((name) => {
    const dimension = sizes.lookUp({ name, at: [] });
    if (!dimension) return [];
    return [
      `${name} = ${dimension.value}${dimension.source === name ? " was given" : ` comes from ${dimension.source}`}`,
    ];
  });
  return `Make the data agree with the declaration${origins.length > 0 ? `: ${origins.join(", and ")}` : ""}.`;
}

function fitMember(sizes: Sizes, quantity: Declared, indices: readonly Index[], given: GivenMatrix): Matrix<Given> {
  const rank = quantity.shape.length;
  const [rows, columns] = sizes.shape(quantity, indices);
  const fitted = fitShape(given, rank, rows, columns);
  if (fitted) return fitted;
  const declared = quantity.shape.map((size) => sizes.sizeOf(size));
  const written = `(${declared.map(describeSize).join(", ")})`;
  const wanted = ["one number", `a list of ${rows}`, `${rows} by ${columns}`][rank];
  const fault = `is ${describeShape(given)}, but ${rank === 0 ? "it is declared as" : `its shape ${written} needs`} ${wanted}`;
  throw dataError(subjectOf(quantity, valuesOf(indices)), fault, explainSizes(sizes, declared));
}

export function readMembers(sizes: Sizes, quantity: Declared, value: unknown, read = readMatrix): Members<Given> {
  const members: Members<Given> = new Map();
  const descend = (at: readonly number[], part: unknown): void => {
    const indices = indicesOf(quantity.family.slice(0, at.length), at);
    const range = quantity.family.at(at.length);
    if (!range) {
      members.set(memberKey(at), fitMember(sizes, quantity, indices, read(part, subjectOf(quantity, at))));
      return;
    }
    const [first, count] = sizes.range(range, indices);
    const list = listMembers(quantity, at, part);
    if (list.length !== count) {
      const fault = `has ${list.length} members, but its range for ${range.name} has ${count}`;
      throw dataError(subjectOf(quantity, at), fault, explainSizes(sizes, [rangeLength(range, sizes.scope)]));
    }
    for (let k = 0; k < count; k++) descend([...at, first + k], list[k]);
  };
  descend([], value);
  return members;
}

/** Entries, row by row, nested as a value of that rank is: a number, a list, or a list of rows. */
export function nestEntries<E>(entries: readonly E[], rank: number, rows: number, columns: number): Nested<E> {
  if (rank === 0) return entries[0];
  if (rank === 1) return entries;
  return Array.from({ length: rows }, (_, row) => entries.slice(row * columns, (row + 1) * columns));
}
