// The Conic Benchmark Format, versions 1 to 3: optimise c'x + c₀ with x and Ax + b in products of cones.
import { type Rational, sign } from "../../exact/rational.js";
import type { Scalar } from "../../model/values.js";
import { exact, plus } from "../numbers.js";
import {
  type Affine,
  addTerm,
  emptyAffine,
  type FileProblem,
  INFINITY,
  type ReadSettings,
  requireRelaxation,
  truncated,
  unsupported,
} from "../problem.js";
import { quote, warnAt } from "../source.js";
import { assemble, type CbfContents, type Domain } from "./assemble.js";
import { CbfLines } from "./scan.js";

/** CBF has no end mark, so a cut between blocks leaves a valid file. Files that conesmith writes promise one. */
export const END_MARK = "# end of file";
export const END_PROMISE = `# Written by conesmith. The last line is "${END_MARK}".`;

const LATEST_VERSION = 4;
const INTERVALS = new Map([
  ["F", { lower: -INFINITY, upper: INFINITY }],
  ["L+", { lower: 0, upper: INFINITY }],
  ["L-", { lower: -INFINITY, upper: 0 }],
  ["L=", { lower: 0, upper: 0 }],
]);
const SEMIDEFINITE = /^(PSDVAR|PSDCON|OBJFCOORD|FCOORD|HCOORD|DCOORD)$/;
const DATA_BLOCKS = ["OBJACOORD", "OBJBCOORD", "ACOORD", "BCOORD"];
const REFUSED_CONES: readonly (readonly [RegExp, string])[] = [
  [/^EXP\*?$/, "exponential cones"],
  [/^SVECPSD$/, "semidefinite cones"],
  [/^(GMEAN|ONENORM|INFNORM|@\d+:POWH)/, "the cones that CBF 4 adds"],
];

const totalSize = (domains: readonly Domain[]): number => domains.reduce((sum, domain) => sum + domain.size, 0);

class CbfReader {
  private readonly lines: CbfLines;
  private readonly contents: CbfContents = {
    sense: "minimize",
    variables: [],
    constraints: [],
    objective: emptyAffine(),
    rows: [],
  };
  private readonly weights = { POW: [] as Rational[][], "POW*": [] as Rational[][] };
  /** The keywords of the first instance. */
  private readonly seen = new Set<string>();
  private instance = 1;

  constructor(
    private readonly text: string,
    private readonly settings: ReadSettings,
  ) {
    this.lines = new CbfLines(text, settings.file);
  }

  read(): FileProblem {
    const { lines } = this;
    for (let words = lines.nextWords(); words; words = lines.nextWords()) {
      lines.keyword = words.join(" ").toUpperCase();
      this.checkOrder(lines.keyword);
      this.block(lines.keyword);
    }
    this.checkComplete();
    this.checkInstance();
    return assemble(this.contents);
  }

  private checkOrder(keyword: string): void {
    const { lines, seen } = this;
    if (seen.size === 0 && keyword !== "VER") {
      throw lines.fault("a CBF file begins with VER", "Check that the extension names the file's format.");
    }
    if (keyword === "CHANGE") return;
    if (this.instance > 1 && !DATA_BLOCKS.includes(keyword)) {
      throw lines.fault(`${quote(keyword)} cannot follow CHANGE`, `Only ${DATA_BLOCKS.join(", ")} can change.`);
    }
    if (this.instance > 1) return;
    if (seen.has(keyword)) throw lines.fault(`${keyword} is given twice`, "Join the two blocks.");
    seen.add(keyword);
  }

  private block(keyword: string): void {
    const { lines, contents } = this;
    if (keyword === "VER") this.version();
    else if (keyword === "OBJSENSE") this.sense();
    else if (keyword === "POWCONES") this.weights.POW = this.powerCones();
    else if (keyword === "POW*CONES") this.weights["POW*"] = this.powerCones();
    else if (keyword === "VAR") contents.variables = this.domains();
    else if (keyword === "CON") contents.constraints = this.domains();
    else if (keyword === "INT") lines.entries(1, () => requireRelaxation(this.settings, lines.span()));
    else if (keyword === "CHANGE") this.instance++;
    else if (DATA_BLOCKS.includes(keyword)) this.coordinates(keyword);
    else if (SEMIDEFINITE.test(keyword)) this.semidefinite();
    else if (!this.text.endsWith("\n") && lines.isLast) throw truncated("its last keyword is complete", lines.span());
    else throw lines.fault(`${quote(keyword)} is no CBF keyword`, "Check the count at the top of the block before.");
  }

  private version(): void {
    const [word] = this.lines.fields(1);
    const version = this.lines.count(word);
    if (version >= 1 && version <= LATEST_VERSION) return;
    throw this.lines.fault(`CBF version ${version} is not known`, "Save the file in version 3.", word, "unsupported");
  }

  private sense(): void {
    const [word] = this.lines.fields(1);
    if (!/^(MIN|MAX)$/i.test(word)) throw this.lines.fault(`${quote(word)} is no sense`, "Write MIN or MAX.", word);
    this.contents.sense = /MAX/i.test(word) ? "maximize" : "minimize";
  }

  private semidefinite(): void {
    const span = this.lines.span();
    if (this.lines.count(this.lines.fields(1)[0]) > 0) throw unsupported("semidefinite cones", span);
  }

  /** Reads "count total", then that many items, whose sizes must add up to the total. */
  private sizedItems<T>(item: () => T, size: (item: T) => number): T[] {
    const { lines } = this;
    const header = lines.fields(2).map((word) => lines.count(word));
    const [count, total] = lines.keyword.startsWith("POW") ? header : header.reverse();
    const items: T[] = [];
    while (items.length < count) items.push(item());
    const sum = items.reduce((sum, each) => sum + size(each), 0);
    if (sum === total) return items;
    throw lines.fault(`the sizes in ${lines.keyword} add up to ${sum}, not ${total}`, "Correct its first line.");
  }

