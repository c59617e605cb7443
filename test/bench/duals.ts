// Verdicts of verify-dual on textbook duals, and on each with one slip: npm run bench:duals [pattern]
import { verifyDual } from "../../src/claims/dual/verify-dual.js";
import { VERDICTS } from "../../src/claims/verdict.js";
import { modelOf, PAIRS, slipsOf } from "../claims/textbook.js";

const pattern = new RegExp(process.argv[2] ?? "");
const totals = new Map<string, number>();
let slowest = 0;

for (const pair of PAIRS.filter(({ name }) => pattern.test(name))) {
  const primal = modelOf(pair.parameters, pair.primal);
  for (const text of [pair.dual, ...slipsOf(pair)]) {
    const claim = modelOf(pair.parameters, text);
    const start = process.cpuUsage();
    const { verdict, reason } = verifyDual(primal, claim);
    const seconds = process.cpuUsage(start).user / 1e6;
    const key = `${text === pair.dual ? "right" : "slip"} ${verdict}`;
    totals.set(key, (totals.get(key) ?? 0) + 1);
    slowest = Math.max(slowest, seconds);
    if (text === pair.dual)
      console.log(`${pair.name}: ${verdict} in ${seconds.toFixed(2)} s. ${verdict === "proved" ? "" : reason}`);
    else if (verdict !== "refuted") console.log(`  ${verdict} in ${seconds.toFixed(2)} s: ${text}\n    ${reason}`);
  }
}
console.table(
  ["right", "slip"].map((kind) =>
    Object.fromEntries([
      ["claims", kind],
      ...VERDICTS.map((verdict) => [verdict, totals.get(`${kind} ${verdict}`) ?? 0]),
    ]),
  ),
);
console.log(`The slowest took ${slowest.toFixed(1)} s of CPU time.`);
