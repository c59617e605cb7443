// Why an expression is not accepted as convex, and what to write instead.
import type { SparseVector } from "../exact/elimination.js";
import { ConesmithError, type Span } from "../exact/errors.js";
import type { Rational } from "../exact/rational.js";
import { showDirection } from "../model/data/definite.js";

export function notConvex(cause: string, remedy: string, span?: Span): ConesmithError {
  return new ConesmithError("not-convex", cause, { span, remedy });
}

export function needsConcave(what: string, span?: Span): ConesmithError {
  return notConvex(
    `${what} is convex, but only a concave function can stand here, so the problem is not convex as written`,
    "A convex function can be minimised or bounded from above, with a weight that is not negative. Check the direction and the signs.",
    span,
  );
}

export function needsConvex(what: string, span?: Span): ConesmithError {
  return notConvex(
    `${what} is concave, but only a convex function can stand here, so the problem is not convex as written`,
    "A concave function can be maximised or bounded from below, with a weight that is not negative. Check the direction and the signs.",
    span,
  );
}

export function unknownSign(what: string, span?: Span): ConesmithError {
  return notConvex(
    `${what} is convex or concave only where its factors keep one sign, and they are not known to be nonnegative`,
    "Declare the variables >= 0, or add a linear constraint that bounds each factor. For an even function write abs(x)^p.",
    span,
  );
}

export function indefinite<T>(
  vector: SparseVector<T>,
  nameOf: (column: number) => string,
  span: Span | undefined,
  hasProduct: boolean,
): ConesmithError {
  const { direction, text } = showDirection(vector as SparseVector<number | Rational>, nameOf);
  const cone = hasProduct
    ? "For a rotated cone write norm(v)^2 <= u * w, with u and w known to be >= 0, by declaration or by a linear constraint."
    : "For a cone write norm(v) <= t, or make t >= 0 known in norm(v)^2 <= t^2.";
  return new ConesmithError(
    "not-convex",
    `this quadratic makes the problem not convex: it curves the wrong way along ${text}`,
    {
      span,
      remedy: `Minimise or bound from above only convex quadratics, and the reverse for concave ones. ${cone}`,
      direction,
    },
  );
}
