import type { ConeBlock, ConicProgram, CscMatrix } from "../../conic/program.js";
import { ConeKind } from "../cones/list.js";
import * as entry from "../entry.js";
import type { RowMatrix } from "../matrix.js";
import type { Problem } from "../problem.js";
import { acquireWasmEngine, typescriptEngine } from "../sparse/engine.js";
import type { SolverOptions } from "../types.js";

type Memory = Pick<typeof typescriptEngine, "newInts" | "newReals" | "viewInts" | "viewReals" | "release">;

/**
 * One build of entry.ts, with its memory. In the WebAssembly build every array and object is really an address,
 * so what a core returns may only be passed back to it, and arrays are read through `readReals`.
 */
export type Core = Omit<typeof entry, "Part"> & Memory;

export const typescriptCore: Core = { ...typescriptEngine, ...entry };

/** The method keeps some dozens of vectors, so a row or a column needs as much memory as this many entries. */
const ENTRIES_PER_LINE = 4;

export function acquireCore({ P, A }: ConicProgram, kernel: SolverOptions["kernel"]): Core {
  const items = A.values.length + (P?.values.length ?? 0) + ENTRIES_PER_LINE * (A.rows + A.columns);
  const wasm = kernel === "typescript" ? undefined : acquireWasmEngine(items);
  return (wasm as Core | undefined) ?? typescriptCore;
}

const CONE_KINDS: Record<ConeBlock["kind"], ConeKind> = {
  zero: ConeKind.Zero,
  nonnegative: ConeKind.Nonnegative,
  "second-order": ConeKind.SecondOrder,
  rotated: ConeKind.Rotated,
  power: ConeKind.Power,
  "p-order": ConeKind.POrder,
};

export function writeReals(core: Core, values: ArrayLike<number>): Float64Array {
  const array = core.newReals(values.length);
  core.viewReals(array, values.length).set(values);
  return array;
}

export function readReals(core: Core, array: Float64Array): Float64Array {
  return core.viewReals(array, core.lengthOf(array)).slice();
}

function writeInts(core: Core, values: Int32Array): Int32Array {
  const array = core.newInts(values.length);
  core.viewInts(array, values.length).set(values);
  return array;
}

function writeMatrix(core: Core, { rows, columns, columnStart, rowIndex, values }: CscMatrix): RowMatrix {
  const entries = columnStart[columns];
  const indices = writeInts(core, rowIndex.subarray(0, entries));
  return core.transposedMatrix(
    rows,
    writeInts(core, columnStart),
    indices,
    writeReals(core, values.subarray(0, entries)),
  );
}

function zeroMatrix(size: number): CscMatrix {
  const columnStart = new Int32Array(size + 1);
  return { rows: size, columns: size, columnStart, rowIndex: new Int32Array(0), values: new Float64Array(0) };
}

/** Copies a program into the core's memory. */
export function loadProblem(core: Core, { P, q, constant, A, b, cones }: ConicProgram): Problem {
  const kinds = new Int32Array(cones.length);
  const sizes = new Int32Array(cones.length);
  const parameters = new Float64Array(cones.length);
  for (let c = 0; c < cones.length; c++) {
    const cone = cones[c];
    kinds[c] = CONE_KINDS[cone.kind];
    sizes[c] = cone.size;
    if (cone.kind === "power") parameters[c] = cone.alpha;
    if (cone.kind === "p-order") parameters[c] = cone.p;
  }
  return core.createProblem(
    writeMatrix(core, P ?? zeroMatrix(q.length)),
    writeReals(core, q),
    constant,
    writeMatrix(core, A),
    writeReals(core, b),
    core.coneList(writeInts(core, kinds), writeInts(core, sizes), writeReals(core, parameters)),
  );
}
