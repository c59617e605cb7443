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
  /** Static regularisation: K + shift·diag(signs) is factorised, while refinement still aims at K. The default is 0. */
  readonly shift?: number;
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

/** PKP' = LDL' for a quasi-definite K with a fixed pattern. In every solve, `out` may be `rhs`. */
export interface Ldl {
  /** The entries of L below the diagonal. */
  readonly nonzeros: number;
  /** `values` follow the pattern. Returns how many pivots were replaced, or −1 if one is not finite. */
  factor(values: Float64Array, pivoting: Pivoting): number;
  solve(rhs: Float64Array, out: Float64Array): void;
  /** Two solves for the price of one, each in a SIMD lane. */
  solvePair(firstRhs: Float64Array, secondRhs: Float64Array, firstOut: Float64Array, secondOut: Float64Array): void;
  /** Solves with iterative refinement against the `values` last factorised. Returns ‖b − Kx‖∞, which may be NaN. */
  solveRefined(rhs: Float64Array, out: Float64Array, refinement: Refinement): number;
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
  readonly #first: R;
  readonly #second: R;
  readonly #views: Record<"values" | "first" | "second", Float64Array>;

  constructor(engine: Engine<I, R, S>, { size, columnStart, rowIndex }: SymmetricPattern, signs: Int8Array) {
    const entries = columnStart[size];
    const copy = (source: Int32Array | Int8Array, length: number): I => {
      const array = engine.newInts(length);
      engine.viewInts(array, length).set(source.subarray(0, length));
      return array;
    };
    const values = engine.newReals(entries);
    this.#engine = engine;
    this.#system = engine.analyse(
      size,
      copy(columnStart, size + 1),
      copy(rowIndex, entries),
      copy(signs, size),
      values,
    );
    this.nonzeros = engine.countNonzeros(this.#system);
    this.#first = engine.newReals(size);
    this.#second = engine.newReals(size);
    this.#views = {
      values: engine.viewReals(values, entries),
      first: engine.viewReals(this.#first, size),
      second: engine.viewReals(this.#second, size),
    };
  }

  #liveEngine(): Engine<I, R, S> {
    if (!this.#engine) throw new Error("this factorisation has been released");
    return this.#engine;
  }

  factor(values: Float64Array, { threshold, replacement, shift = 0 }: Pivoting): number {
    const engine = this.#liveEngine();
    this.#views.values.set(values);
    return engine.factorise(this.#system, shift, threshold, replacement);
  }

  solve(rhs: Float64Array, out: Float64Array): void {
    const engine = this.#liveEngine();
    this.#views.first.set(rhs);
    engine.solve(this.#system, this.#first, this.#first);
    out.set(this.#views.first);
  }

  solvePair(firstRhs: Float64Array, secondRhs: Float64Array, firstOut: Float64Array, secondOut: Float64Array): void {
    const engine = this.#liveEngine();
    this.#views.first.set(firstRhs);
    this.#views.second.set(secondRhs);
    engine.solve(this.#system, this.#first, this.#second);
    firstOut.set(this.#views.first);
    secondOut.set(this.#views.second);
  }

  solveRefined(
    rhs: Float64Array,
    out: Float64Array,
    { maxSteps, absolute, relative, minimumGain }: Refinement,
  ): number {
    const engine = this.#liveEngine();
    this.#views.first.set(rhs);
    const residual = engine.solveRefined(this.#system, this.#first, maxSteps, absolute, relative, minimumGain);
    out.set(this.#views.first);
    return residual;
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
  const wasm = options.kernel === "typescript" ? undefined : acquireWasmEngine(pattern.size + pattern.rowIndex.length);
  return wasm ? new EngineLdl(wasm, pattern, signs) : new EngineLdl(typescriptEngine, pattern, signs);
}