  private powerCones(): Rational[][] {
    const { lines } = this;
    const cone = (): Rational[] => {
      const weights: Rational[] = [];
      lines.entries(1, ([word]) => {
        const weight = exact(lines.decimal(word));
        if (sign(weight) <= 0) throw lines.fault(`the weight ${word} is not positive`, "Give positive weights.", word);
        weights.push(weight);
      });
      if (weights.length === 0) throw lines.fault("this power cone has no weights", "Give at least one.");
      return weights;
    };
    return this.sizedItems(cone, (weights) => weights.length);
  }

  private domains(): Domain[] {
    return this.sizedItems(
      () => this.domain(),
      (domain) => domain.size,
    );
  }

  private domain(): Domain {
    const { lines } = this;
    const [word, count] = lines.fields(2);
    const [name, size] = [word.toUpperCase().replace("−", "-"), lines.count(count)];
    const atLeast = (least: number): number => {
      if (size >= least) return size;
      throw lines.fault(`the cone ${name} needs at least ${least} entries`, "Correct its size.", count);
    };
    const interval = INTERVALS.get(name);
    if (interval) return { kind: "interval", size, ...interval };
    if (name === "Q") return { kind: "second-order", size: atLeast(1) };
    if (name === "QR") return { kind: "rotated", size: atLeast(2) };
    const power = /^@(\d+):POW(\*?)$/.exec(name);
    if (power) {
      const table = this.weights[power[2] ? "POW*" : "POW"];
      const weights = table[lines.index(power[1], table.length, `POW${power[2]}CONES entry`)];
      return { kind: power[2] ? "dual-power" : "power", weights, size: atLeast(weights.length) };
    }
    const refused = REFUSED_CONES.find(([pattern]) => pattern.test(name));
    if (refused) throw unsupported(`${refused[1]} (${name})`, lines.span(word));
    throw lines.fault(`${quote(word)} is no CBF cone`, "Use F, L+, L-, L=, Q, QR, @k:POW or @k:POW*.", word);
  }

  private coordinates(keyword: string): void {
    const { lines, contents } = this;
    const [columns, rows] = [totalSize(contents.variables), totalSize(contents.constraints)];
    const column = (word: string) => lines.index(word, columns, "variable");
    const row = (word: string): Affine => {
      const index = lines.index(word, rows, "row");
      contents.rows[index] ??= emptyAffine();
      return contents.rows[index];
    };
    if (keyword === "OBJBCOORD") this.put(contents.objective, undefined, lines.fields(1)[0]);
    else if (keyword === "OBJACOORD")
      lines.entries(2, (words) => this.put(contents.objective, column(words[0]), words[1]));
    else if (keyword === "BCOORD") lines.entries(2, (words) => this.put(row(words[0]), undefined, words[1]));
    else lines.entries(3, (words) => this.put(row(words[0]), column(words[1]), words[2]));
  }

  /** Repeats add up in the first instance; after CHANGE, a coordinate replaces what was there. */
  private put(target: Affine, column: number | undefined, word: string): void {
    const value: Scalar = this.lines.decimal(word);
    if (this.instance > (this.settings.instance ?? 1)) return;
    const replaces = this.instance > 1;
    if (column === undefined) {
      target.constant = replaces ? value : plus(target.constant, value);
      return;
    }
    if (replaces) {
      for (let k = target.columns.indexOf(column); k >= 0; k = target.columns.indexOf(column, k + 1))
        target.values[k] = 0;
    }
    addTerm(target, column, value);
  }

  private checkComplete(): void {
    const { lines, seen, text, settings } = this;
    const missing = ["VER", "VAR"].find((keyword) => !seen.has(keyword));
    if (missing) throw truncated(missing, lines.span());
    if (text.includes(END_PROMISE)) {
      if (!text.trimEnd().endsWith(END_MARK)) throw truncated(`the line "${END_MARK}" that it promises`, lines.span());
      return;
    }
    const hasRows = totalSize(this.contents.constraints) > 0;
    if (!DATA_BLOCKS.some((keyword) => seen.has(keyword))) throw truncated("any coordinates", lines.span());
    if (hasRows && !seen.has("ACOORD") && !seen.has("BCOORD")) throw truncated("ACOORD and BCOORD", lines.span());
    if (!seen.has("OBJSENSE")) throw lines.fault("the file has no OBJSENSE", "Add OBJSENSE, then MIN or MAX.");
    if (hasRows && !seen.has("BCOORD") && lines.keyword === "ACOORD") {
      warnAt(settings, lines.number, "there is no BCOORD, so every row's constant is 0. Check that the file is whole.");
    }
    if (text.endsWith("\n") || !/^[^#]*\S$/.test(lines.text)) return;
    const doubt = "the last line has no line end, so its number may be truncated";
    if (!settings.sealed) throw lines.fault(doubt, "If the file is whole, end that line.");
    warnAt(settings, lines.number, doubt);
  }

  private checkInstance(): void {
    const { instance: count, settings } = this;
    if ((settings.instance ?? 1) > count) {
      throw this.lines.fault(
        `the file ends with instance ${count}`,
        `Give --instance from 1 to ${count}.`,
        "",
        "usage",
      );
    }
    if (count > 1 && settings.instance === undefined) {
      warnAt(settings, undefined, `CHANGE makes ${count} instances; the first is read. Choose with --instance.`);
    }
  }
}

export function readCbf(text: string, settings: ReadSettings): FileProblem {
  return new CbfReader(text, settings).read();
}
