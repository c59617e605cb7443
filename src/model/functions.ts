// The functions of the language, in terms of an algebra of entries.
import type { Expr, ExprOf, FunctionName } from "../algebra/expr.js";
import { ConesmithError, type Span } from "../exact/errors.js";
import { formatRational, HALF, isInteger, isOne, ONE, type Rational, sign, TWO } from "../exact/rational.js";
import type { Algebra, NormOrder } from "./algebra.js";
import type { Compiled, Interpreter } from "./interpret.js";
import { diagonal, filled, type Matrix, mapStored, scalar, zeros } from "./matrix.js";
import { entrywise } from "./operations.js";
import type { Index } from "./sizes.js";

type Apply = <E>(algebra: Algebra<E>, args: Matrix<E>[], span?: Span) => Matrix<E>;

function largest<E>(algebra: Algebra<E>, args: Matrix<E>[], span?: Span): Matrix<E> {
  if (args.length > 1) return entrywise(args, algebra.zero, (entries) => algebra.max(entries, span), span);
  const [{ keys, values }] = args;
  if (keys || values.length > 0) return scalar(algebra.max(keys ? [...values, algebra.zero] : values, span));
  throw new ConesmithError("domain", "max and min need at least one entry, and this vector is empty", {
    span,
    remedy: "Check the sizes of the data.",
  });
}

const negated = <E>(algebra: Algebra<E>, value: Matrix<E>): Matrix<E> => mapStored(value, (x) => algebra.negate(x));

const OF_VALUES: Record<Exclude<FunctionName, "norm" | "frobenius" | "ones" | "zeros" | "eye" | "factor">, Apply> = {
  quad_over_lin: (algebra, [v, t], span) => scalar(algebra.quadOverLin(v.values, t.values[0] ?? algebra.zero, span)),
  abs: (algebra, [v], span) => mapStored(v, (entry) => algebra.norm([entry], TWO, span)),
  pos: (algebra, [v], span) => mapStored(v, (entry) => algebra.max([entry, algebra.zero], span)),
  sqrt: (algebra, [v], span) => mapStored(v, (entry) => algebra.power(entry, HALF, span)),
  max: largest,
  min(algebra, args, span) {
    const flipped = args.map((arg) => negated(algebra, arg));
    return negated(algebra, largest(algebra, flipped, span));
  },
  sum: (algebra, [v]) => scalar(algebra.sum(v.values)),
  trace: (algebra, [v]) => scalar(algebra.sum(diagonal(v).values)),
  diag: (_, [v]) => diagonal(v),
  inv: (algebra, [v], span) => algebra.inverse(v, span),
};

export function compileOrder<E>(
  interpreter: Interpreter<E>,
  p: Expr | undefined,
  indices: readonly Index[],
): () => NormOrder {
  if (!p) return () => TWO;
  if (p.kind === "infinity") return () => "inf";
  const exponent = interpreter.environment.compileExponent(p, indices);
  return () => {
    const order = exponent();
    if (order.compare(ONE) >= 0) return order;
    throw new ConesmithError("domain", `p is ${formatRational(order)}, and a p-norm is convex only for p >= 1`, {
      span: p.span,
      remedy: "Use a p of at least 1, or inf.",
    });
  };
}

export function compileCall<E>(
  interpreter: Interpreter<E>,
  expr: ExprOf<"call">,
  indices: readonly Index[],
): Compiled<E> {
  const { algebra, environment } = interpreter;
  const { name, args, span } = expr;
  const shape = (): [number, number] => environment.sizes.shape({ shape: args }, indices);
  if (name === "ones") return () => filled(...shape(), algebra.one, span);
  if (name === "zeros") return () => zeros(...shape());
  if (name === "eye") return () => diagonal(filled(...shape(), algebra.one, span));
  if (name === "factor") {
    throw new ConesmithError("unsupported", "factor(P) can only be the whole value of a parameter", { span });
  }
  if (name === "norm" || name === "frobenius") {
    const [vector, order] = [interpreter.compile(args[0], indices), compileOrder(interpreter, args[1], indices)];
    return () => scalar(algebra.norm(vector().values, order(), span));
  }
  const values = args.map((arg) => interpreter.compile(arg, indices));
  return () =>
    OF_VALUES[name](
      algebra,
      values.map((value) => value()),
      span,
    );
}

/** ‖v‖ₚᵖ is Σ|vᵢ|ᵖ, and an even power of ‖v‖ is a polynomial. Neither takes a root, so both stay exact. */
export function compileNormPower<E>(
  interpreter: Interpreter<E>,
  { base, span }: ExprOf<"power">,
  exponent: () => Rational,
  indices: readonly Index[],
): Compiled<E> | undefined {
  if (base.kind !== "call" || (base.name !== "norm" && base.name !== "frobenius")) return undefined;
  const { algebra } = interpreter;
  const [vector, order] = [
    interpreter.compile(base.args[0], indices),
    compileOrder(interpreter, base.args[1], indices),
  ];
  const raise = (value: E, k: Rational): E => (isOne(k) ? value : algebra.power(value, k, span));
  return () => {
    const [entries, p, k] = [vector().values, order(), exponent()];
    if (p !== "inf" && p.equals(TWO) && sign(k) > 0 && isInteger(k.div(TWO))) {
      return scalar(raise(algebra.sumSquares(entries, span), k.div(TWO)));
    }
    if (p === "inf" || !p.equals(k)) return scalar(raise(algebra.norm(entries, p, base.span), k));
    return scalar(algebra.sum(entries.map((entry) => raise(algebra.norm([entry], TWO, base.span), k))));
  };
}
