import { newInts, newReals, refuseSize } from "./portable/platform.js";
import * as portable from "./portable/system.js";
import { WASM_BASE64 } from "./wasm.generated.js";

/**
 * One build of portable/system.ts. Its arrays (`I`, `R`) and its system (`S`) are objects in TypeScript, and
 * addresses in WebAssembly.
 */
export interface Engine<I, R, S> {
  newInts(length: number): I;
  newReals(length: number): R;
  /** A view lasts until the next allocation. */
  viewInts(array: I, length: number): Int32Array;
  viewReals(array: R, length: number): Float64Array;
  analyse(size: number, columnStart: I, rowIndex: I, signs: I, matrix: R): S;
  countNonzeros(system: S): number;
  factorise(system: S, shift: number, threshold: number, replacement: number): number;
  solve(system: S, first: R, second: R): void;
  solveRefined(system: S, x: R, maxSteps: number, absolute: number, relative: number, gain: number): number;
  release(): void;
}

export const typescriptEngine: Engine<Int32Array, Float64Array, ReturnType<typeof portable.analyse>> = {
  ...portable,
  newInts,
  newReals,
  viewInts: (array) => array,
  viewReals: (array) => array,
  release() {},
};

type WasmEngine = Engine<number, number, number>;
type WasmExports = Omit<WasmEngine, "viewInts" | "viewReals" | "release"> & { resetHeap(): void };

const PAGE = 2 ** 16;
const LEAST_BYTES = 16 * 2 ** 20;
const BYTES_PER_ITEM = 192;
const MOST_INITIAL_BYTES = 2 ** 30;
/** A memory never shrinks, so a larger one is left to the garbage collector rather than kept for reuse. */
const MOST_SPARE_BYTES = 128 * 2 ** 20;

/** Null once it is known that WebAssembly is absent, barred, or without SIMD. */
let compiled: WebAssembly.Module | null | undefined;
let spare: { readonly engine: WasmEngine; readonly bytes: number } | undefined;

function decode(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0, length = text.length; i < length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function compile(): WebAssembly.Module | null {
  try {
    return new WebAssembly.Module(decode(WASM_BASE64));
  } catch {
    return null;
  }
}

function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): WasmEngine {
  const instance = new WebAssembly.Instance(module, { env: { memory }, platform: { refuseSize } });
  const exports = instance.exports as unknown as WasmExports;
  const engine: WasmEngine = {
    ...exports,
    viewInts: (address, length) => new Int32Array(memory.buffer, address >>> 0, length),
    viewReals: (address, length) => new Float64Array(memory.buffer, address >>> 0, length),
    release() {
      const bytes = memory.buffer.byteLength;
      if (bytes > MOST_SPARE_BYTES) return;
      exports.resetHeap();
      spare = { engine, bytes };
    },
  };
  return engine;
}

/** Undefined where the host has no room for it. */
function createMemory(bytes: number): WebAssembly.Memory | undefined {
  try {
    return new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE) });
  } catch {
    return undefined;
  }
}

/**
 * An instance with a memory of its own, until it is released or collected; undefined where none can be had.
 *
 * The memory starts large enough for any ordinary factor of a matrix with this many columns and entries, as pages cost
 * nothing until they are touched. Growing would detach its buffer, and once any buffer has been detached V8 adds a check
 * to every access to a typed array in the process, which slows the rest of the solver by a quarter.
 */
export function acquireWasmEngine(items: number): WasmEngine | undefined {
  const bytes = Math.min(LEAST_BYTES / 2 + BYTES_PER_ITEM * items, MOST_INITIAL_BYTES);
  const reused = spare;
  spare = undefined;
  if (reused && reused.bytes >= bytes) return reused.engine;
  if (compiled === undefined) compiled = compile();
  if (!compiled) return undefined;
  const memory = createMemory(Math.min(2 * bytes, MOST_INITIAL_BYTES)) ?? createMemory(LEAST_BYTES);
  return memory && instantiate(compiled, memory);
}
