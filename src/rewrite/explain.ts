import type { Derivation } from "./derivation.js";
import type { Document, Section } from "./document.js";

/** The problem, and then each step with its rule, its reason, its working and the problem that results. */
export function explainDerivation({ title, source, steps }: Derivation): Document {
  const start: Section = {
    symbols: source.declarations,
    blocks: [
      { kind: "heading", text: "The problem" },
      { kind: "model", model: source },
      ...(steps.length === 0 ? [{ kind: "paragraph", prose: ["It is in this form already."] } as const] : []),
    ],
  };
  const sections = steps.map(({ rule, model, working }, k): Section => {
    const previous = k === 0 ? source : steps[k - 1].model;
    return {
      symbols: [...previous.declarations, ...model.declarations],
      blocks: [
        { kind: "heading", text: `Step ${k + 1}: ${rule.name.replaceAll("-", " ")}` },
        { kind: "paragraph", prose: [rule.reason] },
        ...(working?.() ?? []),
        { kind: "model", model, previous },
      ],
    };
  });
  return { title, sections: [start, ...sections] };
}
