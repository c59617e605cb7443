// MPS and its quadratic extensions, in free or fixed format: the sections of the file, and their order.
import { ConesmithError } from "../../exact/errors.js";
import { ONE, sign } from "../../exact/rational.js";
import { Lines, splitWords } from "../lines.js";
import { exact } from "../numbers.js";
import {
  type Affine,
  emptySymmetric,
  type FileProblem,
  type ReadSettings,
  truncated,
  unsupported,
  variable,
} from "../problem.js";
import { quote } from "../source.js";
import { MpsContents, type QuadraticSection } from "./contents.js";
import { type Fields, fixedFields, freeFields, type Layout } from "./fields.js";

const REFUSED = new Map([
  ["SOS", "SOS constraints"],
  ["SETS", "SOS constraints"],
  ["INDICATORS", "indicator constraints"],
  ["GENCONS", "general constraints"],
  ["PWLOBJ", "piecewise-linear objectives"],
  ["SCENARIOS", "scenarios"],
  ["ELEMENT", "the nonlinear elements of SIF"],
  ["GROUP", "the nonlinear groups of SIF"],
]);
const SYNONYMS = new Map([
  ["OBJSENS", "OBJSENSE"],
  ["LAZYCONS", "ROWS"],
  ["QUADS", "QUADOBJ"],
  ["QUADRATIC", "QUADOBJ"],
  ["HESSIAN", "QUADOBJ"],
]);
const PLAIN_SECTIONS = /^(ROWS|USERCUTS|COLUMNS|RHS|RANGES|BOUNDS|QUADOBJ|QMATRIX|ENDATA)$/;
const SECTIONS_WITH_ARGUMENTS = /^(OBJSENSE|OBJNAME|QSECTION|QCMATRIX|CSECTION)$/;
const MARKER = /\s'MARKER'\s|\sMARKER\s+INT(ORG|END)\b/i;

class MpsReader {
  private readonly lines: Lines;
  private readonly contents: MpsContents;
  private readonly quadratics: QuadraticSection[] = [];
  private readonly seen = new Set<string>();
  private section = "";
  private coneParts: Affine[] = [];
  private lastColumn = "";

  constructor(
    private readonly text: string,
    private readonly fixed: boolean,
    settings: ReadSettings,
  ) {
    this.lines = new Lines(text, settings.file);
    this.contents = new MpsContents(this.lines, settings);
  }

  read(): FileProblem {
    const { lines } = this;
    while (lines.advance()) {
      if (lines.text[0] === "*" || lines.text[0] === "$" || lines.text.trim() === "") continue;
      if (this.section === "ENDATA" && !this.resumes()) break;
      if (!this.header()) this.data();
    }
    if (this.section !== "ENDATA") throw truncated("ENDATA", lines.span());
    const missing = ["ROWS", "COLUMNS"].find((section) => !this.seen.has(section));
    if (missing) throw lines.fault(`the file has no ${missing} section`, "Check that it is a whole MPS file.");
    const short = this.contents.cones.find((cone) => cone.parts.length < (cone.kind === "second-order" ? 1 : 2));
    if (short) throw lines.fault(`the cone ${quote(short.name)} has too few members`, "List them in its CSECTION.");
    return this.contents.finish(this.quadratics);
  }

  /** Some writers put the quadratic objective after ENDATA, as a second file with a NAME of its own. */
  private resumes(): boolean {
    if (
      /^NAME\b/.test(this.lines.text) &&
      /^ENDATA\s+(\*.*\n\s*)*NAME.*\n\s*Q(UADOBJ|MATRIX|SECTION)\b/m.test(this.text)
    )
      return true;
    this.contents.warnOnce("tail", "what follows ENDATA is ignored.");
    return false;
  }

  /** A column may be named RHS, so a keyword opens a section only on a line that cannot be data. */
  private header(): boolean {
    const { text } = this.lines;
    const indented = /^\s/.test(text);
    if (indented && this.seen.has("ROWS") && /\S\s+\S+\s+\S/.test(text)) return false;
    const words = splitWords(text.replace(/\s[$*]\s.*/, ""));
    const upper = words[0]?.toUpperCase() ?? "";
    const keyword = SYNONYMS.get(upper) ?? upper;
    const refused = REFUSED.get(keyword);
    if (refused && words.length <= 2 && !indented) throw unsupported(refused, this.lines.span());
    if (!this.opens(keyword, words, indented)) return false;
    this.open(keyword, this.fixed && keyword !== "CSECTION" ? splitFixedArgument(text) : words.slice(1));
    return true;
  }

  private opens(keyword: string, words: readonly string[], indented: boolean): boolean {
    const { section, contents } = this;
    if (keyword === "NAME") return !this.seen.has("ROWS") || section === "ENDATA";
    if (keyword === "OBJECT") return words.length === 2 && /^BOUND$/i.test(words[1]);
    if (section === "CSECTION" && indented && contents.isColumn(words[0])) return false;
    if (PLAIN_SECTIONS.test(keyword)) return words.length <= 2 && !contents.isRow(words[1]);
    const isEntry = section === "COLUMNS" && words.length >= 3 && contents.isRow(words[1]);
    return SECTIONS_WITH_ARGUMENTS.test(keyword) && !isEntry;
  }

  private open(keyword: string, [argument, ...rest]: readonly string[]): void {
    this.section = keyword === "USERCUTS" ? "ROWS" : keyword;
    this.seen.add(this.section);
    if (keyword === "OBJSENSE" && argument) this.sense(argument);
    else if (keyword === "OBJNAME" && argument) this.contents.objectiveName = argument;
    else if (keyword === "CSECTION") this.openCone(argument, rest);
    else if (keyword.startsWith("Q")) this.openQuadratic(keyword, argument);
  }

