// The entry points, in the form that WebAssembly can export: functions of numbers and references.
import { invert } from "./arrays.js";
import { Factor } from "./factor.js";
import { layOut } from "./layout.js";
import { fillReducingOrder } from "./ordering.js";
import { adjacency, Pattern, permuteTriangle } from "./pattern.js";
import { type Ints, type int, newInts, newReals, type Reals, type real, toReal } from "./platform.js";
import { Substitution } from "./substitution.js";
import { findSupernodes } from "./supernodes.js";
import { eliminationTree, postordered } from "./tree.js";

/** All that one pattern's factorisations and solves need. Nothing is allocated after it is made. */
class System {
  readonly order: Ints;
  /** For each entry of the permuted matrix, its place among the caller's values. */
  readonly origin: Ints;
  readonly matrix: Reals;
  readonly matrixEntries: int;
  readonly factor: Factor;
  readonly substitution: Substitution;
  readonly nonzeros: real;

  constructor(triangle: Pattern, signs: Ints, first: Reals, second: Reals) {
    const size = triangle.size;
    const matrixEntries = triangle.start[size];
    const graph = adjacency(triangle);
    const tree = postordered(size, eliminationTree(graph, fillReducingOrder(graph)));
    const origin = newInts(matrixEntries);
    const upper = permuteTriangle(triangle, invert(size, tree.order), origin);
    const orderedSigns = newReals(size);
    let nonzeros: real = 0;
    for (let k = 0; k < size; k++) {
      orderedSigns[k] = toReal(signs[tree.order[k]]);
      nonzeros += toReal(tree.count[k] - 1);
    }
    const factor = new Factor(layOut(upper, tree.parent, findSupernodes(graph, tree)), orderedSigns);
    const matrix = newReals(matrixEntries);
    this.order = tree.order;
    this.origin = origin;
    this.matrix = matrix;
    this.matrixEntries = matrixEntries;
    this.factor = factor;
    this.substitution = new Substitution(factor, upper, matrix, tree.order, first, second);
    this.nonzeros = nonzeros;
  }
}

/** Solves will take their right-hand sides from `first` and `second`, and leave their solutions there. */
export function analyse(
  size: int,
  columnStart: Ints,
  rowIndex: Ints,
  signs: Ints,
  first: Reals,
  second: Reals,
): System {
  return new System(new Pattern(size, columnStart, rowIndex), signs, first, second);
}

export function countNonzeros(system: System): real {
  return system.nonzeros;
}

function loadMatrix(system: System, values: Reals, shifts: Reals): void {
  const matrix = system.matrix;
  const origin = system.origin;
  for (let p = 0, count = system.matrixEntries; p < count; p++) matrix[p] = values[origin[p]];
  const factor = system.factor;
  factor.load(matrix, system.matrixEntries);
  const diagonalAt = factor.layout.diagonalAt;
  for (let k = 0, size = factor.layout.size; k < size; k++) {
    factor.values[diagonalAt[k]] += factor.signs[k] * shifts[system.order[k]];
  }
}

/** Returns how many pivots were replaced, or −1 on a breakdown. */
export function factorise(system: System, values: Reals, shifts: Reals, threshold: real, replacement: real): int {
  const factor = system.factor;
  factor.threshold = threshold;
  factor.replacement = replacement;
  loadMatrix(system, values, shifts);
  for (let panel = 0; panel < factor.layout.panelCount; panel++) if (!factor.eliminatePanel(panel)) return -1;
  return factor.replaced;
}

export function solve(system: System): void {
  system.substitution.solve();
}

export function solveRefined(
  system: System,
  both: boolean,
  maxSteps: int,
  absolute: real,
  relative: real,
  minimumGain: real,
): real {
  return system.substitution.solveRefined(both, maxSteps, absolute, relative, minimumGain);
}
