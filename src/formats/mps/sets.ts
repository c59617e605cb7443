import { quote } from "../source.js";

/** One value that a line of RHS, RANGES or BOUNDS gives. */
interface SetEntry {
  readonly set: string;
  /** What it gives a value to. */
  readonly target: string;
  readonly apply: () => void;
}

/**
 * The named sets of one section. Sets that give values to the same thing are alternatives, of which the first counts.
 * Otherwise all count, since some writers make up a new name for each line.
 */
export class NamedSets {
  private readonly entries: SetEntry[] = [];

  constructor(private readonly section: string) {}

  add(set: string, target: string, apply: () => void): void {
    this.entries.push({ set: set || (this.entries.at(-1)?.set ?? ""), target, apply });
  }

  applyAll(warn: (message: string) => void): void {
    const { entries, section } = this;
    const first = entries[0]?.set;
    const other = entries.find(({ set }) => set !== first)?.set;
    const alternatives = other !== undefined && this.overlap();
    if (other !== undefined) {
      const outcome = alternatives ? "that overlap; only the first is used" : "that do not overlap; all are used";
      warn(`${section} has the sets ${quote(first)} and ${quote(other)}, ${outcome}.`);
    }
    for (const { set, apply } of entries) if (!alternatives || set === first) apply();
  }

  private overlap(): boolean {
    const owners = new Map(this.entries.map(({ set, target }) => [target, set]));
    return this.entries.some(({ set, target }) => owners.get(target) !== set);
  }
}