  private sense(word: string): void {
    const sense = /^(MIN|MAX)(IMI[SZ]E)?$/i.exec(word);
    if (!sense) throw this.lines.fault(`${quote(word)} is no sense`, "Write MIN or MAX.", word);
    this.contents.sense = sense[1].toUpperCase() === "MAX" ? "maximize" : "minimize";
  }

  private openQuadratic(keyword: string, argument?: string): void {
    if (keyword === "QCMATRIX" && !argument) throw this.lines.fault("QCMATRIX names no row", "Write QCMATRIX ROW.");
    const row = argument && /QSECTION|QCMATRIX/.test(keyword) ? this.contents.row(argument).name : undefined;
    const [whole, halved] = [keyword.endsWith("MATRIX"), keyword !== "QCMATRIX"];
    this.quadratics.push({ row, whole, halved, entries: emptySymmetric(), span: this.lines.span() });
  }

  /** MOSEK's `CSECTION name parameter type`, whose lines are the cone's columns. */
  private openCone(name: string, rest: readonly string[]): void {
    const { lines, contents } = this;
    const type = rest.at(-1)?.toUpperCase() ?? "";
    const parts: Affine[] = [];
    this.coneParts = parts;
    if (type === "PEXP" || type === "DEXP") throw unsupported("exponential cones", lines.span(type));
    if (type === "QUAD" || type === "RQUAD") {
      contents.cones.push({ name, parts, kind: type === "QUAD" ? "second-order" : "rotated" });
      return;
    }
    const alpha = /^[PD]POW$/.test(type) && rest.length === 2 ? exact(lines.decimal(rest[0])) : undefined;
    if (!alpha || sign(alpha) <= 0 || alpha.gte(ONE)) {
      const remedy = "Write CSECTION NAME 0 QUAD or RQUAD, or CSECTION NAME A PPOW or DPOW with 0 < A < 1.";
      throw lines.fault("this CSECTION is no known cone", remedy);
    }
    contents.cones.push({
      name,
      parts,
      kind: type === "PPOW" ? "power" : "dual-power",
      weights: [alpha, ONE.sub(alpha)],
    });
  }

  private fields(layout: Layout, isName: (word: string) => boolean): Fields {
    const { lines } = this;
    const fields = this.fixed ? fixedFields(lines.text, layout) : freeFields(lines.text, layout, isName);
    if (fields) return fields;
    const message = /^\S+\s*$/.test(lines.text)
      ? `${quote(lines.text.trim())} is no MPS section`
      : `this line does not have the fields of ${this.section}`;
    throw lines.fault(message, "Separate fields by blanks; names with spaces need the columns of the fixed format.");
  }

  private data(): void {
    const { contents, section, lines } = this;
    const quadratic = section.startsWith("Q") ? this.quadratics.at(-1) : undefined;
    if (section === "COLUMNS") this.columnLine();
    else if (section === "ROWS") contents.addRow(this.fields("row", contents.isRow));
    else if (section === "RHS") contents.addSides("rhs", this.fields("set", contents.isRow));
    else if (section === "RANGES") contents.addSides("range", this.fields("set", contents.isRow));
    else if (section === "BOUNDS") contents.addBound(this.fields("bound", contents.isColumn));
    else if (quadratic) contents.addQuadraticEntries(quadratic.entries, this.fields("entries", contents.isColumn));
    else if (section === "CSECTION") this.coneParts.push(variable(contents.lateColumn(lines.text.trim())));
    else if (section === "OBJSENSE") this.sense(splitWords(lines.text)[0]);
    else if (section === "OBJNAME") contents.objectiveName = lines.text.trim();
    else if (section !== "OBJECT") {
      throw lines.fault("this line is in no section of an MPS file", "Begin a comment with *, and the rows with ROWS.");
    }
  }

  /** In fixed format, a line without a column's name goes on with the one before. */
  private columnLine(): void {
    if (MARKER.test(this.lines.text)) {
      this.contents.addMarker();
      return;
    }
    const fields = this.fields("entries", this.contents.isRow);
    this.lastColumn = fields[1] || this.lastColumn;
    this.contents.addEntries(fields[1] ? fields : ["", this.lastColumn, fields[2], fields[3], fields[4], fields[5]]);
  }
}

function splitFixedArgument(header: string): string[] {
  const argument = header.trim().replace(/^\S+\s*/, "");
  return argument ? [argument] : [];
}

/** Tries the free format, then the fixed one. If both fail, the one that came further names the fault. */
export function readMps(text: string, settings: ReadSettings): FileProblem {
  if (!/^\s?[^\S\n]*ENDATA\b/im.test(text) && /^[^\S\n]*(NAME|ROWS)\b/im.test(text)) {
    throw truncated("ENDATA", { file: settings.file, line: text.trimEnd().split("\n").length, column: 1 });
  }
  const faults: ConesmithError[] = [];
  for (const fixed of [false, true]) {
    const warnings: string[] = [];
    try {
      const problem = new MpsReader(text, fixed, { ...settings, warn: (message) => warnings.push(message) }).read();
      for (const warning of warnings) settings.warn?.(warning);
      return problem;
    } catch (error) {
      if (!(error instanceof ConesmithError) || error.code !== "format" || !error.span) throw error;
      faults.push(error);
    }
  }
  const [free, fixed] = faults;
  throw (fixed.span?.line ?? 0) > (free.span?.line ?? 0) ? fixed : free;
}
