// Random well-shaped expressions, as text with every bracket written.
import fc from "fast-check";

export const DECLARATIONS = `dim m, n
dim l[i in 1:m]
param alpha > 0, c(n), A(n, n), P(n, n) psd
param Q[i in 1:m](n, l[i]), g[i in 1:m]
var s, t_max, y_budget, zbar, x(n), x1(n), X(n, n), z[i in 1:m](l[i]), u[i in 1:m](n)
`;

type Kind = "scalar" | "vector" | "matrix";

/** In a form, S, V and M stand for a scalar, a vector and a matrix, and K for a constant. */
const GRAMMAR: Record<Kind, { leaves: string; forms: string }> = {
  scalar: {
    leaves: "s|t_max|y_budget|zbar|alpha|1|2|0.1|1e-30|12345678901234567890|3/4|x[1]|A[1, n-1]|g[2]|z[1][2]|n",
    forms:
      "S + S|S - S - S|-S|S * S|S / S|S^K|S'|V' * V|norm(V)|norm(V, 3/2)^2|norm(V, inf)|norm(M, fro)|abs(S)|sqrt(S)|" +
      "sum(V)|trace(M)|max(V)|min(S, S)|quad_over_lin(V, S)|V[2]|M[1, 2]|norm([S; V])|when(m <= n, S)|[S]|" +
      "sum(i in 1:m, S * norm(Q[i] * z[i]))|sum(i in 1:m, j in i:n, g[i] * V[j])|sum([S, S; S, S])|norm(V[2:n])",
  },
  vector: {
    leaves: "x|x1|c|u[1]|ones(n)|zeros(n)|A[:, 1]",
    forms: "V + V|V - S|-V|S * V|V * S|M * V|V .* V|V ./ V|V / S|V^K|pos(V)|diag(M)|M[1, :]'|[S * k for k in 1:n]",
  },
  matrix: { leaves: "A|X|eye(n)|inv(P)|ones(n, n)", forms: "M + M|M + S|M'|M * M|V * V'|S * M|diag(V)|M.^K|S ./ M" },
};

const CONSTANTS = fc.constantFrom("2", "-1", "1/3", "alpha", "alpha'", "2^2", "1 - alpha");
const KINDS: Record<string, Kind> = { S: "scalar", V: "vector", M: "matrix" };

export function expressionText(kind: Kind, depth: number): fc.Arbitrary<string> {
  const leaf = fc.constantFrom(...GRAMMAR[kind].leaves.split("|"));
  if (depth === 0) return leaf;
  const composite = fc.constantFrom(...GRAMMAR[kind].forms.split("|")).chain((form) => {
    const parts = form.split(/\b([SVMK])\b/).map((part, k) => {
      if (k % 2 === 0) return fc.constant(part);
      return (part === "K" ? CONSTANTS : expressionText(KINDS[part], depth - 1)).map((text) => `(${text})`);
    });
    return fc.tuple(...parts).map((texts) => texts.join(""));
  });
  return fc.oneof(leaf, { arbitrary: composite, weight: 5 });
}

export const modelText: fc.Arbitrary<string> = fc
  .tuple(expressionText("scalar", 4), expressionText("vector", 3), expressionText("scalar", 2))
  .map(
    ([objective, vector, scalar]) =>
      `${DECLARATIONS}maximize ${objective}\nbox[p in 1:m]: g[p] <= ${vector} <= 1\n${scalar} >= s >= -1\n`,
  );
