// A claim of facts: on its one instance, on generated instances, or along one parameter.
import { ConesmithError } from "../../exact/errors.js";
import { ONE, type Rational, rational } from "../../exact/rational.js";
import { refuse } from "../../model/check-expression.js";
import { type Model, scopeOf } from "../../model/model.js";
import { InstanceStream } from "../instances/stream.js";
import { type Exact, spellData, writeValues } from "../instances/values.js";
import { counted, ifPossible, orFault } from "../verdict.js";
import { CertifiedInstance, type Truth } from "./facts.js";
import { describeInterval, proveOnInterval } from "./family.js";
import type { Claim, Fact, Judgement, ParameterInterval, Quantity, Statement } from "./types.js";

type Facts = Statement & { kind: "facts" };

/** `idle`: a hypothesis fails. */
interface Trial extends Judgement {
  readonly truth: Truth | "idle";
}

const TRIES_EACH = 30;
/** Odds t / (1 − t) of the sampled places t in an interval; on a half-line, distances from its end. */
const PLACES = [1, 2, 1 / 2, 3, 1 / 3, 7, 1 / 7, 30, 1 / 30, 1000, 1 / 1000, 1e6, 1e-6].map((odds) =>
  odds < 1 ? rational(1, Math.round(1 / odds)) : rational(odds),
);

function trial(claim: Claim, { facts, given }: Facts, drawn: Readonly<Record<string, Exact>>): Trial {
  const instance = new CertifiedInstance(claim.host, { ...claim.data, ...drawn });
  const premise = instance.decide(given);
  if (premise.truth === "fails")
    return { truth: "idle", verdict: "undecided", reason: `The hypothesis fails: ${premise.shown.join("; ")}.` };
  const { truth, shown } =
    premise.truth === "holds" ? instance.decide(facts) : { ...premise, truth: "unknown" as const };
  const [clauses, written] = [shown.join("; "), writeValues(drawn)];
  if (truth === "unknown") return { truth, verdict: "undecided", reason: `No certificate was found for ${clauses}.` };
  const isDrawn = Object.keys(drawn).length > 0;
  const reason = `${isDrawn ? `With ${spellData(written)}, certificates` : "Certificates"} show that ${clauses}.`;
  if (truth === "close")
    return { truth, verdict: "supported", reason: `${reason} Bounds alone do not prove the claim.` };
  const { certificates } = instance;
  return {
    truth,
    verdict: truth === "holds" ? "proved" : "refuted",
    reason,
    certificates,
    instance: isDrawn ? written : undefined,
  };
}

/** Counts the outcomes of many trials. */
class Series {
  private readonly counts = { holds: 0, close: 0, unknown: 0, idle: 0, fails: 0 };
  refutation?: Judgement;

  get decided(): number {
    return this.counts.holds + this.counts.close;
  }

  add({ truth, ...judgement }: Trial): void {
    this.counts[truth]++;
    if (truth === "fails") this.refutation = judgement;
  }

  judge(wanted: number, noun: string): Judgement {
    const { holds, close, unknown, idle } = this.counts;
    const details = [
      `Certificates decide it exactly on ${counted(holds, noun)}`,
      ...(close > 0 ? [`bound it to within 1e-7 on ${close} where they give no exact value`] : []),
      ...(unknown > 0 ? [`leave it open on ${unknown}`] : []),
    ];
    const reason = `${details.join(", and ")}.${idle > 0 ? ` On ${idle} more the hypotheses fail.` : ""}`;
    const isEnough = this.decided >= wanted && unknown <= wanted / 10;
    return this.refutation ?? { verdict: isEnough ? "supported" : "undecided", reason };
  }
}

function modelsIn(facts: readonly Fact[]): Model[] {
  const parts = facts.flatMap((fact): (Quantity | (Fact & { kind: "state" }))[] =>
    fact.kind === "state" ? [fact] : [fact.left, fact.right],
  );
  const named = parts.flatMap((part) =>
    part.kind === "constant" ? [] : [part.of, ...(part.kind === "gap" && part.to ? [part.to] : [])],
  );
  return [...new Set(named.map(({ model }) => model))];
}

function onInstances(claim: Claim, statement: Facts, wanted: number): Judgement {
  const related = modelsIn([...statement.given, ...statement.facts]).filter((model) => model !== claim.host);
  const stream = new InstanceStream(claim.host, {
    data: claim.data,
    seed: claim.seed,
    related,
    pace: Math.ceil(wanted / 2),
  });
  if (stream.isSingle) refuse("usage", claim.span, "this claim has no data left to generate", "Remove its for line.");
  const series = new Series();
  let fault: ConesmithError | undefined;
  let tried = 0;
  for (let count = 0; count < TRIES_EACH * wanted && series.decided < wanted && !series.refutation; count++) {
    const sample = stream.next();
    const result = sample && orFault(() => trial(claim, statement, sample.drawn));
    if (result instanceof ConesmithError) fault = result;
    if (!sample || !result || result instanceof ConesmithError) continue;
    tried++;
    series.add(result);
    if (result.truth !== "idle") stream.keep(sample);
  }
  if (fault && tried === 0) throw fault;
  return series.judge(wanted, "instance");
}

function onInterval(claim: Claim, statement: Facts, interval: ParameterInterval): Judgement {
  const { parameter, above, below } = interval;
  const { family, shape, value } = scopeOf(claim.host).get(parameter) ?? { family: [], shape: [] };
  if (value || family.length + shape.length > 0)
    refuse(
      "usage",
      claim.span,
      `${parameter} is not a free scalar parameter`,
      "Declare it with no shape and no value.",
    );
  const proof = ifPossible(() => proveOnInterval(claim, statement.facts, interval));
  if (proof) return proof;
  const at = (odds: Rational): Rational => above.add(below ? below.sub(above).mul(odds).div(ONE.add(odds)) : odds);
  const series = new Series();
  for (const odds of PLACES) if (!series.refutation) series.add(trial(claim, statement, { [parameter]: at(odds) }));
  const sampled = series.judge(PLACES.length / 2, "sample");
  const lead = `No proof was found for every ${describeInterval(interval)}.`;
  return series.refutation ?? { ...sampled, reason: `${lead} ${sampled.reason}` };
}

export function judgeFacts(claim: Claim, statement: Facts): Judgement {
  if (claim.interval) return onInterval(claim, statement, claim.interval);
  if (claim.instances) return onInstances(claim, statement, claim.instances);
  const { truth: _, ...judgement } = trial(claim, statement, {});
  return judgement;
}
