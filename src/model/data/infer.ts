// Dimensions from data. Each length that the data shows is an equation, solved once it has one unknown left.
import type { Declaration } from "../../algebra/declaration.js";
import { rangeLength } from "../../algebra/shape.js";
import { namedSize, type Size } from "../../algebra/size.js";
import { EXACT } from "../../exact/arithmetic.js";
import { formatRational, isInteger, sign, toNumber } from "../../exact/rational.js";
import { type Index, indicesOf, memberName, requireLength, type Sizes, type Unknown } from "../sizes.js";
import { dataError, type GivenMatrix, type readMatrix, type Subject } from "./given.js";
import { listMembers, subjectOf } from "./members.js";

/** Returns true when it is finished, and false to be tried again after more dimensions are known. */
type Task = () => boolean;

/** The value of a dimension that data gives directly. */
function readDimension({ value }: GivenMatrix, subject: Subject): number {
  const number = value.values.length === 1 && !value.keys ? EXACT.from(value.values[0]) : undefined;
  if (number && isInteger(number) && sign(number) >= 0) return requireLength(toNumber(number), subject.span);
  const fault = `is a dimension, but is given ${number ? `as ${formatRational(number)}` : "a list"}`;
  throw dataError(subject, fault, "Give a whole number that is not negative.");
}

class Inference {
  private pending: Task[] = [];
  /** Readings of data that fits several shapes, such as `[]`. They are used only when nothing else decides. */
  private readonly guesses: Task[] = [];

  constructor(
    private readonly sizes: Sizes,
    private readonly read: typeof readMatrix,
  ) {}

  private attempt(task: Task): void {
    if (!task()) this.pending.push(task);
  }

  private known(size: Size, indices: readonly Index[]): number {
    return this.sizes.compute(size, indices, () => Number.NaN);
  }

  /** Solves size = length. If no whole number does, the check of shapes reports it later. */
  private equation(size: Size, indices: readonly Index[], length: number, source: string): Task {
    return () => {
      const unknowns: Unknown[] = [];
      const base = this.sizes.compute(size, indices, (unknown) => 0 * unknowns.push(unknown));
      if (unknowns.length === 0) return true;
      if (new Set(unknowns.map(({ name, at }) => memberName(name, at))).size > 1) return false;
      const slope = this.sizes.compute(size, indices, () => 1) - base;
      const candidates = [(length - base) / slope, Math.sqrt((length - base) / slope)];
      const value = candidates.find(
        (x) => Number.isInteger(x) && this.sizes.compute(size, indices, () => x) === length,
      );
      if (value === undefined || value < 0) return slope !== 0 && this.impossible(source, length, unknowns[0]);
      this.sizes.set(unknowns[0], value + 0, source);
      return true;
    };
  }

  private impossible(source: string, length: number, { name, at }: Unknown): never {
    const subject = { name: source, span: this.sizes.scope.get(source)?.span };
    const fault = `has a length of ${length}, which no value of ${memberName(name, at)} gives`;
    throw dataError(subject, fault, "Make the data agree with the declared shape.");
  }

  observe(declaration: Declaration, at: readonly number[], value: unknown): void {
    const indices = indicesOf(declaration.family.slice(0, at.length), at);
    const range = declaration.family.at(at.length);
    if (!range) {
      this.observeMember(declaration, at, indices, this.read(value, subjectOf(declaration, at)));
      return;
    }
    const list = listMembers(declaration, at, value);
    const count = this.equation(rangeLength(range, this.sizes.scope), indices, list.length, declaration.name);
    if (list.length === 0) this.guesses.push(count);
    else this.attempt(count);
    this.attempt(() => {
      const first = this.known(this.sizes.sizeOf(range.from), indices);
      if (Number.isNaN(first)) return false;
      for (let k = 0; k < list.length; k++) this.observe(declaration, [...at, first + k], list[k]);
      return true;
    });
  }

  private observeMember(declaration: Declaration, at: readonly number[], indices: Index[], given: GivenMatrix): void {
    const { name, role, shape } = declaration;
    if (role === "dim") {
      const length = readDimension(given, subjectOf(declaration, at));
      if (!declaration.value) this.sizes.set({ name, at }, length, name);
      else if (at.length === 0) this.attempt(this.equation(namedSize(name), indices, length, name));
      return;
    }
    const { rows, columns } = given.value;
    const [height, width] = shape.map((size) => this.sizes.sizeOf(size));
    const equation = (size: Size, length: number): Task => this.equation(size, indices, length, name);
    if (shape.length === 0) return;
    if (shape.length === 1) {
      if (rows > 1 && columns > 1) {
        const fault = `is declared as a vector, but its data is ${rows} by ${columns}`;
        throw dataError(subjectOf(declaration, at), fault, "Give a flat list, one row or one column.");
      }
      if (given.depth === 0) this.guesses.push(equation(height, 1));
      else this.attempt(equation(height, rows * columns));
    } else if (given.depth === 2) {
      this.attempt(equation(height, rows));
      this.attempt(equation(width, columns));
    } else {
      this.guesses.push(() => {
        const [knownHeight, knownWidth] = [this.known(height, indices), this.known(width, indices)];
        if (rows === 0) return knownHeight > 0 ? equation(width, 0)() : equation(height, 0)();
        if (knownHeight === 1 || knownWidth === rows) return equation(width, rows)() && equation(height, 1)();
        if (knownWidth === 1 || knownHeight === rows || rows === 1)
          return equation(height, rows)() && equation(width, 1)();
        const fault = `is declared as a matrix, but its data is a flat list of ${rows}`;
        throw dataError(subjectOf(declaration, at), fault, "Give a list of rows, such as [[1, 2], [3, 4]].");
      });
    }
  }

  private settle(): void {
    for (let before = -1; this.pending.length !== before; ) {
      const tasks = this.pending;
      before = tasks.length;
      this.pending = [];
      let finished = 0;
      for (const task of tasks) {
        if (task()) finished++;
        else this.pending.push(task);
      }
      if (finished > 0) before = -1;
    }
  }

  finish(): void {
    this.settle();
    for (const guess of this.guesses) this.attempt(guess);
    this.settle();
  }
}

/** Gives `sizes` every dimension that the data settles. Dimensions come first, since they are stated outright. */
export function inferDimensions(sizes: Sizes, given: ReadonlyMap<Declaration, unknown>, read: typeof readMatrix): void {
  const inference = new Inference(sizes, read);
  for (const role of ["dim", "param"]) {
    for (const [declaration, value] of given) if (declaration.role === role) inference.observe(declaration, [], value);
  }
  inference.finish();
}
