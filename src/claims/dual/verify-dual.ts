// Is this the dual? By algebra for all sizes where that decides, and otherwise on instances.
import { ConesmithError } from "../../exact/errors.js";
import { printModel } from "../../language/print.js";
import type { Model } from "../../model/model.js";
import type { Data } from "../../model/values.js";
import { adopt } from "../adopt.js";
import { senseOf } from "../algebra/problem.js";
import { InstanceStream } from "../instances/stream.js";
import { spellData } from "../instances/values.js";
import { counted, type Verdict } from "../verdict.js";
import { type Correspondence, closestTo, type Derived, derivedModels, type Likeness } from "./derived.js";
import { describeCounterexample } from "./explain.js";
import { withClosedQuotients } from "./quotients.js";
import { Comparison, type Counterexample, type Tally } from "./search.js";

export interface DualOptions {
  /** Values that every instance has. A proof holds whatever they are. */
  readonly data?: Data;
  /** The most instances to generate. The default is 600, and up to five times that if few are informative. */
  readonly instances?: number;
  readonly seed?: number;
  /** In seconds; the default is 25. A search that is cut short supports nothing. */
  readonly timeLimit?: number;
}

/** How the claim compares with the derived model that is closest to it. */
export interface DerivedComparison {
  readonly form: string;
  /** As a `.cone` file. */
  readonly model: string;
  /** Absent if no derived model has variables of the claim's shapes, or none is close. */
  readonly differences?: {
    readonly variables: readonly Correspondence[];
    readonly sense: boolean;
    readonly objective: boolean;
    /** Labels of the claim's constraints that have no counterpart, and of the derived model's. */
    readonly extra: readonly string[];
    readonly missing: readonly string[];
  };
}

export interface DualVerdict {
  readonly version: 1;
  readonly verdict: Verdict;
  readonly reason: string;
  /** The claim as it was read: over the primal's parameters, as a `.cone` file. */
  readonly claim: string;
  readonly derived?: DerivedComparison;
  readonly counterexample?: Counterexample;
  readonly instances: Readonly<Tally>;
  readonly notes: readonly string[];
}

const DEFAULT_INSTANCES = 600;
const DEFAULT_SECONDS = 25;
const FEWEST_AGREEMENTS = 40;
/** A proof is tried on a few instances too, where the claim may turn out to be undefined. */
const AFTER_PROOF = 18;
const MOST_DIFFERENCES = 3;
/** Sizes and entries grow in so many steps over a search. */
const LEVELS = 20;

function limitsOf({ instances = DEFAULT_INSTANCES, timeLimit = DEFAULT_SECONDS }: DualOptions): [number, number] {
  if (Number.isInteger(instances) && instances > 0 && timeLimit > 0) return [instances, timeLimit];
  throw new ConesmithError("usage", `a search cannot have ${instances} instances and ${timeLimit} seconds`, {
    remedy: "Give a positive whole number of instances, and a positive time.",
  });
}

/** Gives false if the time ran out. A primal that no instance suits is an error. */
function search(
  comparison: Comparison,
  stream: InstanceStream,
  planned: number,
  most: number,
  seconds: number,
): boolean {
  const deadline = performance.now() + 1000 * seconds;
  const { tally } = comparison;
  let fault: ConesmithError | undefined;
  const goesOn = (count: number): boolean => {
    if (comparison.found) return !comparison.isSettled && count < planned / 2;
    return count < planned || (count < most && tally.agreed + tally.unresolved + tally.degenerate < planned / 3);
  };
  for (let count = 0; stream.isSingle ? count < 1 : goesOn(count); count++) {
    if (performance.now() > deadline) return false;
    const sample = stream.next();
    fault = (sample && comparison.examine(sample)) ?? fault;
  }
  if (fault && tally.tried === 0) throw fault;
  return true;
}

