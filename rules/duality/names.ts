// Names for multipliers: the user's, else the customary letter, else one made from the label or a number.
import { ConesmithError } from "../../src/exact/errors.js";
import { boundLabel } from "../../src/model/model.js";
import { isName, isObjectiveKeyword } from "../../src/model/names.js";
import type { Header } from "../../src/rewrite/analysis.js";
import type { Draft } from "../../src/rewrite/draft.js";
import type { RuleOptions } from "../../src/rewrite/rule.js";

const LETTERS = {
  inequality: ["y", "lambda", "mu", "alpha", "beta", "eta"],
  equality: ["v", "nu", "omega", "phi"],
  bound: ["s", "sigma", "pi", "chi"],
  cone: ["w", "tau", "theta", "kappa"],
  vector: ["z", "zeta", "xi", "psi"],
  residual: ["u", "z", "xi", "psi"],
  rotated: ["t", "r", "delta", "gamma"],
} as const;

export type Role = keyof typeof LETTERS;

/** With more multipliers of one kind than this, they share a letter and differ in their subscripts. */
const MOST_LETTERS = 3;
const ACCENTS = ["", "bar", "hat", "tilde"];

export class MultiplierNames {
  private readonly chosen: Map<string, string[]>;
  private readonly counts = new Map<Role, number>();

  /** `roles` lists what will be asked for. A label's given names, split at commas, are handed out in order. */
  constructor(
    private readonly draft: Draft,
    options: RuleOptions,
    roles: readonly Role[],
  ) {
    for (const role of roles) this.counts.set(role, (this.counts.get(role) ?? 0) + 1);
    const { rows, variables } = draft.source;
    const labels = new Set([
      ...rows.map(({ label }) => label),
      ...variables.filter((variable) => variable.nonnegative).map(({ name }) => boundLabel(name)),
    ]);
    this.chosen = new Map(Object.entries(options.multipliers ?? {}).map(([label, names]) => [label, names.split(",")]));
    const taken = new Set<string>();
    for (const [label, names] of this.chosen) {
      if (!labels.has(label)) {
        throw new ConesmithError("name", `no constraint is labelled ${label}`, {
          remedy: `Use one of ${[...labels].slice(0, 12).join(", ")}.`,
        });
      }
      for (const name of names) {
        if (!isName(name) || isObjectiveKeyword(name) || draft.context.scope.has(name) || taken.has(name)) {
          throw new ConesmithError("name", `"${name}" cannot name the multiplier of ${label}`, {
            remedy: "Choose an identifier that is not in use.",
          });
        }
        taken.add(name);
        draft.reserve(name);
      }
    }
  }

  private stem(role: Role): string {
    return LETTERS[role].find((name) => this.draft.isFree(name)) ?? LETTERS[role][0];
  }

  next({ label, unlabelled }: Pick<Header, "label" | "unlabelled">, role: Role): string {
    const given = this.chosen.get(label)?.shift();
    if (given) return given;
    if ((this.counts.get(role) ?? 0) <= MOST_LETTERS) return this.draft.freshName(LETTERS[role]);
    const labelled = `${this.stem(role)}_${label.replace(">=0", "").replace(".", "_")}`;
    return !unlabelled && isName(labelled) && this.draft.isFree(labelled)
      ? labelled
      : this.draft.numbered(this.stem(role));
  }

  /** For the pieces of one stacked vector: z, zbar, …, or z1, z2, … where all are plain numbers. */
  piece(header: Header, role: Role, first: string | undefined, position: number, areNumbers: boolean): string {
    if (this.chosen.get(header.label)?.length || (position === 0 && !areNumbers)) return this.next(header, role);
    const accented = `${first}${ACCENTS[position]}`;
    if (!areNumbers && position < ACCENTS.length && /^\p{L}+$/u.test(first ?? "") && this.draft.isFree(accented))
      return accented;
    return this.draft.numbered(this.stem(role));
  }
}
