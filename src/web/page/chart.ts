// What both plots share: a frame with axes, and a legend.
import { ASPECT, type Box, type Pair, toUnit } from "../region/plane.js";
import { html, svg } from "./dom.js";

const [LEFT, TOP, RIGHT, BOTTOM] = [46, 20, 14, 36];
const WIDTH = 340;
const HEIGHT = WIDTH / ASPECT;

export interface Axis {
  readonly name: string;
  readonly ticks: readonly number[];
  readonly label?: (tick: number) => string;
}

/** About six round numbers in a range, at least `finest` apart. */
export function ticksBetween(low: number, high: number, finest = 0): number[] {
  const rough = Math.max((high - low) / 7, finest);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) =>
    Number(((first + k) * step).toPrecision(12)),
  );
}

export function shortNumber(value: number): string {
  const isPlain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e5);
  return (isPlain ? String(value) : value.toExponential().replace("+", "")).replace(/^-/, "−");
}

export class Chart {
  /** It clips what is drawn in it to the window. */
  private readonly area = svg("svg", { width: WIDTH, height: HEIGHT });

  constructor(private readonly window: Box) {}

  /** From the window's coordinates to those of the screen, where y points down. */
  place(point: Pair): Pair {
    const [x, y] = toUnit(this.window, point);
    return [x * WIDTH, (1 - y) * HEIGHT];
  }

  draw(...shapes: SVGElement[]): void {
    this.area.append(...shapes);
  }

  /** The `d` of a path through some points. */
  through(points: readonly Pair[]): string {
    return `M${points.map((point) => this.place(point).map((value) => value.toFixed(1))).join("L")}`;
  }

  private grid(across: Axis, up: Axis): SVGElement[] {
    const text = ({ label = shortNumber }: Axis, tick: number): string => label(tick);
    const columns = across.ticks.flatMap((tick) => {
      const [x] = this.place([tick, 0]);
      const number = svg("text", { x, y: HEIGHT + 15, "text-anchor": "middle" }, text(across, tick));
      return [svg("path", { class: "grid", d: `M${x},0V${HEIGHT}` }), number];
    });
    const rows = up.ticks.flatMap((tick) => {
      const [, y] = this.place([0, tick]);
      const number = svg("text", { x: -6, y: y + 4, "text-anchor": "end" }, text(up, tick));
      return [svg("path", { class: "grid", d: `M0,${y}H${WIDTH}` }), number];
    });
    return [...columns, ...rows];
  }

  /** `description` is for those who cannot see it. */
  finish(across: Axis, up: Axis, description: string): SVGElement {
    const viewBox = [-LEFT, -TOP, LEFT + WIDTH + RIGHT, TOP + HEIGHT + BOTTOM].join(" ");
    return svg(
      "svg",
      { class: "chart", viewBox, role: "img", "aria-label": description },
      ...this.grid(across, up),
      svg("rect", { class: "frame", width: WIDTH, height: HEIGHT }),
      svg("text", { class: "name", x: WIDTH, y: HEIGHT + 31, "text-anchor": "end" }, across.name),
      svg("text", { class: "name", x: 0, y: -7 }, up.name),
      this.area,
    );
  }
}

/** Each entry is the class of a shape, and what such a shape means. */
export function legend(entries: readonly (readonly [style: string, meaning: string])[]): HTMLElement {
  const items = entries.map(([style, meaning]) => {
    const shape = svg("path", { class: style, d: style === "optimum" ? "M10,6h0" : "M2,6h16" });
    return html("li", {}, svg("svg", { width: 20, height: 12, "aria-hidden": "true" }, shape), meaning);
  });
  return html("ul", { class: "legend" }, ...items);
}
