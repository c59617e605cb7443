// Reads what users pass as data or as a point: lists, typed arrays, the sparse form, and other libraries' values.
import { EXACT } from "../../exact/arithmetic.js";
import { ConesmithError, type Span } from "../../exact/errors.js";
import { isRational, parseRational, type Rational, rational } from "../../exact/rational.js";
import { fromEntries, isScalar, type Matrix, matrix, requireEntries, scalar, transpose, zeros } from "../matrix.js";
import { requireLength } from "../sizes.js";
import type { SparseValue } from "../values.js";

/** A number as it was given. A `number` means the decimal that it prints as. */
export type Given = number | Rational;

/** What is being read, for messages. */
export interface Subject {
  readonly name: string;
  readonly span?: Span;
}

/** A value, and how deeply it was nested: 0 for a number, 1 for a flat list (held as a column), 2 for rows. */
export interface GivenMatrix {
  readonly value: Matrix<Given>;
  readonly depth: number;
}

export function dataError({ name, span }: Subject, fault: string, remedy: string): ConesmithError {
  return new ConesmithError("data", `${name} ${fault}`, { span, remedy });
}

type Foreign = Record<string, unknown>;
const isObject = (value: unknown): value is Foreign => typeof value === "object" && value !== null;
const isWhole = (value: unknown): value is number | bigint => typeof value === "bigint" || Number.isInteger(value);
const callMethod = (value: Foreign, name: string, ...args: unknown[]): unknown =>
  typeof value[name] === "function" ? value[name](...args) : undefined;

function asNumber(value: unknown, span?: Span): Given | undefined {
  if (typeof value === "number") return Number.isFinite(value) ? value : undefined;
  if (typeof value === "string") return parseRational(value, span);
  if (typeof value === "bigint") return rational(value);
  if (isRational(value)) return value;
  if (!isObject(value)) return undefined;
  const { s, n, d, e } = value;
  if (isWhole(s) && isWhole(n) && isWhole(d) && Number(d) !== 0) return rational(BigInt(s) * BigInt(n), d);
  // A BigNumber of mathjs or decimal.js prints all its digits.
  return Array.isArray(d) && isWhole(e) ? parseRational(String(value), span) : undefined;
}

function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, 40));
  if (asList(value)) return "a list";
  return isObject(value) ? "an object" : String(value);
}

function readNumber(value: unknown, subject: Subject, position: () => string): Given {
  const result = asNumber(value, subject.span);
  if (result !== undefined) return result;
  const remedy = 'Give a finite number, or a string such as "1/3".';
  throw dataError(subject, `has ${describe(value)}${position()}, where a number belongs`, remedy);
}

/** The items of an array, a typed array, or a matrix of mathjs or ml-matrix. */
export function asList(value: unknown): ArrayLike<unknown> | undefined {
  if (Array.isArray(value)) return value;
  if (!isObject(value)) return undefined;
  if (ArrayBuffer.isView(value) && "length" in value) return value as unknown as ArrayLike<unknown>;
  const rows = callMethod(value, "to2DArray") ?? callMethod(value, "toArray");
  return Array.isArray(rows) ? rows : undefined;
}

export function asSparse(value: unknown): SparseValue | undefined {
  if (!isObject(value) || Array.isArray(value)) return undefined;
  if ("values" in value && ("i" in value || "j" in value)) return value as unknown as SparseValue;
  if (callMethod(value, "storage") !== "sparse") return undefined;
  const [rows, columns] = callMethod(value, "size") as number[];
  const sparse = { rows, columns, i: [] as number[], j: [] as number[], values: [] as number[] };
  const collect = (entry: number, [row, column]: number[]): void => {
    sparse.i.push(row + 1);
    sparse.j.push(column + 1);
    sparse.values.push(entry);
  };
  callMethod(value, "forEach", collect, true);
  return sparse;
}

