// The lists of examples and of forms.
import type { FormName } from "../../../rules/index.js";
import type { Input } from "../messages.js";
import { html } from "./dom.js";

interface Example extends Input {
  readonly path: string;
  readonly group: string;
  readonly title: string;
}

/** From the build, which reads docs/examples. */
declare const BUILT_EXAMPLES: readonly Example[];

export const EXAMPLES = BUILT_EXAMPLES;

/** Listed again, so that the rules stay in the worker. The type makes sure that none is left out. */
const FORM_LABELS: Record<FormName, string> = {
  dual: "the textbook dual",
  kkt: "optimality conditions",
  "conic-dual": "conic dual",
  "lagrange-dual": "Lagrange dual",
  "reduced-dual": "reduced dual",
  "soc-dual": "dual of the second-order form",
  "rotated-dual": "dual in rotated cones",
  cones: "cone form",
  hyperbolic: "hyperbolic form",
  "lifted-soc": "lifted second-order cones",
  soc: "second-order cones",
  "rotated-soc": "rotated cones",
  power: "power cones",
};

export const FORM_NAMES = Object.keys(FORM_LABELS) as FormName[];

export function fillPickers(examples: HTMLSelectElement, forms: HTMLSelectElement): void {
  for (const label of new Set(EXAMPLES.map(({ group }) => group))) {
    const members = EXAMPLES.filter(({ group }) => group === label);
    examples.append(html("optgroup", { label }, ...members.map(({ title, path }) => new Option(title, path))));
  }
  forms.append(...FORM_NAMES.map((name) => new Option(FORM_LABELS[name], name)));
}
