// Polynomials and rational functions in one variable, with exact signs on an interval.
import { formatRational, isOne, isZero, ONE, type Rational, sign, ZERO } from "./rational.js";

/** Coefficients, the constant first. The last is not zero, so the zero polynomial is empty. */
export type Polynomial = readonly Rational[];

export function polynomial(coefficients: readonly Rational[]): Polynomial {
  return coefficients.slice(0, coefficients.findLastIndex((value) => !isZero(value)) + 1);
}

function plus(p: Polynomial, q: Polynomial): Polynomial {
  const [long, short] = p.length >= q.length ? [p, q] : [q, p];
  return polynomial(long.map((value, k) => (k < short.length ? value.add(short[k]) : value)));
}

function times(p: Polynomial, q: Polynomial): Polynomial {
  if (p.length === 0 || q.length === 0) return [];
  const product = new Array<Rational>(p.length + q.length - 1).fill(ZERO);
  for (const [i, a] of p.entries()) for (const [j, b] of q.entries()) product[i + j] = product[i + j].add(a.mul(b));
  return product;
}

function divide(p: Polynomial, q: Polynomial): { quotient: Polynomial; remainder: Polynomial } {
  const rest = [...p];
  const quotient = new Array<Rational>(Math.max(0, p.length - q.length + 1));
  for (let k = quotient.length - 1; k >= 0; k--) {
    quotient[k] = rest[k + q.length - 1].div(q[q.length - 1]);
    for (const [j, value] of q.entries()) rest[k + j] = rest[k + j].sub(quotient[k].mul(value));
  }
  return { quotient, remainder: polynomial(rest) };
}

/** Scaled by a positive number so that the leading coefficient is ±1. */
const normalized = (p: Polynomial): Polynomial => p.map((value) => value.div(p[p.length - 1].abs()));

/** Euclid's sequence with each remainder negated. It ends in a greatest common divisor. */
function remainderSequence(p: Polynomial, q: Polynomial): Polynomial[] {
  const sequence = [p];
  for (let next = q; next.length > 0; ) {
    const { remainder } = divide(sequence[sequence.length - 1], next);
    sequence.push(next);
    next = normalized(remainder).map((value) => value.neg());
  }
  return sequence;
}

function polynomialAt(p: Polynomial, x: Rational): Rational {
  return p.reduceRight((sum, value) => sum.mul(x).add(value), ZERO);
}

/** The polynomial of least degree through the points, by Newton's scheme. */
export function interpolate(xs: readonly Rational[], ys: readonly Rational[]): Polynomial {
  let result: Polynomial = [];
  let vanishing: Polynomial = [ONE];
  xs.forEach((x, k) => {
    const weight = ys[k].sub(polynomialAt(result, x)).div(polynomialAt(vanishing, x));
    result = plus(result, times(vanishing, polynomial([weight])));
    vanishing = times(vanishing, [x.neg(), ONE]);
  });
  return result;
}

function withoutRoot(p: Polynomial, root: Rational): Polynomial {
  let rest = p;
  while (isZero(polynomialAt(rest, root))) rest = divide(rest, [root.neg(), ONE]).quotient;
  return rest;
}

/** The sign on the open interval, which has no upper end without `below`; undefined if there is a root in it. */
export function signBetween(p: Polynomial, above: Rational, below?: Rational): -1 | 0 | 1 | undefined {
  if (p.length <= 1) return sign(p[0] ?? ZERO);
  const inner = withoutRoot(below ? withoutRoot(p, below) : p, above);
  // Sturm: the number of distinct roots is the fall in the number of sign changes from one end to the other.
  const sequence = remainderSequence(
    inner,
    inner.slice(1).map((value, k) => value.mul(k + 1)),
  );
  const changes = (x?: Rational): number =>
    sequence
      .map((q) => sign(x ? polynomialAt(q, x) : q[q.length - 1]))
      .filter((side) => side !== 0)
      .filter((side, k, sides) => k > 0 && side !== sides[k - 1]).length;
  if (changes(above) !== changes(below)) return undefined;
  return sign(polynomialAt(p, below ? above.add(below).div(2) : above.add(1)));
}

function formatPolynomial(p: Polynomial, name: string): string {
  const terms = p.flatMap((value, k) => {
    if (isZero(value)) return [];
    const power = k === 0 ? [] : [k === 1 ? name : `${name}^${k}`];
    const factor = k > 0 && isOne(value.abs()) ? [] : [formatRational(value.abs())];
    return `${sign(value) < 0 ? "-" : "+"} ${[...factor, ...power].join(" * ")}`;
  });
  return terms.reverse().join(" ").replace(/^\+ /, "").replace(/^- /, "-") || "0";
}

/** A quotient of polynomials in lowest terms, whose denominator has the leading coefficient 1. */
export class RationalFunction {
  private constructor(
    readonly top: Polynomial,
    readonly bottom: Polynomial,
  ) {}

  static of(top: Polynomial, bottom: Polynomial = [ONE]): RationalFunction {
    if (bottom.length === 1 && isOne(bottom[0])) return new RationalFunction(top, bottom);
    const common = remainderSequence(top, bottom).at(-1) as Polynomial;
    const divisor = times(common, [bottom[bottom.length - 1].div(common[common.length - 1])]);
    return new RationalFunction(divide(top, divisor).quotient, divide(bottom, divisor).quotient);
  }

  add(other: RationalFunction): RationalFunction {
    const top = plus(times(this.top, other.bottom), times(other.top, this.bottom));
    return RationalFunction.of(top, times(this.bottom, other.bottom));
  }

  sub(other: RationalFunction): RationalFunction {
    return this.add(other.neg());
  }

  mul(other: RationalFunction): RationalFunction {
    return RationalFunction.of(times(this.top, other.top), times(this.bottom, other.bottom));
  }

  div(other: RationalFunction): RationalFunction {
    return RationalFunction.of(times(this.top, other.bottom), times(this.bottom, other.top));
  }

  neg(): RationalFunction {
    return new RationalFunction(times(this.top, [ONE.neg()]), this.bottom);
  }

  at(x: Rational): Rational {
    return polynomialAt(this.top, x).div(polynomialAt(this.bottom, x));
  }

  /** In the model language, such as "2 * alpha^2 - 1" or "1 / (alpha + 1)". */
  format(name: string): string {
    const top = formatPolynomial(this.top, name);
    if (this.bottom.length === 1) return top;
    const grouped = (text: string): string => (/[ /]/.test(text) ? `(${text})` : text);
    return `${grouped(top)} / ${grouped(formatPolynomial(this.bottom, name))}`;
  }
}
