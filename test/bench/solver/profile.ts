import type { Outcome } from "./summary.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [640, 400, 60, 620, 20, 345];
const DOUBLINGS = 6;
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7"];

const x = (ratio: number) => (LEFT + ((RIGHT - LEFT) * Math.log2(ratio)) / DOUBLINGS).toFixed(1);
const y = (share: number) => (BOTTOM - (BOTTOM - TOP) * share).toFixed(1);

/** For each solver, its times over the best on each problem, rising. A problem that it does not solve counts as ∞. */
export function performanceRatios(problems: readonly (readonly Outcome[])[]): number[][] {
  const ratios = problems.map((outcomes) => {
    const times = outcomes.map(({ verdict, seconds }) => (verdict === "solved" ? seconds : Number.POSITIVE_INFINITY));
    return times.map((time) => (Number.isFinite(time) ? time / Math.min(...times) : time));
  });
  return ratios[0].map((_, solver) => ratios.map((row) => row[solver]).sort((a, b) => a - b || 0));
}

function axes(): string[] {
  const vertical = Array.from({ length: DOUBLINGS + 1 }, (_, k) => 2 ** k).flatMap((ratio) => [
    `<path d="M${x(ratio)} ${TOP}V${BOTTOM}" stroke="#ddd"/>`,
    `<text x="${x(ratio)}" y="${BOTTOM + 18}" text-anchor="middle">${ratio}</text>`,
  ]);
  const horizontal = [0, 0.25, 0.5, 0.75, 1].flatMap((share) => [
    `<path d="M${LEFT} ${y(share)}H${RIGHT}" stroke="#ddd"/>`,
    `<text x="${LEFT - 8}" y="${y(share)}" dy="4" text-anchor="end">${100 * share}%</text>`,
  ]);
  const caption = "Share of problems solved within this multiple of the fastest time";
  return [...vertical, ...horizontal, `<text x="${x(8)}" y="${HEIGHT - 12}" text-anchor="middle">${caption}</text>`];
}

function curve(name: string, ratios: readonly number[], solver: number): string[] {
  const steps = ratios
    .filter((ratio) => ratio <= 2 ** DOUBLINGS)
    .map((r, k) => `H${x(r)}V${y((k + 1) / ratios.length)}`);
  const stroke = `fill="none" stroke="${COLOURS[solver]}" stroke-width="2"`;
  const legend = BOTTOM - 78 + 20 * solver;
  return [
    `<path d="M${LEFT} ${BOTTOM}${steps.join("")}H${RIGHT}" ${stroke}/>`,
    `<path d="M${RIGHT - 230} ${legend}h24" ${stroke}/>`,
    `<text x="${RIGHT - 198}" y="${legend + 4}">${name}</text>`,
  ];
}

/** The performance profile of Dolan and Moré, as SVG. Each problem has an outcome for each of `names`. */
export function drawProfile(names: readonly string[], problems: readonly (readonly Outcome[])[]): string {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13">`,
    `<title>Performance profile on ${problems.length} problems</title>`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    ...axes(),
    ...performanceRatios(problems).flatMap((ratios, solver) => curve(names[solver], ratios, solver)),
    "</svg>\n",
  ].join("\n");
}
