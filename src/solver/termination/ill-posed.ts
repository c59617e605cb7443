import type { Point } from "../problem.js";
import { maxNorm } from "../vectors.js";

interface Sample {
  readonly error: number;
  readonly primalSize: number;
  readonly dualSize: number;
}

/** Iterates diverge if they grow by this factor while the error falls by `WINDOW`. */
const GROWTH = 5;
const WINDOW = 1000;

/** The sizes of the iterates, from which signs of ill-posedness are read. */
export class SizeHistory {
  private readonly samples: Sample[] = [];

  record({ x, z, tau }: Point, error: number): void {
    this.samples.push({ error, primalSize: maxNorm(x) / tau, dualSize: maxNorm(z) / tau });
  }

  /** `last` is the final iterate; `settled` says whether it gave a solution. */
  signs(last: Point, settled: boolean): string[] {
    const { samples } = this;
    const best = samples.reduce((a, b) => (b.error < a.error ? b : a));
    const earlier = samples.slice(0, samples.indexOf(best)).findLast(({ error }) => error >= WINDOW * best.error);
    const [from, to] = settled || best.error < 1 / WINDOW ? [earlier, best] : [samples[0], samples[samples.length - 1]];
    const diverges = (size: "primalSize" | "dualSize") => from && to[size] > Math.max(100, GROWTH * from[size]);
    const signs: string[] = [];
    if (diverges("primalSize")) signs.push("the primal iterates diverge");
    if (diverges("dualSize")) signs.push("the multipliers diverge");
    const size = Math.max(maxNorm(last.x), maxNorm(last.z));
    if (!settled && Math.max(last.tau, last.kappa) < 1e-4 * size) signs.push("neither a solution nor a ray emerges");
    return signs;
  }
}
