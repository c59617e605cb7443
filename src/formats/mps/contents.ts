// What the data lines of an MPS file mean.
import type { Span } from "../../exact/errors.js";
import { HALF } from "../../exact/rational.js";
import type { Scalar } from "../../model/values.js";
import { asBound, Columns, checkBounds } from "../columns.js";
import type { Lines } from "../lines.js";
import { approximate, isInfinite, negative, plus, same } from "../numbers.js";
import {
  type Affine,
  addEntry,
  addTerm,
  type Bounded,
  emptyAffine,
  emptySymmetric,
  type FileCone,
  type FileProblem,
  INFINITY,
  type ReadSettings,
  type Row,
  requireRelaxation,
  type Symmetric,
  scaled,
  symmetricPart,
  unsupported,
} from "../problem.js";
import { faultAt, quote, warnAt } from "../source.js";
import { type Fields, VALUED_BOUND } from "./fields.js";
import { NamedSets } from "./sets.js";

interface MpsRow {
  readonly name: string;
  readonly type: string;
  readonly linear: Affine;
  rhs?: Scalar;
  range?: Scalar;
  quadratic?: Symmetric;
  span?: Span;
}

/** A quadratic section: one triangle or the whole of a matrix Q, for ½ x'Qx or for x'Qx. */
export interface QuadraticSection {
  readonly row?: string;
  readonly whole: boolean;
  readonly halved: boolean;
  readonly entries: Symmetric;
  readonly span: Span;
}

function sides({ type, rhs = 0, range }: MpsRow): [lower: Scalar, upper: Scalar] {
  const bound = asBound(rhs);
  if (range === undefined || isInfinite(bound))
    return [type === "L" ? -INFINITY : bound, type === "G" ? INFINITY : bound];
  const downward = approximate(range) < 0;
  const width = asBound(downward ? negative(range) : range);
  return type === "L" || (type === "E" && downward)
    ? [plus(bound, negative(width)), bound]
    : [bound, plus(bound, width)];
}

export class MpsContents {
  sense: FileProblem["sense"] = "minimize";
  objectiveName?: string;
  readonly columns: Columns;
  readonly cones: FileCone[] = [];
  private readonly rows = new Map<string, MpsRow>();
  private readonly sets = { rhs: new NamedSets("RHS"), range: new NamedSets("RANGES"), bound: new NamedSets("BOUNDS") };
  private readonly lowerGiven = new Set<Bounded>();
  /** Columns between integer markers that no bound has named. */
  private readonly unboundedIntegers = new Set<Bounded>();
  private readonly warned = new Set<string>();
  private readonly freeObjective: MpsRow = { name: "", type: "N", linear: emptyAffine() };
  private firstFree?: MpsRow;
  private betweenMarkers = false;

  constructor(
    private readonly lines: Lines,
    private readonly settings: ReadSettings,
  ) {
    this.columns = new Columns(settings.file);
  }

  readonly isRow = (name: string): boolean => this.rows.has(name);
  readonly isColumn = (name: string): boolean => this.columns.has(name);

  warnOnce(topic: string, message: string, line: number = this.lines.number): void {
    if (!this.warned.has(topic)) warnAt(this.settings, line, message);
    this.warned.add(topic);
  }

  addRow([written, name]: Fields): void {
    const type = written.toUpperCase();
    if (!/^[NELG]$/.test(type))
      throw this.lines.fault(`${quote(written)} is no row type`, "Use N, E, L or G.", written);
    if (this.rows.has(name)) throw this.lines.fault(`there are two rows named ${quote(name)}`, "Rename one.", name);
    const row = { name, type, linear: emptyAffine() };
    this.rows.set(name, row);
    if (type === "N") this.firstFree ??= row;
  }

  addMarker(): void {
    const { lines } = this;
    if (/\bSOS/i.test(lines.text.replace(/^.*MARKER/i, ""))) throw unsupported("SOS constraints", lines.span());
    const kind = /\bINT(ORG|END)\b/i.exec(lines.text.replace(/^.*MARKER/i, ""));
    if (!kind) throw lines.fault("this marker is not known", "Use 'INTORG' or 'INTEND'.");
    this.betweenMarkers = kind[1].toUpperCase() === "ORG";
  }

  addEntries([, name, first, value, second, last]: Fields): void {
    const column = this.columns.indexOf(name);
    if (this.betweenMarkers) {
      if (!this.settings.relax) requireRelaxation(this.settings, this.lines.span(name));
      this.unboundedIntegers.add(this.columns.list[column]);
    }
    addTerm(this.row(first).linear, column, this.lines.decimal(value));
    if (second) addTerm(this.row(second).linear, column, this.lines.decimal(last));
  }

  addSides(side: "rhs" | "range", [, set, first, value, second, last]: Fields): void {
    const put = (name: string, word: string): void => {
      const [row, given, line] = [this.row(name), this.extended(word), this.lines.number];
      this.sets[side].add(set, name, () => {
        if (!same(row[side] ?? given, given)) {
          throw faultAt(
            { file: this.settings.file, line, column: 1 },
            `this is a second value for the row ${quote(name)}`,
            "Remove one of them.",
          );
        }
        row[side] = given;
      });
    };
    put(first, value);
    if (second) put(second, last);
  }

