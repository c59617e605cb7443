// Runs a claims file.
import { type BarrierResult, checkBarrier } from "../../barrier/check.js";
import { ConesmithError } from "../../exact/errors.js";
import { comparePair, type DualVerdict } from "../dual/verify-dual.js";
import { spellData } from "../instances/values.js";
import type { Verdict } from "../verdict.js";
import { judgeFacts } from "./judge-facts.js";
import { judgeMap, judgePoint } from "./judge-points.js";
import { parseClaims, placedAt } from "./parse.js";
import type { Claim, Judgement, ReadFile } from "./types.js";

export interface ClaimResult extends Judgement {
  readonly title: string;
  readonly section?: string;
  readonly line: number;
  readonly expected: Verdict;
}

export interface ClaimsReport {
  readonly version: 1;
  readonly title?: string;
  /** Whether every verdict is the expected one. */
  readonly ok: boolean;
  readonly claims: readonly ClaimResult[];
}

export interface ClaimsOptions {
  /** Named in errors. */
  readonly file?: string;
  /** Called after each claim. */
  readonly onClaim?: (result: ClaimResult, done: number, total: number) => void;
}

function fromDual({ verdict, reason, notes, counterexample }: DualVerdict): Judgement {
  const certificates = counterexample && Object.values(counterexample.certificates);
  return { verdict, reason: [reason, ...notes].join(" "), instance: counterexample?.data, certificates };
}

function fromBarrier(result: BarrierResult): Judgement {
  const { verdict } = result;
  if (result.verdict === "undecided") return { verdict, reason: result.reason };
  if (result.verdict === "refuted") {
    const { property, point, arithmetic = "exact or interval" } = result.violation;
    return {
      verdict,
      reason: `The property "${property}" fails at ${spellData(point)}, in ${arithmetic} arithmetic.`,
      point,
    };
  }
  const [ratio, parameter] = [result.ratios.selfConcordance, result.ratios.parameter].map((value) => value.toFixed(3));
  const worst = `the self-concordance ratio was at most ${ratio}, and the parameter at most ${parameter} of the ${result.parameter} claimed`;
  return { verdict, reason: `At ${result.points} points it was convex, ${worst}.` };
}

function judge(claim: Claim): Judgement {
  const { statement, data, instances, seed } = claim;
  switch (statement.kind) {
    case "facts":
      return judgeFacts(claim, statement);
    case "dual":
    case "equivalent":
      return fromDual(comparePair(statement.kind, statement.source, statement.claimed, { data, instances, seed }));
    case "point":
      return judgePoint(claim, statement);
    case "map":
      return judgeMap(claim, statement);
    case "barrier":
      return fromBarrier(checkBarrier(statement.text, { file: statement.file, data, samples: instances, seed }));
  }
}

const readNothing: ReadFile = (file) => {
  throw new ConesmithError("io", "there is no way to read this file", {
    file,
    remedy: "Pass a function that reads files.",
  });
};

/** Gives each claim a verdict. `readFile` gives the text of the models, data and barriers that the file names. */
export async function verifyClaims(
  text: string,
  readFile: ReadFile = readNothing,
  { file, onClaim }: ClaimsOptions = {},
): Promise<ClaimsReport> {
  const { title, claims } = await parseClaims(text, readFile, file);
  const results: ClaimResult[] = [];
  for (const claim of claims) {
    const { section, span, expected } = claim;
    const result = {
      title: claim.title,
      section,
      line: span.line,
      expected,
      ...(await placedAt(span, () => judge(claim))),
    };
    results.push(result);
    onClaim?.(result, results.length, claims.length);
  }
  return { version: 1, title, ok: results.every(({ verdict, expected }) => verdict === expected), claims: results };
}
