// The solver's residuals and gap by iteration, on a logarithmic scale.
import type { Iteration } from "../../solver/types.js";
import type { Pair } from "../region/plane.js";
import { Chart, legend, ticksBetween } from "./chart.js";
import { html, svg } from "./dom.js";

const SERIES = [
  ["primalResidual", "primal", "primal residual"],
  ["dualResidual", "dual", "dual residual"],
  ["gap", "gap", "gap"],
] as const;

/** The exponent at which rounding errors lie. Smaller values, such as 0, are drawn there. */
const FLOOR = -16;

/** A solver that starts again counts on, so that its attempts lie side by side. */
function pointsOf(iterations: readonly Iteration[], key: (typeof SERIES)[number][0]): Pair[] {
  const points = iterations.map((step, k): Pair => [k, Math.max(FLOOR, Math.log10(Math.abs(step[key])))]);
  return points.filter(([, exponent]) => Number.isFinite(exponent));
}

export function convergencePlot(iterations: readonly Iteration[]): HTMLElement[] {
  const lines = SERIES.map(([key]) => pointsOf(iterations, key));
  if (lines.some((points) => points.length < 2)) return [];
  const exponents = lines.flat().map(([, exponent]) => exponent);
  const [low, high] = [Math.min(...exponents) - 0.5, Math.max(...exponents) + 0.5];
  const last = iterations.length - 1;
  const chart = new Chart({ low: [0, low], high: [last, high] });
  chart.draw(...lines.map((points, k) => svg("path", { class: SERIES[k][1], d: chart.through(points) })));
  const ends = SERIES.map(([key, , name]) => `${name} ${iterations[last][key].toExponential(1)}`);
  const figure = chart.finish(
    { name: "iteration", ticks: ticksBetween(0, last, 1) },
    { name: "relative error", ticks: ticksBetween(low, high, 1), label: (tick) => `1e${tick}` },
    `Convergence of the solver, which ends with ${ends.join(", ")}`,
  );
  return [html("figure", { id: "convergence" }, figure, legend(SERIES.map(([, style, name]) => [style, name])))];
}