function readSparse(sparse: SparseValue, subject: Subject): Matrix<Given> {
  const { rows, columns } = sparse;
  const [i, j, entries] = [asList(sparse.i), asList(sparse.j), asList(sparse.values)];
  const remedy = "The sparse form is {rows, columns, i, j, values}: three lists of one length, with i and j from 1.";
  const hasSize = [rows, columns].every((size) => Number.isInteger(size) && size >= 0);
  if (!hasSize || !i || !j || !entries || i.length !== entries.length || j.length !== entries.length) {
    throw dataError(subject, "is not a well-formed sparse matrix", remedy);
  }
  for (const size of [rows, columns]) requireLength(size, subject.span);
  requireEntries(entries.length, subject.span);
  const isWithin = (index: unknown, size: number): index is number =>
    typeof index === "number" && Number.isInteger(index) && index >= 1 && index <= size;
  const [keys, values] = [new Array<number>(entries.length), new Array<Given>(entries.length)];
  let k = 0;
  const position = (): string => ` at (${i[k]}, ${j[k]})`;
  for (; k < entries.length; k++) {
    const row = i[k];
    const column = j[k];
    if (!isWithin(row, rows) || !isWithin(column, columns)) {
      throw dataError(subject, `is ${rows} by ${columns}, but has an entry at (${row}, ${column})`, remedy);
    }
    keys[k] = (row - 1) * columns + column - 1;
    values[k] = readNumber(entries[k], subject, position);
  }
  return fromEntries(rows, columns, keys, values, (repeats) => repeats.map(EXACT.from).reduce(EXACT.add));
}

function readRows(rows: ArrayLike<unknown>, columns: number, subject: Subject): Matrix<Given> {
  requireEntries(rows.length * columns, subject.span);
  const values: Given[] = [];
  const position = (): string =>
    ` in row ${Math.floor(values.length / columns) + 1}, column ${(values.length % columns) + 1}`;
  for (let k = 0; k < rows.length; k++) {
    const row = asList(rows[k]);
    if (row?.length !== columns) {
      const found = row ? `has ${row.length}` : "is not a list";
      throw dataError(
        subject,
        `has ${columns} entries in row 1, but row ${k + 1} ${found}`,
        "Give rows of one length.",
      );
    }
    for (let column = 0; column < columns; column++) values.push(readNumber(row[column], subject, position));
  }
  return matrix(rows.length, columns, values);
}

export function readMatrix(value: unknown, subject: Subject): GivenMatrix {
  const sparse = asSparse(value);
  if (sparse) return { value: readSparse(sparse, subject), depth: 2 };
  const list = asList(value);
  if (!list) return { value: scalar(readNumber(value, subject, () => "")), depth: 0 };
  const firstRow = asList(list[0]);
  if (firstRow) return { value: readRows(list, firstRow.length, subject), depth: 2 };
  const values: Given[] = [];
  const position = (): string => ` at entry ${values.length + 1}`;
  for (let k = 0; k < list.length; k++) values.push(readNumber(list[k], subject, position));
  return { value: matrix(values.length, 1, values), depth: 1 };
}

/**
 * The value in the given shape, if it can be read so. A vector may come as one row or one column, a matrix of one row
 * or column as a flat list, and anything empty as `[]`.
 */
export function fitShape(
  { value, depth }: GivenMatrix,
  rank: number,
  rows: number,
  columns: number,
): Matrix<Given> | undefined {
  if (value.rows === rows && value.columns === columns) return value;
  if (rows * columns === 0 && value.rows * value.columns === 0 && (depth === 1 || rank < 2))
    return zeros(rows, columns);
  const mayTurn = rank < 2 || depth === 1;
  return mayTurn && value.rows === columns && value.columns === rows ? transpose(value) : undefined;
}

export function describeShape({ value, depth }: GivenMatrix): string {
  if (depth === 2) return `${value.rows} by ${value.columns}`;
  return depth === 0 && isScalar(value) ? "one number" : `a list of ${value.rows}`;
}
