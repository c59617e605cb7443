// The feasible set of a model in two variables, with the objective's level curves and the optimum.
import type { Contour } from "../region/contours.js";
import { centreOf, contains, distance, midpoint, minus, type Pair, scaled, sizeOf } from "../region/plane.js";
import type { Drawing, Scene } from "../region/scene.js";
import { Chart, legend, shortNumber, ticksBetween } from "./chart.js";
import { html, svg } from "./dom.js";

function describeSet({ outline, window }: Drawing): string {
  const ends = outline.filter((point) => contains(window, point)).length;
  if (outline.length === 1) return "The feasible set is drawn as a point.";
  if (outline.length === 2)
    return `In this window the feasible set looks like ${["a line", "a ray", "a segment"][ends]}.`;
  return ends < outline.length ? "The feasible set goes on beyond this window." : "The whole feasible set is shown.";
}

/** To about a ten-thousandth of the window's size. */
function roundedFor(value: number, size: number): number {
  const unit = 10 ** (Math.floor(Math.log10(size)) - 3);
  return Number((Math.round(value / unit) * unit).toPrecision(12));
}

function describeOptimum({ optimum, window, value, attained }: Drawing): string {
  if (optimum) {
    const rounded = optimum.map((entry, k) => roundedFor(entry, sizeOf(window)[k]));
    return `An optimal point is near (${rounded.map(shortNumber).join(", ")}).`;
  }
  return value !== undefined && attained === false
    ? "It comes ever closer to the optimal level, and never meets it."
    : "";
}

/** It starts on the contour, near the middle of the window, and points the way in which the objective improves. */
function arrowFrom(chart: Chart, { edges }: Contour, { window }: Drawing): SVGElement[] {
  const middle = chart.place(centreOf(window));
  const visible = edges.filter((edge) => contains(scaled(window, 0.92), midpoint(...edge)));
  const placed = visible.map(([from, to]) => [chart.place(from), chart.place(to)] as const);
  const remoteness = (edge: readonly [Pair, Pair]): number => distance(midpoint(...edge), middle);
  const [nearest] = placed.sort((a, b) => remoteness(a) - remoteness(b));
  if (!nearest) return [];
  const [dx, dy] = minus(nearest[1], nearest[0]);
  const transform = `translate(${midpoint(...nearest)}) rotate(${(Math.atan2(dy, dx) * 180) / Math.PI})`;
  return [svg("path", { class: "arrow", d: "M0,0V-16M-4,-11L0,-16L4,-11", transform })];
}

function draw(drawing: Drawing): HTMLElement {
  const { window, outline, contours, value, optimum, axes } = drawing;
  const chart = new Chart(window);
  const style = outline.length > 2 ? "feasible" : "feasible thin";
  chart.draw(svg("path", { class: style, d: `${chart.through(outline)}Z` }));
  for (const contour of contours) {
    const d = contour.edges.map((edge) => chart.through(edge)).join("");
    chart.draw(svg("path", { class: contour.level === value ? "level" : "contour", d }));
    chart.draw(...arrowFrom(chart, contour, drawing));
  }
  if (optimum) chart.draw(svg("path", { class: "optimum", d: `${chart.through([optimum])}h0` }));
  const [across, up] = axes.map((name, k) => ({ name, ticks: ticksBetween(window.low[k], window.high[k]) }));
  const caption = `${describeSet(drawing)} ${describeOptimum(drawing)}`.trim();
  const hasLevel = contours.some(({ level, edges }) => level === value && edges.length > 0);
  const entries: (readonly [string, string])[] = [["feasible thin", "feasible"]];
  if (contours.length > 0) entries.push(["contour", "objective, improving along the arrows"]);
  if (hasLevel) entries.push(["level", "optimal level"]);
  if (optimum) entries.push(["optimum", "optimum"]);
  return html("figure", {}, chart.finish(across, up, caption), legend(entries), html("figcaption", {}, caption));
}

export function regionPlot(scene: Scene): HTMLElement {
  if (scene.kind === "drawn") return draw(scene);
  const text = scene.kind === "empty" ? "The feasible set is empty." : "The feasible set could not be traced reliably.";
  return html("p", {}, text);
}
