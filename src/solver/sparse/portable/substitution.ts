import { backwardBlock, backwardColumns, forwardBlock, forwardColumns } from "./kernels.js";
import type { Layout } from "./layout.js";
import { type Ints, newReals, type Reals } from "./platform.js";

/** Triangular solves. They always carry two right-hand sides, since the second SIMD lane comes free. */
export class Substitution {
  private readonly layout: Layout;
  private readonly values: Reals;
  private readonly order: Ints;
  private readonly pairs: Reals;

  constructor(layout: Layout, values: Reals, order: Ints) {
    this.layout = layout;
    this.values = values;
    this.order = order;
    this.pairs = newReals(2 * layout.size);
  }

  /** Replaces two right-hand sides, which may be one array, by their solutions. */
  solve(first: Reals, second: Reals): void {
    const size = this.layout.size;
    const order = this.order;
    const pairs = this.pairs;
    for (let k = 0; k < size; k++) {
      const i = order[k];
      pairs[2 * k] = first[i];
      pairs[2 * k + 1] = second[i];
    }
    this.substitute();
    for (let k = 0; k < size; k++) {
      const i = order[k];
      first[i] = pairs[2 * k];
      second[i] = pairs[2 * k + 1];
    }
  }

  /** x ← (LDL')⁻¹x. Single columns fill the gaps between blocks of four. */
  private substitute(): void {
    const layout = this.layout;
    const values = this.values;
    const x = this.pairs;
    const blocks = layout.blocks;
    forwardColumns(layout, values, x, 0, blocks[0]);
    for (let b = 0; b < layout.blockCount; b++) {
      forwardBlock(layout, values, x, blocks[b]);
      if (blocks[b] + 4 < blocks[b + 1]) forwardColumns(layout, values, x, blocks[b] + 4, blocks[b + 1]);
    }
    for (let b = layout.blockCount - 1; b >= 0; b--) {
      if (blocks[b] + 4 < blocks[b + 1]) backwardColumns(layout, values, x, blocks[b] + 4, blocks[b + 1]);
      backwardBlock(layout, values, x, blocks[b]);
    }
    backwardColumns(layout, values, x, 0, blocks[0]);
  }
}
