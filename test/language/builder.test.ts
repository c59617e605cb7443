import { expect, test } from "vitest";
import { parseModel } from "../../src/language/parse.js";
import { ModelBuilder } from "../../src/model/builder.js";
import { terms } from "../../src/model/term.js";
import { bare, refusal } from "./helpers.js";

test("the builder makes the parser's model of a QCQP", () => {
  const model = new ModelBuilder();
  const [m, n] = [model.dim("m"), model.dim("n")];
  const i = terms.index("i", 1, m);
  const l = model.dim("l", { family: [i] });
  const c = model.param("c", { shape: [n] });
  const A = model.param("A", { shape: [m, n] });
  const b = model.param("b", { shape: [m] });
  const Q = model.param("Q", { family: [i], shape: [n, l(i)] });
  const x = model.variable("x", { shape: [n] });
  const square = terms.of("1/2").times(terms.norm(Q(i).T.times(x)).pow(2));
  model.minimize(c.T.times(x));
  model.subjectTo(square.minus(A.at(i, ":").times(x)).plus(b.at(i)).le(0), { label: "quad", family: [i] });
  const parsed = parseModel(`dim m, n, l[i in 1:m]
    param c(n), A(m, n), b(m), Q[i in 1:m](n, l[i])
    var x(n)
    minimize c' * x
    quad[i in 1:m]: 1/2 * norm(Q[i]' * x)^2 - A[i, :] * x + b[i] <= 0`);
  expect(bare(model.build())).toEqual(bare(parsed));
});

test("the builder has every form of the language", () => {
  const { abs, add, collect, diag, eye, factor, index, inv, max, min, norm, of, ones } = terms;
  const { pos, quadOverLin, sqrt, sum, sumOver, trace, when, zeros } = terms;
  const model = new ModelBuilder();
  const [n, r] = [model.dim("n", { property: ">= 2" }), model.dim("r")];
  const P = model.param("P", {
    shape: [n, n],
    property: "psd",
    value: [
      [2, -0.1],
      [-0.1, 3n],
    ],
  });
  model.param("F", { shape: [n, r], value: factor(P) });
  const x = model.variable("x", { shape: [n], property: ">= 0" });
  const [i, j] = [index("i", 1, n), index("j", 1, n)];
  model
    .maximize(add([of(-2).times(norm(x, "inf")), sqrt(sum(x)).over(3), sumOver([i, j], when(i.le(j), P.at(i, j)))]))
    .subjectTo(
      of(0)
        .le(x.at({ from: 2, to: n }))
        .le(1),
    )
    .subjectTo(max(abs(x), pos(x)).ge(collect(i, min(x).times(i))))
    .subjectTo(quadOverLin([x, 1], trace(inv(P))).eq(norm(diag(x.timesEntrywise(ones(n))).minus(eye(n)), "fro")))
    .subjectTo(x.neg().le(zeros(n)), { label: "c1" });
  const parsed = parseModel(`dim n >= 2, r
    param P(n, n) psd = [2, -0.1; -0.1, 3], F(n, r) = factor(P)
    var x(n) >= 0
    maximize -2 * norm(x, inf) + sqrt(sum(x)) / 3 + sum(i in 1:n, j in 1:n, when(i <= j, P[i, j]))
    0 <= x[2:n] <= 1
    max(abs(x), pos(x)) >= [min(x) * i for i in 1:n]
    quad_over_lin([x; 1], trace(inv(P))) == norm(diag(x .* ones(n)) - eye(n), fro)
    c1: -x <= zeros(n)`);
  expect(bare(model.build())).toEqual(bare(parsed));
});

test("the builder refuses what the parser would", () => {
  const codeOf = (write: (model: ModelBuilder) => unknown): string =>
    refusal(() => {
      const model = new ModelBuilder();
      write(model);
      model.build();
    }).code;
  expect(codeOf((model) => model.minimize(model.variable("x", { shape: [2] })))).toBe("shape");
  expect(codeOf((model) => model.minimize(new ModelBuilder().variable("stranger")))).toBe("name");
  expect(codeOf((model) => model.variable("two words"))).toBe("name");
  expect(codeOf((model) => model.minimize(Number.NaN))).toBe("data");
  expect(codeOf((model) => model.minimize("one"))).toBe("syntax");
});
