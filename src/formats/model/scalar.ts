// A problem in numbers as a model that needs no data: one variable for each column, and one constraint for each row.
import { add, call, column, multiply, negate, number, power, symbol } from "../../algebra/build.js";
import type { Declaration, Property } from "../../algebra/declaration.js";
import type { Expr, Relation } from "../../algebra/expr.js";
import { HALF, isZero, ONE, type Rational, sign, TWO, ZERO } from "../../exact/rational.js";
import type { Constraint, Model } from "../../model/model.js";
import { ARITY, isName } from "../../model/names.js";
import type { Scalar } from "../../model/values.js";
import { exact, isInfinite, isNought, same } from "../numbers.js";
import {
  type Affine,
  type FileCone,
  type FileProblem,
  type Linear,
  merged,
  mergedSymmetric,
  type Row,
  type Symmetric,
  scaledAffine,
  variable,
} from "../problem.js";
import { legalNames } from "../writing/names.js";
import { oneSided } from "../writing/rows.js";
import { boundCount, withPlainCones } from "./plain-cones.js";

const NONNEGATIVE: Property = { kind: "lower", bound: ZERO, strict: false };
const RESERVED = /^(dim|param|var|(min|max)imi[sz]e|subject|to|in|for|when|inf|infinity|fro|psd|pd|integer|binary)$/i;

function legalise(name: string): string {
  const plain = name.replace(/[^\p{L}\p{Nd}_]|ᵀ/gu, "_");
  return isName(plain) && !RESERVED.test(plain) && !Object.hasOwn(ARITY, plain) ? plain : `x_${plain}`;
}

function signedTerm(value: Rational, ...factors: Expr[]): Expr {
  const product = multiply(number(value.abs()), ...factors);
  return sign(value) < 0 ? negate(product) : product;
}

class ScalarModel {
  private readonly names: string[];
  private readonly constraints: Constraint[] = [];

  constructor(private readonly problem: FileProblem) {
    this.names = legalNames(
      problem.columns.map(({ name }) => name),
      legalise,
    );
  }

  build(): Model {
    const { columns, rows, cones, sense, objective, hessian } = this.problem;
    const signed = columns.map(({ lower, upper }) => isNought(lower) && !isNought(upper));
    const declarations = this.names.map(
      (name, k): Declaration => ({
        role: "var",
        name,
        family: [],
        shape: [],
        ...(signed[k] && { property: NONNEGATIVE }),
      }),
    );
    const bounds = columns.map(
      ({ lower, upper }, k): Row => ({
        name: `${this.names[k]}.bound`,
        linear: variable(k),
        lower: signed[k] ? Number.NEGATIVE_INFINITY : lower,
        upper,
      }),
    );
    for (const row of [...rows, ...bounds].flatMap(oneSided)) this.addRow(row);
    for (const cone of cones) this.addCone(cone);
    const labels = legalNames(
      this.constraints.map(({ label }) => label),
      (label) => label.replace(/[#\p{C}]|>=/gu, "_"),
    );
    const constraints = this.constraints.map((constraint, k) => ({ ...constraint, label: labels[k] }));
    return {
      declarations,
      objective: { sense, expr: add([...this.products(hessian, HALF), this.affine(objective)]) },
      constraints,
    };
  }

  private sum(linear: Linear, constant: Scalar = 0): Expr {
    const { columns, values } = merged(linear);
    const terms = columns.map((index, k) => signedTerm(exact(values[k]), symbol(this.names[index])));
    return add([...terms, ...(isZero(exact(constant)) ? [] : [signedTerm(exact(constant))])]);
  }

  private readonly affine = (affine: Affine): Expr => this.sum(affine, affine.constant);

  private products(matrix: Symmetric | undefined, factor: Rational): Expr[] {
    const { i = [], j = [], values = [] } = mergedSymmetric(matrix) ?? {};
    return values.map((value, k) => {
      const [first, second, weight] = [symbol(this.names[j[k]]), symbol(this.names[i[k]]), exact(value).mul(factor)];
      return i[k] === j[k] ? signedTerm(weight, power(first, number(2))) : signedTerm(weight.mul(TWO), first, second);
    });
  }

  private constrain(label: string, left: Expr, relation: Relation, right: Expr): void {
    this.constraints.push({ label, family: [], left, relation, right });
  }

  private addRow({ name, linear, quadratic, lower, upper }: Row): void {
    const left = add([...this.products(quadratic, ONE), this.sum(linear)]);
    if (isInfinite(lower)) this.constrain(name, left, "<=", signedTerm(exact(upper)));
    else this.constrain(name, left, same(lower, upper) ? "==" : ">=", signedTerm(exact(lower)));
  }

  private isPlainlyNonnegative({ columns, values, constant }: Affine): boolean {
    const hasSigns = [constant, ...values].every((value) => sign(exact(value)) >= 0);
    return hasSigns && columns.every((index) => isNought(this.problem.columns[index].lower));
  }

  private addCone(cone: FileCone): void {
    const { name, parts } = cone;
    const bounds = parts
      .slice(0, boundCount(cone))
      .map((part, k) => this.affine(cone.kind === "rotated" && k === 0 ? scaledAffine(part, TWO) : part));
    const block = column(parts.slice(bounds.length).map(this.affine));
    if (cone.kind === "second-order") {
      this.constrain(name, call("norm", block), "<=", bounds[0]);
      return;
    }
    for (const [k, bound] of bounds.entries()) {
      if (!this.isPlainlyNonnegative(parts[k])) this.constrain(`${name}.sign${k + 1}`, bound, ">=", number(0));
    }
    if ("weights" in cone) {
      this.constrain(
        name,
        call("abs", block),
        "<=",
        multiply(...bounds.map((bound, k) => power(bound, number(cone.weights[k])))),
      );
    } else this.constrain(name, power(call("norm", block), number(2)), "<=", multiply(...bounds));
  }
}

export function scalarModel(problem: FileProblem): Model {
  return new ScalarModel(withPlainCones(problem)).build();
}
