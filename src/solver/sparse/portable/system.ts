// The entry points, in the form that WebAssembly can export: functions of numbers and references.
import { Factor } from "./factor.js";
import { layOut } from "./layout.js";
import { fillReducingOrder } from "./ordering.js";
import { adjacency, Pattern } from "./pattern.js";
import { type Ints, type int, newReals, type Reals, type real, toReal } from "./platform.js";
import { Refinement } from "./refinement.js";
import { traceRows } from "./rows.js";
import { Substitution } from "./substitution.js";
import { findSupernodes } from "./supernodes.js";
import { postorderedTree } from "./tree.js";

/** All that one pattern's factorisations and solves need. Nothing is allocated after it is made. */
export class System {
  readonly matrix: Reals;
  readonly matrixEntries: int;
  readonly factor: Factor;
  readonly nonzeros: real;
  readonly substitution: Substitution;
  readonly refinement: Refinement;

  constructor(triangle: Pattern, signs: Ints, matrix: Reals) {
    const size = triangle.size;
    const graph = adjacency(triangle);
    const tree = postorderedTree(graph, fillReducingOrder(graph));
    const orderedSigns = newReals(size);
    let nonzeros: real = 0;
    for (let k = 0; k < size; k++) {
      orderedSigns[k] = toReal(signs[tree.order[k]]);
      nonzeros += toReal(tree.count[k] - 1);
    }
    const layout = layOut(size, findSupernodes(graph, tree), triangle.start[size]);
    traceRows(layout, triangle, tree);
    const factor = new Factor(layout, orderedSigns);
    const substitution = new Substitution(layout, factor.values, tree.order);
    this.matrix = matrix;
    this.matrixEntries = triangle.start[size];
    this.factor = factor;
    this.nonzeros = nonzeros;
    this.substitution = substitution;
    this.refinement = new Refinement(triangle, matrix, substitution);
  }
}

/** Each factorisation will read its values from `matrix`. */
export function analyse(size: int, columnStart: Ints, rowIndex: Ints, signs: Ints, matrix: Reals): System {
  return new System(new Pattern(size, columnStart, rowIndex), signs, matrix);
}

export function countNonzeros(system: System): real {
  return system.nonzeros;
}

/** Returns how many pivots were replaced, or −1 on a breakdown. */
export function factorise(system: System, shift: real, threshold: real, replacement: real): int {
  const factor = system.factor;
  factor.shift = shift;
  factor.threshold = threshold;
  factor.replacement = replacement;
  return factor.compute(system.matrix, system.matrixEntries) ? factor.replaced : -1;
}

export function solve(system: System, first: Reals, second: Reals): void {
  system.substitution.solve(first, second);
}

export function solveRefined(
  system: System,
  x: Reals,
  maxSteps: int,
  absolute: real,
  relative: real,
  gain: real,
): real {
  return system.refinement.solve(x, maxSteps, absolute, relative, gain);
}