  addBound([written, set, name, word]: Fields): void {
    const { lines } = this;
    const type = written.toUpperCase();
    if (type === "SC" || type === "SI") throw unsupported("semi-continuous variables", lines.span(written));
    if (!VALUED_BOUND.test(type) && !/^(FR|MI|PL|BV)$/.test(type)) {
      throw lines.fault(`${quote(written)} is no bound type`, "Use UP, LO, FX, FR, MI, PL, BV, LI or UI.", written);
    }
    const value = VALUED_BOUND.test(type) ? asBound(this.extended(word)) : 0;
    if (/BV|LI|UI/.test(type) && !this.settings.relax) requireRelaxation(this.settings, lines.span(written));
    const column = this.columns.list[this.lateColumn(name)];
    this.unboundedIntegers.delete(column);
    if (/LO|LI|FX|BV|FR|MI/.test(type)) {
      this.sets.bound.add(set, `>${name}`, () => {
        column.lower = /FR|MI/.test(type) ? -INFINITY : value;
        this.lowerGiven.add(column);
      });
    }
    if (/UP|UI|FX|BV|FR|PL/.test(type)) {
      this.sets.bound.add(set, `<${name}`, () => {
        column.upper = /FR|PL/.test(type) ? INFINITY : type === "BV" ? 1 : value;
      });
    }
  }

  addQuadraticEntries(entries: Symmetric, [, name, first, value, second, last]: Fields): void {
    addEntry(entries, this.lateColumn(name), this.lateColumn(first), this.lines.decimal(value));
    if (second) addEntry(entries, this.lateColumn(name), this.lateColumn(second), this.lines.decimal(last));
  }

  /** A column that is named after COLUMNS, where it may have had no entry to be listed with. */
  lateColumn(name: string): number {
    if (!this.columns.has(name))
      this.warnOnce("late", `${quote(name)} is not in COLUMNS; it is taken as a new column.`);
    return this.columns.indexOf(name);
  }

  finish(sections: readonly QuadraticSection[]): FileProblem {
    const objective =
      this.objectiveName === undefined ? (this.firstFree ?? this.freeObjective) : this.row(this.objectiveName);
    for (const section of sections) this.attach(section, objective);
    for (const sets of Object.values(this.sets)) sets.applyAll((message) => warnAt(this.settings, undefined, message));
    this.applyBoundConventions();
    if (isInfinite(objective.rhs ?? 0))
      throw this.lines.fault("the objective's constant is infinite", "Correct its RHS.");
    objective.linear.constant = negative(objective.rhs ?? 0);
    const rows: Row[] = [];
    for (const row of this.rows.values()) {
      if (row.type === "N" || row === objective) continue;
      const [lower, upper] = sides(row);
      rows.push({ name: row.name, linear: row.linear, quadratic: row.quadratic, span: row.span, lower, upper });
    }
    for (const items of [rows, this.columns.list]) checkBounds(items, this.settings.file);
    const { sense, cones } = this;
    return {
      sense,
      objective: objective.linear,
      hessian: objective.quadratic,
      columns: this.columns.list,
      rows,
      cones,
    };
  }

  row(name: string): MpsRow {
    const row = this.rows.get(name);
    if (row) return row;
    throw this.lines.fault(`there is no row named ${quote(name)}`, "Declare it in ROWS, or correct the name.", name);
  }

  private extended(word: string): Scalar {
    const infinite = /^([+-]?)inf(inity)?$/i.exec(word);
    return infinite ? (infinite[1] === "-" ? -INFINITY : INFINITY) : this.lines.decimal(word);
  }

  private attach(section: QuadraticSection, objective: MpsRow): void {
    const { entries, span } = section;
    const row = section.row === undefined ? objective : this.row(section.row);
    const { matrix, wasSymmetric } = section.whole ? symmetricPart(entries) : { matrix: entries, wasSymmetric: true };
    if (!wasSymmetric)
      this.warnOnce("whole", "this matrix is not symmetric; it is averaged with its transpose.", span.line);
    if (!section.whole && hasMirroredEntry(entries)) {
      this.warnOnce(
        "triangle",
        "this section lists one triangle, but has an entry in both; the two are added.",
        span.line,
      );
    }
    // The objective keeps the P of ½ x'Px, and a row the Q of x'Qx.
    const isObjective = row === objective;
    const term = section.halved === isObjective ? matrix : scaled(matrix, isObjective ? HALF.inverse() : HALF);
    row.quadratic ??= emptySymmetric();
    row.span ??= span;
    for (const [k, value] of term.values.entries()) addEntry(row.quadratic, term.i[k], term.j[k], value);
  }

  private applyBoundConventions(): void {
    for (const column of this.unboundedIntegers) {
      column.upper = 1;
      this.warnOnce("binary", `integer columns without bounds, such as ${quote(column.name)}, are taken as binary.`);
    }
    for (const column of this.columns.list) {
      if (approximate(column.upper) >= 0 || this.lowerGiven.has(column)) continue;
      column.lower = -INFINITY;
      const message = `${quote(column.name)} has a negative upper bound and no lower one, which is taken as -infinity.`;
      this.warnOnce("negative", message);
    }
  }
}

function hasMirroredEntry({ i, j }: Symmetric): boolean {
  if (i.every((row, k) => row <= j[k]) || i.every((row, k) => row >= j[k])) return false;
  const pairs = new Set(i.map((row, k) => `${row} ${j[k]}`));
  return i.some((row, k) => row !== j[k] && pairs.has(`${j[k]} ${row}`));
}
