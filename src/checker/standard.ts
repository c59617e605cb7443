// Every kind of cone, written with second-order cones alone.
//
// Each cone K becomes the projection of a pointed cone L, the extra variables being zero where the rows of K are, and
// the strictly feasible points of L project onto the interior of K. Then the dual cone of K is the slice of that of L
// where the extra entries vanish, interior to interior. So points, rays and strictly feasible points of both the
// primal and the dual correspond, with the same values, and every answer is the same for the two problems.
import { ConesmithError } from "../exact/errors.js";
import { HALF, type Rational } from "../exact/rational.js";
import type { Problem, ProblemCone } from "./certificate.js";
import type { Field, Scalar } from "./field.js";
import { type Cone, combine, type Row, type System, variableRow } from "./system.js";

const MAX_DENOMINATOR = 2n ** 64n;
const MAX_CONES = 500_000;

class Builder<T extends Scalar<T>> {
  readonly equations: Row<T>[] = [];
  readonly cones: Cone<T>[] = [];

  constructor(
    private readonly field: Field<T>,
    public size: number,
  ) {}

  add(cone: ProblemCone<T>): void {
    const { label, rows } = cone;
    switch (cone.kind) {
      case "zero":
        for (const row of rows) this.equations.push(row);
        break;
      case "nonnegative":
        rows.forEach((row, k) => {
          this.cones.push({ label: rows.length > 1 ? `${label}[${k + 1}]` : label, rows: [row] });
        });
        break;
      case "second-order":
        this.cones.push({ label, rows });
        break;
      case "rotated":
        this.rotated(label, rows);
        break;
      case "power":
        this.power(label, cone.alpha, rows);
        break;
      case "p-order":
        this.pOrder(label, cone.p, rows);
    }
  }

  private fresh(): Row<T> {
    if (this.cones.length > MAX_CONES) throw tooLarge(`they make more than ${MAX_CONES} second-order cones`);
    return variableRow(this.field, this.size++);
  }

  /** 2uv ≥ ‖w‖² with u, v ≥ 0 is u + v/2 ≥ ‖(u − v/2, w)‖. */
  private rotated(label: string, [u, v, ...w]: readonly Row<T>[]): void {
    const { field } = this;
    const half = field.of(HALF);
    const ends = [half, half.neg()].map((weight) => combine(field, [field.one, weight], [u, v]));
    this.cones.push({ label, rows: [...ends, ...w] });
  }

  /**
   * |z| ≤ x^(a/n) y^(1 − a/n) holds if and only if some t ≥ |z| has t^N ≤ x^a y^(n−a) t^(N−n), for a power of two
   * N ≥ n. Two of the three exponents are odd, say those of u and v, with i ≥ j. A new w with w² ≤ uv turns u^i v^j
   * into u^(i−j) w^(2j); then all exponents are even, and are halved. At N = 2 the last w is t itself.
   */
  private power(label: string, alpha: Rational, [x, y, z]: readonly Row<T>[]): void {
    if (alpha.d > MAX_DENOMINATOR) throw tooLarge(`an exponent of ${label} has a denominator above 2^64`);
    const t = this.fresh();
    this.cones.push({ label, rows: [t, z] });
    let total = 2n;
    while (total < alpha.d) total *= 2n;
    let factors = [
      { row: x, exponent: alpha.n },
      { row: y, exponent: alpha.d - alpha.n },
      { row: t, exponent: total - alpha.d },
    ];
    for (; total > 1n; total /= 2n) {
      const [u, v] = factors.filter((f) => f.exponent % 2n === 1n).sort((f, g) => Number(g.exponent - f.exponent));
      const w = total === 2n ? t : this.fresh();
      this.rotated(label, [combine(this.field, [this.field.of(HALF)], [u.row]), v.row, w]);
      factors = [
        ...factors.filter((f) => f !== u && f !== v).map((f) => ({ row: f.row, exponent: f.exponent / 2n })),
        { row: u.row, exponent: (u.exponent - v.exponent) / 2n },
        { row: w, exponent: v.exponent },
      ];
    }
  }

  /** ‖z‖ₚ ≤ t holds if and only if some r has Σ rᵢ ≤ t and |zᵢ| ≤ rᵢ^(1/p) t^(1 − 1/p). */
  private pOrder(label: string, p: Rational, [t, ...z]: readonly Row<T>[]): void {
    const { one } = this.field;
    const shares = z.map(() => this.fresh());
    this.cones.push({ label, rows: [combine(this.field, [one, ...z.map(() => one.neg())], [t, ...shares])] });
    z.forEach((row, k) => {
      this.power(label, p.inverse(), [shares[k], t, row]);
    });
  }
}

function tooLarge(cause: string): ConesmithError {
  return new ConesmithError("limit", `the power cones are past the limit: ${cause}`, {
    remedy: "Use exponents with shorter fractions, or a smaller problem.",
  });
}

/** The problem as a minimisation. Its variables come first, and then those that the power cones need. */
export function standardForm<T extends Scalar<T>>(field: Field<T>, problem: Problem<T>): System<T> {
  const builder = new Builder(field, problem.variables.length);
  for (const cone of problem.cones) builder.add(cone);
  const objective = combine(field, [problem.sense === "minimize" ? field.one : field.one.neg()], [problem.objective]);
  return { field, size: builder.size, objective, equations: builder.equations, cones: builder.cones };
}
