import type { Block, Document } from "../../rewrite/document.js";
import { paragraph } from "../../rewrite/document.js";
import { counted, VERDICTS } from "../verdict.js";
import type { ClaimResult, ClaimsReport } from "./verify.js";

const isUnexpected = ({ verdict, expected }: ClaimResult): boolean => verdict !== expected;

function claimBlocks(claim: ClaimResult, position: number, all: readonly ClaimResult[]): Block[] {
  const { title, section, verdict, expected, reason } = claim;
  const heading: Block[] =
    section && section !== all[position - 1]?.section ? [{ kind: "heading", text: section }] : [];
  const outcome = isUnexpected(claim) ? `${verdict}, but expected to be ${expected}` : verdict;
  return [...heading, paragraph(`[${outcome}] ${title}${/[.!?]$/.test(title) ? "" : "."} ${reason}`)];
}

/** Each claim with its verdict and the evidence for it, and then the totals. */
export function explainClaims({ title = "Claims", claims }: ClaimsReport): Document {
  const unexpected = claims.filter(isUnexpected);
  const rows = VERDICTS.map((verdict) => [
    verdict,
    ...[claims, unexpected].map((list) => `${list.filter((claim) => claim.verdict === verdict).length}`),
  ]);
  const summary =
    unexpected.length === 0
      ? `Every verdict is the expected one, in ${counted(claims.length, "claim")}.`
      : `Not as expected: ${unexpected.map(({ line }) => `line ${line}`).join(", ")}.`;
  const blocks: Block[] = [
    ...claims.flatMap(claimBlocks),
    { kind: "heading", text: "Summary" },
    { kind: "table", header: ["Verdict", "Claims", "Not as expected"], rows },
    paragraph(summary),
  ];
  return { title, sections: [{ symbols: [], blocks }] };
}
