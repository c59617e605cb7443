// Facts about values, gaps, feasibility and attainment on one instance, decided by certificates.
import type { Expr, Relation } from "../../algebra/expr.js";
import { type Certification, certify } from "../../certify/certify.js";
import type { Certificate, SideConclusions } from "../../checker/certificate.js";
import { evaluate } from "../../model/evaluate.js";
import type { Model } from "../../model/model.js";
import type { Data } from "../../model/values.js";
import { parametersOf } from "../adopt.js";
import {
  type Bounds,
  boundsOf,
  describeBounds,
  distance,
  isAtMost,
  isBelow,
  isTight,
  readExtended,
  UNKNOWN,
} from "../bounds.js";
import type { Fact, Named, Quantity } from "./types.js";

/** `close`: the two sides lie between bounds that overlap and are about 1e-8 apart, as irrational values do. */
export type Truth = "holds" | "close" | "fails" | "unknown";

export interface Finding {
  readonly truth: Truth;
  /** What the certificates show, as clauses. */
  readonly shown: readonly string[];
}

const WORST_FIRST: readonly Truth[] = ["fails", "unknown", "close", "holds"];
const SECONDS_EACH = 10;

/** The conjunction. If it does not hold, it shows only why. */
export function allOf(findings: readonly Finding[]): Finding {
  const truth = WORST_FIRST.find((each) => findings.some((finding) => finding.truth === each)) ?? "holds";
  const telling = findings.filter((finding) => truth === "close" || finding.truth === truth);
  return { truth, shown: [...new Set(telling.flatMap(({ shown }) => shown))] };
}

export function compareBounds(left: Bounds, relation: Relation, right: Bounds): Truth {
  const pairs = [...(relation === ">=" ? [] : [[left, right]]), ...(relation === "<=" ? [] : [[right, left]])];
  if (pairs.some(([small, large]) => isBelow(large, small))) return "fails";
  if (pairs.every(([small, large]) => isAtMost(small, large))) return "holds";
  return isTight(left) && isTight(right) ? "close" : "unknown";
}

export function stateFinding({ of, state, negated }: Fact & { kind: "state" }, side: SideConclusions): Finding {
  const { feasibility, attained } = side;
  const wanted = state === "slater" ? "strongly-feasible" : state;
  const found =
    state === "attained" ? attained : feasibility && (feasibility === wanted || feasibility.endsWith(`-${wanted}`));
  if (found === null) return { truth: "unknown", shown: [`whether ${of.name} is ${state}`] };
  const shown =
    state === "attained"
      ? `${attained ? "attains" : "does not attain"} its value`
      : `is ${feasibility?.replace("-", " ")}`;
  return { truth: found === negated ? "fails" : "holds", shown: [`${of.name} ${shown}`] };
}

export function nameQuantity(quantity: Exclude<Quantity, { kind: "constant" }>): string {
  if (quantity.kind === "value") return `the value of ${quantity.of.name}`;
  return quantity.to ? `the gap between ${quantity.of.name} and ${quantity.to.name}` : `the gap of ${quantity.of.name}`;
}

export function constantBounds(expr: Expr, host: Model, data: Data): Bounds {
  const model: Model = { declarations: parametersOf(host), objective: { sense: "minimize", expr }, constraints: [] };
  return evaluate(model, data, {}).objective ?? UNKNOWN;
}

/** Certifies each model once. */
export class CertifiedInstance {
  private readonly results = new Map<Named, Certification>();

  constructor(
    private readonly host: Model,
    private readonly data: Data,
  ) {}

  get certificates(): Certificate[] {
    return [...this.results.values()].map(({ certificate }) => certificate);
  }

  private certified(named: Named): Certification {
    const result = this.results.get(named) ?? certify(named.model, this.data, { timeLimit: SECONDS_EACH });
    this.results.set(named, result);
    return result;
  }

  private bounds(quantity: Quantity): Bounds {
    if (quantity.kind === "constant") {
      const { value } = quantity;
      return typeof value === "string" ? { lower: value, upper: value } : constantBounds(value, this.host, this.data);
    }
    const { primal, dual, gap } = this.certified(quantity.of);
    if (quantity.kind === "value") return boundsOf(primal);
    const exact = quantity.to ? undefined : readExtended(gap);
    if (exact) return { lower: exact, upper: exact };
    return distance(boundsOf(primal), boundsOf(quantity.to ? this.certified(quantity.to).primal : dual));
  }

  private decideOne(fact: Fact): Finding {
    if (fact.kind === "state") return stateFinding(fact, this.certified(fact.of).primal);
    const sides = [fact.left, fact.right];
    const bounds = sides.map((side) => this.bounds(side));
    const truth = compareBounds(bounds[0], fact.relation, bounds[1]);
    const shown = sides.flatMap((side, k) =>
      side.kind === "constant"
        ? []
        : [`${nameQuantity(side)}${truth === "unknown" ? "" : ` is ${describeBounds(bounds[k])}`}`],
    );
    return { truth, shown };
  }

  /** It stops at the first fact that fails. */
  decide(facts: readonly Fact[]): Finding {
    const findings: Finding[] = [];
    for (const fact of facts) if (findings.at(-1)?.truth !== "fails") findings.push(this.decideOne(fact));
    return allOf(findings);
  }
}
