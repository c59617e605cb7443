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
type WasmExports = Omit<WasmEngine, "viewInts" | "viewReals" | "release"> & {
  memory: WebAssembly.Memory;
  resetHeap(): void;
};

/** A memory never shrinks, so a larger one is left to the garbage collector rather than kept for reuse. */
const MOST_SPARE_BYTES = 128 * 2 ** 20;

/** Null once it is known that WebAssembly is absent, barred, or without SIMD. */
let compiled: WebAssembly.Module | null | undefined;
let spare: WasmEngine | undefined;

function compile(): WebAssembly.Module | null {
  const text = atob(WASM_BASE64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  try {
    return new WebAssembly.Module(bytes);
  } catch {
    return null;
  }
}

function instantiate(module: WebAssembly.Module): WasmEngine | undefined {
  let exports: WasmExports;
  try {
    exports = new WebAssembly.Instance(module, { platform: { refuseSize } }).exports as unknown as WasmExports;
  } catch {
    // There is no address space for another memory.
    return undefined;
  }
  const engine: WasmEngine = {
    ...exports,
    viewInts: (address, length) => new Int32Array(exports.memory.buffer, address >>> 0, length),
    viewReals: (address, length) => new Float64Array(exports.memory.buffer, address >>> 0, length),
    release() {
      if (exports.memory.buffer.byteLength > MOST_SPARE_BYTES) return;
      exports.resetHeap();
      spare = engine;
    },
  };
  return engine;
}

/** An instance with a memory of its own, until it is released or collected; undefined where none can be had. */
export function acquireWasmEngine(): WasmEngine | undefined {
  const reused = spare;
  spare = undefined;
  if (reused) return reused;
  if (compiled === undefined) compiled = compile();
  return compiled ? instantiate(compiled) : undefined;
}
