import { ConeKind, type ConeList } from "../cones/list.js";
import { RowBuilder, type RowMatrix } from "../matrix.js";
import type { ConeBarrier } from "./cone-barrier.js";
import { LorentzBarrier } from "./lorentz.js";
import { OrthantBarrier } from "./orthant.js";
import { PowerBarrier } from "./power.js";

/** One term of the barrier, and the rows that it guards. */
interface Term {
  readonly barrier: ConeBarrier;
  readonly start: number;
  readonly end: number;
}

function barrierOf(cones: ConeList, cone: number): ConeBarrier {
  const kind = cones.kind[cone];
  if (kind === ConeKind.Power) return new PowerBarrier(cones.parameter[cone]);
  if (kind === ConeKind.Nonnegative) return new OrthantBarrier(cones.size(cone));
  if (kind === ConeKind.SecondOrder) return new LorentzBarrier(cones.size(cone));
  throw new Error(`a ${ConeKind[kind]} cone must be rewritten before it has a barrier`);
}

/** The sum of the barriers of a product of cones. Rows of equalities have none, and are left alone. */
export class ProductBarrier {
  readonly parameter: number = 0;
  readonly equalities: number[] = [];
  private readonly terms: Term[] = [];
  private readonly deviation: Float64Array;
  /** G, with ∇²F = G'G, as `updateFactor` left it. */
  readonly factor: RowMatrix;

  constructor(cones: ConeList) {
    let end = 0;
    for (let cone = 0; cone < cones.count; cone++) {
      const start = end;
      end += cones.size(cone);
      if (cones.kind[cone] === ConeKind.Zero) for (let row = start; row < end; row++) this.equalities.push(row);
      else this.terms.push({ barrier: barrierOf(cones, cone), start, end });
    }
    this.deviation = new Float64Array(end);
    const entries = this.terms.reduce((count, { barrier }) => count + barrier.factor.length, 0);
    const rows = new RowBuilder(entries, end, entries);
    for (const { barrier, start } of this.terms) {
      this.parameter += barrier.parameter;
      for (const columns of barrier.pattern) {
        for (const column of columns) rows.add(start + column, 0);
        rows.endRow();
      }
    }
    this.factor = rows.finish();
  }

  writeCentre(s: Float64Array): void {
    for (const { barrier, start } of this.terms) s.set(barrier.centre, start);
  }

  /**
   * Moves to s if, on every cone, s is interior and ‖z/μ + ∇F(s)‖ ≤ radius in the norm of ∇²F(s)⁻¹.
   * A radius below 1 keeps z in the dual cone, which is thus never looked at. After false, move again before any use.
   */
  moveNear(s: Float64Array, z: Float64Array, mu: number, radius: number): boolean {
    const { deviation } = this;
    return this.terms.every(({ barrier, start, end }) => {
      if (!barrier.moveTo(s.subarray(start, end))) return false;
      for (let i = start; i < end; i++) deviation[i] = z[i] / mu + barrier.gradient[i - start];
      return barrier.dualNorm(deviation.subarray(start, end)) <= radius;
    });
  }

  updateFactor(): void {
    let offset = 0;
    for (const { barrier } of this.terms) {
      this.factor.values.set(barrier.factor, offset);
      offset += barrier.factor.length;
    }
  }

  writeGradient(out: Float64Array): void {
    for (const { barrier, start } of this.terms) out.set(barrier.gradient, start);
  }

  solveHessian(v: Float64Array, out: Float64Array): void {
    for (const { barrier, start, end } of this.terms) {
      barrier.solveHessian(v.subarray(start, end), out.subarray(start, end));
    }
  }

  /** ∇³F[h, h] */
  writeThirdDerivative(h: Float64Array, out: Float64Array): void {
    for (const { barrier, start, end } of this.terms) {
      barrier.thirdDerivative(h.subarray(start, end), out.subarray(start, end));
    }
  }
}
