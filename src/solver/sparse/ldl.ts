import { acquireWasmEngine, type Engine, typescriptEngine } from "./engine.js";

/** The upper triangle of a symmetric matrix by columns. Every diagonal entry is present; rows come in any order. */
export interface SymmetricPattern {
  readonly size: number;
  readonly columnStart: Int32Array;
  readonly rowIndex: Int32Array;
}

export interface Pivoting {
  /** A pivot d with sign·d below this is replaced. */
  readonly threshold: number;
  /** A replaced pivot becomes sign·replacement. */
  readonly replacement: number;
  /** Static regularisation: K + diag(sign·shift) is factorised, while refinement still aims at K. The default is 0. */
  readonly shift?: number | Float64Array;
}

export interface Refinement {
  /** The most corrections after the first solve. */
  readonly maxSteps: number;
  /** Stop once ‖b − Kx‖∞ ≤ absolute + relative·‖b‖∞. */
  readonly absolute: number;
  readonly relative: number;
  /** Stop once a correction divides the residual by less than this. One that does not lessen it is undone. */
  readonly minimumGain: number;
}

/** P(K + shift)P' = LDL' for a quasi-definite K with a fixed pattern. In every solve, `out` may be `rhs`. */
export interface Ldl {
  /** The entries of L below the diagonal. */
  readonly nonzeros: number;
  /** `values` follow the pattern. Returns how many pivots were replaced, or −1 if one is not finite. */
  factor(values: Float64Array, pivoting: Pivoting): number;
  solve(rhs: Float64Array, out: Float64Array): void;
  /** Solves with iterative refinement against the `values` last factorised. Returns ‖b − Kx‖∞, which may be NaN. */
  solveRefined(rhs: Float64Array, out: Float64Array, refinement: Refinement): number;
  /** Two refined solves for the price of one, each in a SIMD lane. Returns the larger residual. */
  solveRefinedPair(
    firstRhs: Float64Array,
    secondRhs: Float64Array,
    firstOut: Float64Array,
    secondOut: Float64Array,
    refinement: Refinement,
  ): number;
  /** Hands the memory to the next factorisation, which makes its set-up cheaper. Optional; no call may follow it. */
  release(): void;
}

export interface LdlOptions {
  readonly kernel?: "wasm" | "typescript";
}

/** Copies the caller's arrays to and from an engine's own. */
class EngineLdl<I, R, S> implements Ldl {
  readonly nonzeros: number;
  #engine: Engine<I, R, S> | undefined;
  readonly #system: S;
  readonly #values: R;
  readonly #shifts: R;
  readonly #views: Record<"values" | "shifts" | "first" | "second", Float64Array>;

  constructor(engine: Engine<I, R, S>, { size, columnStart, rowIndex }: SymmetricPattern, signs: Int8Array) {
    const entries = columnStart[size];
    const copy = (source: Int32Array | Int8Array, length: number): I => {
      const array = engine.newInts(length);
      engine.viewInts(array, length).set(source.subarray(0, length));
      return array;
    };
    const [first, second] = [engine.newReals(size), engine.newReals(size)];
    this.#engine = engine;
    this.#values = engine.newReals(entries);
    this.#shifts = engine.newReals(size);
    const [starts, rows] = [copy(columnStart, size + 1), copy(rowIndex, entries)];
    this.#system = engine.analyse(size, starts, rows, copy(signs, size), first, second);
    this.nonzeros = engine.countNonzeros(this.#system);
    this.#views = {
      values: engine.viewReals(this.#values, entries),
      shifts: engine.viewReals(this.#shifts, size),
      first: engine.viewReals(first, size),
      second: engine.viewReals(second, size),
    };
  }

  #liveEngine(): Engine<I, R, S> {
    if (!this.#engine) throw new Error("this factorisation has been released");
    return this.#engine;
  }

  factor(values: Float64Array, { threshold, replacement, shift = 0 }: Pivoting): number {
    const engine = this.#liveEngine();
    this.#views.values.set(values);
    if (typeof shift === "number") this.#views.shifts.fill(shift);
    else this.#views.shifts.set(shift);
    return engine.factorise(this.#system, this.#values, this.#shifts, threshold, replacement);
  }

  solve(rhs: Float64Array, out: Float64Array): void {
    const engine = this.#liveEngine();
    this.#views.first.set(rhs);
    engine.solve(this.#system);
    out.set(this.#views.first);
  }

  solveRefined(rhs: Float64Array, out: Float64Array, refinement: Refinement): number {
    const residual = this.#refine(rhs, undefined, refinement);
    out.set(this.#views.first);
    return residual;
  }

  solveRefinedPair(
    firstRhs: Float64Array,
    secondRhs: Float64Array,
    firstOut: Float64Array,
    secondOut: Float64Array,
    refinement: Refinement,
  ): number {
    const residual = this.#refine(firstRhs, secondRhs, refinement);
    firstOut.set(this.#views.first);
    secondOut.set(this.#views.second);
    return residual;
  }

  #refine(first: Float64Array, second: Float64Array | undefined, refinement: Refinement): number {
    const engine = this.#liveEngine();
    const { maxSteps, absolute, relative, minimumGain } = refinement;
    this.#views.first.set(first);
    if (second) this.#views.second.set(second);
    return engine.solveRefined(this.#system, second !== undefined, maxSteps, absolute, relative, minimumGain);
  }

  release(): void {
    this.#engine?.release();
    this.#engine = undefined;
  }
}

/**
 * Orders and analyses a pattern, ready for any number of factorisations. `signs` are those expected of the pivots, ±1.
 * Throws the error `limit` if the factor would not fit in memory.
 */
export function createLdl(pattern: SymmetricPattern, signs: Int8Array, options: LdlOptions = {}): Ldl {
  const wasm = options.kernel === "typescript" ? undefined : acquireWasmEngine();
  return wasm ? new EngineLdl(wasm, pattern, signs) : new EngineLdl(typescriptEngine, pattern, signs);
}
