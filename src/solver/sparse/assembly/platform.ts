// The AssemblyScript twin of ../portable/platform.ts: arrays are bare addresses in a heap that works as a stack.
export type int = i32;
export type real = f64;

@unmanaged
export class Ints {
  @inline
  get length(): int {
    return load<i32>(changetype<usize>(this) - 4);
  }

  fill(value: int, start: int = 0, end: int = this.length): Ints {
    for (let i = start; i < end; i++) this[i] = value;
    return this;
  }

  @inline
  @operator("[]")
  get(index: int): int {
    return load<i32>(changetype<usize>(this) + (usize(index) << 2));
  }

  @inline
  @operator("[]=")
  set(index: int, value: int): void {
    store<i32>(changetype<usize>(this) + (usize(index) << 2), value);
  }
}

@unmanaged
export class Reals {
  @inline
  get length(): int {
    return load<i32>(changetype<usize>(this) - 4);
  }

  fill(value: real, start: int = 0, end: int = this.length): Reals {
    for (let i = start; i < end; i++) this[i] = value;
    return this;
  }

  @inline
  @operator("[]")
  get(index: int): real {
    return load<f64>(changetype<usize>(this) + (usize(index) << 3));
  }

  @inline
  @operator("[]=")
  set(index: int, value: real): void {
    store<f64>(changetype<usize>(this) + (usize(index) << 3), value);
  }
}

/** Imported from the host, where it throws. */
export declare function refuseSize(bytes: real): void;

const PAGE: u64 = 65536;
const MOST_PAGES: u64 = 65535;
/** The first page holds the few class instances, which AssemblyScript allocates itself. Arrays follow it. */
let top: u64 = PAGE;
/** Memory from here on has never been used, and so is zero. */
let untouched: u64 = PAGE;

export function heapMark(): real {
  return f64(top);
}

export function freeSince(mark: real): void {
  untouched = max(untouched, top);
  top = u64(mark);
}

export function resetHeap(): void {
  heap.reset();
  freeSince(f64(PAGE));
}

/** Grows at least twofold where it can, since growing is slow and pages cost nothing until they are touched. */
function reserve(bytes: u64): void {
  const pages = u64(memory.size());
  const needed = (bytes + PAGE - 1) / PAGE;
  if (needed <= pages) return;
  if (needed > MOST_PAGES) refuseSize(f64(bytes));
  const generous = min(max(needed, 2 * pages), MOST_PAGES);
  if (memory.grow(i32(generous - pages)) < 0 && memory.grow(i32(needed - pages)) < 0) refuseSize(f64(bytes));
}

/** Aligned to a cache line, after a line that holds the length and before a spare one that vectors may run into. */
function allocate(length: int, shift: u64): usize {
  const start = top + 64;
  top = start + (((u64(u32(length)) << shift) + 127) & ~63);
  reserve(top);
  store<i32>(usize(start) - 4, length);
  return usize(start);
}

function allocateZeros(length: int, shift: u64): usize {
  const start = allocate(length, shift);
  if (u64(start) < untouched) memory.fill(start, 0, usize(min(top, untouched)) - start);
  return start;
}

export function shortened<T>(array: T, length: int): T {
  store<i32>(changetype<usize>(array) - 4, length);
  return array;
}

export function newInts(length: int): Ints {
  return changetype<Ints>(allocateZeros(length, 2));
}

export function newReals(length: int): Reals {
  return changetype<Reals>(allocateZeros(length, 3));
}

export function newFilled(length: int, value: int): Ints {
  const start = allocate(length, 2);
  for (let i = 0; i < length; i += 4) v128.store(start + (usize(i) << 2), i32x4.splat(value));
  return changetype<Ints>(start);
}

export function clearReals(array: Reals, length: int): void {
  memory.fill(changetype<usize>(array), 0, usize(length) << 3);
}

export function copyReals(target: Reals, source: Reals, length: int): void {
  memory.copy(changetype<usize>(target), changetype<usize>(source), usize(length) << 3);
}

export function toInt(value: real): int {
  return i32(value);
}

export function toReal(value: int): real {
  return f64(value);
}
