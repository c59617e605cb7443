// Facts for every value of one parameter, from certificates that are functions of it.
import { number, subtract } from "../../algebra/build.js";
import type { Expr } from "../../algebra/expr.js";
import { normalize } from "../../algebra/normal/from-expr.js";
import { NO_AXES } from "../../algebra/normal/indices.js";
import { isNonpositive } from "../../algebra/normal/sign.js";
import type { Context, Poly } from "../../algebra/normal/types.js";
import type { Certification } from "../../certify/certify.js";
import { certifyFamily } from "../../certify/family.js";
import { formatRational } from "../../exact/rational.js";
import { parseExpression } from "../../language/parse.js";
import { printExpr } from "../../language/print.js";
import { scopeOf } from "../../model/model.js";
import { parametersOf } from "../adopt.js";
import { canonical } from "../algebra/canonical.js";
import { allOf, type Finding, nameQuantity, stateFinding } from "./facts.js";
import type { Claim, Fact, Judgement, Named, ParameterInterval, Quantity } from "./types.js";

type Value = Expr | "+inf" | "-inf";

export function describeInterval({ parameter, above, below }: ParameterInterval): string {
  const lower = formatRational(above);
  return below ? `${parameter} between ${lower} and ${formatRational(below)}` : `${parameter} > ${lower}`;
}

class CertifiedFamily {
  readonly results = new Map<Named, Certification>();
  private readonly context: Context;

  constructor(
    private readonly claim: Claim,
    private readonly interval: ParameterInterval,
  ) {
    const property = { kind: "lower", bound: interval.above, strict: true } as const;
    const declarations = parametersOf(claim.host).map((each) =>
      each.name === interval.parameter ? { ...each, property, value: undefined } : each,
    );
    this.context = { scope: scopeOf({ declarations }), facts: [] };
  }

  private certified(named: Named): Certification {
    const result = this.results.get(named) ?? certifyFamily(named.model, this.claim.data, this.interval);
    this.results.set(named, result);
    return result;
  }

  private read(text: string | null): Value | undefined {
    return text === "+inf" || text === "-inf" ? text : text ? parseExpression(text, this.context.scope) : undefined;
  }

  private difference(left: Expr, right: Expr): Poly {
    return canonical(normalize(subtract(left, right), NO_AXES, this.context), this.context);
  }

  private isAtMost(small: Value, large: Value): boolean {
    if (typeof small === "string" || typeof large === "string") return small === "-inf" || large === "+inf";
    return isNonpositive(this.difference(small, large), this.context);
  }

  private distance(a: Value, b: Value): Value | undefined {
    if (typeof a === "string" || typeof b === "string") return a === b ? number(0) : "+inf";
    return this.isAtMost(a, b) ? subtract(b, a) : this.isAtMost(b, a) ? subtract(a, b) : undefined;
  }

  private value(quantity: Quantity): Value | undefined {
    if (quantity.kind === "constant") return quantity.value;
    const { primal, gap } = this.certified(quantity.of);
    if (quantity.kind === "value") return this.read(primal.value);
    if (!quantity.to) return this.read(gap);
    const [a, b] = [primal, this.certified(quantity.to).primal].map(({ value }) => this.read(value));
    return a && b && this.distance(a, b);
  }

  /** Only `holds` is final. A sample must show where a fact fails. */
  decide(fact: Fact): Finding {
    if (fact.kind === "state") return stateFinding(fact, this.certified(fact.of).primal);
    const sides = [fact.left, fact.right];
    const values = sides.flatMap((side) => this.value(side) ?? []);
    if (values.length < 2) return { truth: "unknown", shown: [] };
    const [left, right] = values;
    const holds =
      (fact.relation === ">=" || this.isAtMost(left, right)) && (fact.relation === "<=" || this.isAtMost(right, left));
    const spell = (value: Value): string => (typeof value === "string" ? value : printExpr(value));
    const shown = sides.flatMap((side, k) =>
      side.kind === "constant" ? [] : [`${nameQuantity(side)} is ${spell(values[k])}`],
    );
    return { truth: holds ? "holds" : "unknown", shown };
  }
}

/** Undefined if the certificates do not prove all the facts on the whole interval. */
export function proveOnInterval(
  claim: Claim,
  facts: readonly Fact[],
  interval: ParameterInterval,
): Judgement | undefined {
  const family = new CertifiedFamily(claim, interval);
  const { truth, shown } = allOf(facts.map((fact) => family.decide(fact)));
  if (truth !== "holds") return undefined;
  return {
    verdict: "proved",
    reason: `Certificates that are functions of ${interval.parameter} show, for every ${describeInterval(interval)}, that ${shown.join("; ")}.`,
    certificates: [...family.results.values()].map(({ certificate }) => certificate),
  };
}