/** Why the instances do not support the claim, if they do not. */
function objection(comparison: Comparison, stream: InstanceStream, isComplete: boolean): string | undefined {
  const { tally, doubt, reached, nontrivial } = comparison;
  if (doubt && tally.unresolved > 0) {
    const place = stream.isSingle ? "" : `, such as ${spellData(doubt.data)},`;
    return `On ${counted(tally.unresolved, "instance")}${place} ${doubt.reason}.`;
  }
  if (!isComplete) return "The time ran out before the search was complete.";
  if (tally.degenerate > tally.agreed / 10)
    return "The values differ, but only on instances where the primal or its dual has no interior.";
  if (tally.agreed < (stream.isSingle ? 1 : FEWEST_AGREEMENTS))
    return `Only ${tally.agreed} of ${counted(tally.tried, "instance")} had an optimal value to compare.`;
  const narrow = stream.dimensions.find(({ name }) => (reached.get(name) ?? 0) < 2);
  if (narrow) return `No instance with ${narrow.name} above 1 had an optimal value to compare.`;
  if (stream.isSingle || nontrivial === 0 || nontrivial >= FEWEST_AGREEMENTS / 4) return undefined;
  return "Nearly every instance that had an optimal value had the value 0.";
}

function comparisonWith(closest: Likeness | undefined, first: Derived | undefined): DerivedComparison | undefined {
  if (!closest) return first && { form: first.form, model: printModel(first.model) };
  const { form, model, variables, senseDiffers, objectiveDiffers, extra, missing } = closest;
  const differences = { variables, sense: senseDiffers, objective: objectiveDiffers, extra, missing };
  return { form, model: printModel(model), differences };
}

/** `dual`: the claim is the primal's dual. `equivalent`: the two have the same value for all data. */
export function comparePair(
  kind: "dual" | "equivalent",
  primal: Model,
  claimed: Model,
  options: DualOptions,
  allowedDifferences = 0,
): DualVerdict {
  const asDual = kind === "dual";
  const [instances, seconds] = limitsOf(options);
  const adopted = adopt(primal, claimed);
  const closed = withClosedQuotients(adopted.model);
  const claim = closed ?? adopted.model;
  const notes = [
    ...adopted.notes,
    ...(closed ? ["A square over a variable was read as quad_over_lin, which is 0 at (0, 0)."] : []),
  ];
  const candidates = derivedModels(primal, asDual);
  const equal = closestTo(claim, primal, candidates, 0);
  const proof = equal?.senseDiffers ? undefined : equal;
  const planned = proof ? AFTER_PROOF : instances;
  const related = [claim, ...candidates.slice(0, asDual ? 1 : 0).map(({ model }) => model)];
  const pace = Math.ceil(planned / (proof ? 3 : LEVELS));
  const stream = new InstanceStream(primal, { ...options, related, pace, extremes: true });
  const comparison = new Comparison(primal, claim, stream, asDual);
  const isComplete = search(comparison, stream, planned, proof ? planned : 5 * planned, seconds);
  const { counterexample, tally, undefinedOn } = comparison;
  const answer = (verdict: Verdict, reason: string): DualVerdict => {
    const isSought = !equal && verdict !== "supported" && allowedDifferences > 0;
    const closest = isSought ? closestTo(claim, primal, candidates, allowedDifferences) : equal;
    const derived = comparisonWith(closest, candidates[0]);
    return { version: 1, verdict, reason, claim: printModel(claim), derived, counterexample, instances: tally, notes };
  };
  if (counterexample) return answer("refuted", describeCounterexample(counterexample, tally, asDual));
  if (proof && undefinedOn === 0) {
    const target = proof.model === primal ? "the other model" : `a model derived by the form ${proof.form}`;
    return answer("proved", `For all sizes and data it is ${target}, up to names, signs and scales of variables.`);
  }
  const reason = objection(comparison, stream, isComplete);
  if (reason) return answer("undecided", reason);
  if (asDual && senseOf(primal) === senseOf(claim))
    return answer(
      "undecided",
      "It had the primal's value on every instance, but has the primal's sense, as no dual does.",
    );
  if (stream.isSingle)
    return answer("supported", "The values agreed on the only instance, but algebra did not match the two.");
  const where = `all ${tally.agreed} instances that had an optimal value`;
  return answer("supported", `The values agreed on ${where}. This is not a proof for other data.`);
}

/** Whether `claimed` has the value of `primal` wherever the primal and its dual have an interior. */
export const verifyDual = (primal: Model, claimed: Model, options: DualOptions = {}): DualVerdict =>
  comparePair("dual", primal, claimed, options, MOST_DIFFERENCES);
