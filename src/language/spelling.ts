// Choices of spelling that `.cone` text and LaTeX share.
import type { Scope } from "../algebra/declaration.js";
import type { Expr } from "../algebra/expr.js";
import { SCALAR, type Shape, shapeOf } from "../algebra/shape.js";
import { exprKey } from "../algebra/walk.js";
import { ConesmithError } from "../exact/errors.js";
import { LIMITS } from "../exact/limits.js";
import { bitLength, formatRational, type Rational, sign } from "../exact/rational.js";
import type { Constraint } from "../model/model.js";

const MOST_LEADING_ZEROS = 3;
const MOST_TRAILING_ZEROS = 6;

/** digits × 10^exponent, for digits with no zero at the end. */
function decimalText(digits: string, exponent: number): string {
  const point = digits.length + exponent;
  const isPlain = exponent <= MOST_TRAILING_ZEROS && point >= -MOST_LEADING_ZEROS;
  if (!isPlain && Math.abs(point - 1) <= LIMITS.exponent) {
    return `${digits[0]}${digits.length > 1 ? "." : ""}${digits.slice(1)}e${point - 1}`;
  }
  if (exponent >= 0) return digits + "0".repeat(exponent);
  return point > 0 ? `${digits.slice(0, point)}.${digits.slice(point)}` : `0.${"0".repeat(-point)}${digits}`;
}

/** A nonnegative number, exactly: as a fraction if that is simple, such as 3/4, or no longer than the decimal. */
export function spellNumber(value: Rational): string {
  const fraction = formatRational(value);
  if (value.d === 1n && fraction.length <= MOST_TRAILING_ZEROS) return fraction;
  const places = bitLength(value.d);
  const scaled = value.n * 10n ** BigInt(places);
  if (scaled % value.d !== 0n) return fraction;
  const all = `${scaled / value.d}`;
  let length = all.length;
  while (all[length - 1] === "0") length--;
  const decimal = decimalText(all.slice(0, length), all.length - length - places);
  const isSimple = value.d !== 10n && value.d <= 20n;
  return value.d === 1n || (!isSimple && decimal.length < fraction.length) ? decimal : fraction;
}

/** A formula in a report may use symbols that its scope lacks. What then has no shape is spelt as a scalar. */
export function shapeForDisplay(expr: Expr, scope?: Scope): Shape {
  try {
    return scope ? shapeOf(expr, scope) : SCALAR;
  } catch (error) {
    if (error instanceof ConesmithError) return SCALAR;
    throw error;
  }
}

/** Moves the sign of a negative number out of the product that it leads, to where the parser puts it. */
export function withSignOutside(expr: Expr): Expr {
  if (expr.kind === "number" && sign(expr.value) < 0) {
    return { kind: "negate", operand: { kind: "number", value: expr.value.neg() } };
  }
  if (expr.kind !== "multiply" && expr.kind !== "divide" && expr.kind !== "hadamard") return expr;
  const left = withSignOutside(expr.left);
  if (left === expr.left || left.kind !== "negate") return expr;
  return { kind: "negate", operand: { ...expr, left: left.operand } };
}

/** A constraint, or the two halves of `a <= x <= b`: then it is the first half with the last side as `third`. */
export interface Chain extends Constraint {
  readonly third?: Expr;
}

function joinHalves(first: Constraint, second: Constraint | undefined): Chain | undefined {
  const [start, finish] = first.relation === "<=" ? [".lower", ".upper"] : [".upper", ".lower"];
  const label = first.label.slice(0, -start.length);
  if (!label || !first.label.endsWith(start) || second?.label !== label + finish) return undefined;
  if (first.relation === "==" || first.relation !== second.relation) return undefined;
  const key = ({ family, unlabelled }: Constraint, middle: Expr): string =>
    [!unlabelled, exprKey(middle), family.map(({ name, from, to }) => [name, exprKey(from), exprKey(to)])].join();
  return key(first, first.right) === key(second, second.left) ? { ...first, label, third: second.right } : undefined;
}

export function chainsOf(constraints: readonly Constraint[]): Chain[] {
  const chains: Chain[] = [];
  for (let k = 0; k < constraints.length; k++) {
    const joined = joinHalves(constraints[k], constraints[k + 1]);
    chains.push(joined ?? constraints[k]);
    if (joined) k++;
  }
  return chains;
}
