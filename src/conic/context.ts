// What every step of lowering shares: the numbers, the signs that are known, and the cones built so far.
import type { Arithmetic } from "../exact/arithmetic.js";
import type { QuadraticForm } from "../exact/elimination.js";
import type { Decomposition } from "../exact/psd.js";
import { checkedSemidefinite, decomposeMatrix, type Field } from "../model/data/definite.js";
import type { Matrix } from "../model/matrix.js";
import { type Atom, type Term, Terms } from "../model/symbolic/terms.js";
import { type Block, Rows } from "./rows.js";

export class Context<T> {
  readonly arithmetic: Arithmetic<T>;
  readonly terms: Terms<T>;
  readonly rows = new Rows<T>();
  /** Restricted atoms whose domain some cone already enforces. */
  readonly enforced = new Set<Atom<T>>();
  /** Blocks v = 0 that stand for ‖v‖² ≤ 0. The constraint as written has a multiplier only if theirs vanishes. */
  readonly pinched: Block[] = [];
  /** Set when rounding may have decided whether a quadratic is convex, or the tolerance did. */
  doubt: "none" | "rounding" | "tolerance" = "none";
  private readonly nonnegativeProducts = new Map<Atom<T>, boolean>();
  private readonly nonpositiveProducts = new Map<Atom<T>, boolean>();

  constructor(
    readonly field: Field<T>,
    public columns: number,
    readonly nameOf: (column: number) => string,
    private readonly isImplied: (affine: Term<T>) => boolean,
  ) {
    this.arithmetic = field.arithmetic;
    this.terms = new Terms(field.arithmetic);
  }

  get isExact(): boolean {
    return this.arithmetic.rounding === 0;
  }

  newVariable(): Term<T> {
    return this.terms.variable(this.columns++);
  }

  private note(result: Decomposition<T>): Decomposition<T> {
    if (result.psd && result.perturbed) this.doubt = "tolerance";
    else if (result.psd && result.doubtful && this.doubt === "none") this.doubt = "rounding";
    return result;
  }

  decompose(form: QuadraticForm<T>): Decomposition<T> {
    return this.note(this.field.decompose(form));
  }

  decomposeMatrix(matrix: Matrix<T>): Decomposition<T> {
    const result = decomposeMatrix(this.field, matrix);
    return checkedSemidefinite.has(matrix) ? result : this.note(result);
  }

  isNonnegative(term: Term<T>): boolean {
    const atomsAre = term.atoms.every(({ weight, atom }) => this.hasSign(atom, this.arithmetic.sign(weight)));
    return atomsAre && this.isImplied(term.withAtoms());
  }

  isNonpositive(term: Term<T>): boolean {
    return this.isNonnegative(this.terms.negate(term));
  }

  /** Whether side · atom is certainly nonnegative. */
  private hasSign(atom: Atom<T>, side: number): boolean {
    const has = (term: Term<T>, own: number): boolean =>
      own > 0 ? this.isNonnegative(term) : this.isNonpositive(term);
    switch (atom.kind) {
      case "max":
        return side > 0 ? atom.entries.some((entry) => has(entry, 1)) : atom.entries.every((entry) => has(entry, -1));
      case "product":
        return this.remember(atom, side, () =>
          [1, -1].some((own) => has(atom.left, own) && has(atom.right, own * side)),
        );
      case "power":
        return atom.exponent.d === 1n && atom.exponent.n % 2n === 1n ? has(atom.base, side) : side > 0;
      case "form":
        return side > 0 && this.decomposeMatrix(atom.matrix).psd;
      default:
        return side > 0;
    }
  }

  /** A product asks both signs of each factor, which would double the work at each level of a long one. */
  private remember(atom: Atom<T>, side: number, decide: () => boolean): boolean {
    const known = side > 0 ? this.nonnegativeProducts : this.nonpositiveProducts;
    const result = known.get(atom) ?? decide();
    known.set(atom, result);
    return result;
  }

  /** The value of an affine term. */
  valueAt({ constant, columns, coefficients }: Term<T>, x: ArrayLike<number>): number {
    const { toNumber } = this.arithmetic;
    return columns.reduce((total, column, k) => total + toNumber(coefficients[k]) * x[column], toNumber(constant));
  }
}
