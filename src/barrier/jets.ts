import { ONE, type Rational, rational } from "../exact/rational.js";
import type { Operations } from "./operations.js";

/** f(x + th) and its first three derivatives in t, at t = 0. */
export type Jet<T> = readonly [value: T, first: T, second: T, third: T];

/** Differentiates a formula three times along a line, in the given numbers. */
export function jetsOver<T>(base: Operations<T>): Operations<Jet<T>> {
  const { add, multiply: times } = base;
  const [minusTwo, minusOne, zero, two, three] = [-2, -1, 0, 2, 3].map((k) => base.constant(rational(k)));
  const reciprocal = base.power(ONE.neg());

  /** The chain rule for f(u), given f and its derivatives at the value of u. */
  const compose = (u: Jet<T>, f0: T, f1: T, f2: T, f3: T): Jet<T> => {
    const square = times(u[1], u[1]);
    const mixed = times(u[1], add(times(f3, square), times(three, times(f2, u[2]))));
    return [f0, times(f1, u[1]), add(times(f2, square), times(f1, u[2])), add(mixed, times(f1, u[3]))];
  };

  /** The derivative of a^exponent of the given order. */
  const derivativeOfPower = (exponent: Rational, order: number): ((a: T) => T) => {
    let falling = ONE;
    for (let k = 0; k < order; k++) falling = falling.mul(exponent.sub(k));
    if (falling.equals(0)) return () => zero;
    const [coefficient, raise] = [base.constant(falling), base.power(exponent.sub(order))];
    return (a) => times(coefficient, raise(a));
  };

  return {
    constant: (value) => [base.constant(value), zero, zero, zero],
    add: (a, b) => [add(a[0], b[0]), add(a[1], b[1]), add(a[2], b[2]), add(a[3], b[3])],
    multiply: (a, b) => [
      times(a[0], b[0]),
      add(times(a[1], b[0]), times(a[0], b[1])),
      add(add(times(a[2], b[0]), times(a[0], b[2])), times(two, times(a[1], b[1]))),
      add(add(times(a[3], b[0]), times(a[0], b[3])), times(three, add(times(a[2], b[1]), times(a[1], b[2])))),
    ],
    power(exponent) {
      const [f0, f1, f2, f3] = [0, 1, 2, 3].map((order) => derivativeOfPower(exponent, order));
      return (u) => compose(u, f0(u[0]), f1(u[0]), f2(u[0]), f3(u[0]));
    },
    ln(u) {
      const first = reciprocal(u[0]);
      const second = times(minusOne, times(first, first));
      return compose(u, base.ln(u[0]), first, second, times(minusTwo, times(first, second)));
    },
    abs(u) {
      const size = base.abs(u[0]);
      return compose(u, size, times(u[0], reciprocal(size)), zero, zero);
    },
  };
}
