/*
 * The files in this folder are both TypeScript and AssemblyScript. The WebAssembly build takes `platform.ts` and
 * `kernels.ts` from ../assembly instead, and compiles the others as they stand. So they use no closures, destructuring
 * or object literals, never divide integers, and say `int` or `real` for `number`.
 */
import { ConesmithError } from "../../../exact/errors.js";

export type int = number;
export type real = number;
export type Ints = Int32Array;
export type Reals = Float64Array;

function allocate<T>(Kind: { new (length: number): T; BYTES_PER_ELEMENT: number }, length: int): T {
  try {
    return new Kind(length);
  } catch {
    return refuseSize(length * Kind.BYTES_PER_ELEMENT);
  }
}

export function newInts(length: int): Ints {
  return allocate(Int32Array, length);
}

export function newReals(length: int): Reals {
  return allocate(Float64Array, length);
}

/** `freeSince(heapMark())` frees the arrays made in between. Here the garbage collector sees to that. */
export function heapMark(): real {
  return 0;
}

export function freeSince(_mark: real): void {}

export function newFilled(length: int, value: int): Ints {
  return newInts(length).fill(value);
}

/** The first entries, without a copy. The longer array must not be used again. */
export function shortened<T extends Ints | Reals>(array: T, length: int): T {
  return array.subarray(0, length) as T;
}

export function clearReals(array: Reals, length: int): void {
  array.fill(0, 0, length);
}

export function copyReals(target: Reals, source: Reals, length: int): void {
  target.set(source.subarray(0, length));
}

export function toInt(value: real): int {
  return value | 0;
}

export function toReal(value: int): real {
  return value;
}

export function refuseSize(bytes: real): never {
  const size = (bytes / 2 ** 30).toFixed(1);
  throw new ConesmithError("limit", `the factor of this problem's linear system needs ${size} GiB, which is too much`, {
    remedy: "Make the problem smaller or sparser, for example by naming a shared dense expression as a variable.",
  });
}
