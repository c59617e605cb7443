// The outline of a claims file: its version, title, sections, models and claims.
import { derive, FORMS } from "../../../rules/index.js";
import { ConesmithError, type Span } from "../../exact/errors.js";
import { Cursor } from "../../language/cursor.js";
import { parseModel, parseStatements } from "../../language/parse.js";
import { splitStatements, type Token } from "../../language/tokens.js";
import { refuse } from "../../model/check-expression.js";
import type { Model } from "../../model/model.js";
import { lookUp, readModelName } from "./models.js";
import { ClaimReader, type Include } from "./parse-claim.js";
import { CLAIMS_VERSION, type Claim, type ClaimsFile, type ReadFile } from "./types.js";
import { endLine, expectWords, readChoice, readQuoted, readWhole } from "./words.js";

/** A fault that has no place of its own gets this one. */
export async function placedAt<Result>(span: Span, compute: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await compute();
  } catch (error) {
    if (!(error instanceof ConesmithError) || error.span) throw error;
    const { code, file, message, remedy } = error;
    throw new ConesmithError(code, file ? `${file}: ${message}` : message, { span, remedy });
  }
}

class FileReader {
  title?: string;
  readonly claims: Claim[] = [];
  private section?: string;
  private readonly models = new Map<string, Model>();
  private position = 0;

  constructor(
    private readonly lines: readonly (readonly Token[])[],
    private readonly readFile: ReadFile,
    private readonly file?: string,
  ) {}

  private readonly include: Include = async (cursor) => {
    const { span } = cursor.peek();
    const file = readQuoted(cursor, "the name of a file");
    return { file, text: await placedAt(span, () => this.readFile(file)) };
  };

  private nextLine(): Cursor | undefined {
    return this.position < this.lines.length ? new Cursor(this.lines[this.position++]) : undefined;
  }

  private version(): void {
    const cursor = this.nextLine();
    const { span } = cursor?.peek(2) ?? { span: { file: this.file, line: 1, column: 1 } };
    if (!cursor?.accept("claims", "version"))
      refuse(
        "format",
        cursor?.peek().span ?? span,
        "this is not a claims file",
        `Start it with: claims version ${CLAIMS_VERSION}`,
      );
    const version = readWhole(cursor, 0, 2 ** 31);
    if (version !== CLAIMS_VERSION)
      refuse(
        "format",
        span,
        `version ${version} of the claims format is not known`,
        `This conesmith reads version ${CLAIMS_VERSION}.`,
      );
    endLine(cursor);
  }

  private inlineModel(span: Span): Model {
    const isEnd = (tokens: readonly Token[], k: number): boolean =>
      k >= this.position && tokens.length === 2 && new Cursor(tokens).sees("end");
    const end = this.lines.findIndex(isEnd);
    if (end < 0) refuse("syntax", span, "this model is never closed", "Put end on a line of its own after it.");
    if (end === this.position)
      refuse("syntax", span, "this model is empty", "Start it with a declaration such as var x.");
    const body = this.lines.slice(this.position, end);
    this.position = end + 1;
    return parseStatements(body, this.file);
  }

  private async model(cursor: Cursor, span: Span): Promise<Model> {
    if (cursor.peek().kind === "end") return this.inlineModel(span);
    if (cursor.accept("from")) {
      const { file, text } = await this.include(cursor);
      return parseModel(text, file);
    }
    cursor.expect("=", 'Write model A from "FILE", or model B = FORM of A, or the model on the lines below.');
    const form = readChoice(
      cursor,
      FORMS.map(({ name }) => name),
      "a form",
    );
    expectWords(cursor, "of", "model B = dual of A");
    const source = lookUp(this.models, readModelName(cursor));
    return placedAt(span, () => derive(source, form).model);
  }

  private async claim(head: Cursor, span: Span): Promise<Claim> {
    const title = readQuoted(head, "what is claimed");
    endLine(head);
    const reader = new ClaimReader({ title, section: this.section, span }, this.models, this.include);
    for (
      let cursor = this.nextLine();
      cursor && !(cursor.sees("claim") && cursor.peek(1).kind === "quoted");
      cursor = this.nextLine()
    ) {
      const line = cursor;
      const claim = await placedAt(line.peek().span, () => reader.read(line));
      endLine(line);
      if (claim) return claim;
    }
    return refuse("syntax", span, "this claim has no expected verdict", "End it with a line such as: expect proved");
  }

  private async item(cursor: Cursor): Promise<void> {
    const { span } = cursor.peek();
    const keyword = readChoice(cursor, ["title", "section", "model", "claim"], "a statement");
    if (keyword === "claim") this.claims.push(await this.claim(cursor, span));
    else if (keyword === "model") {
      const name = cursor.name("Give the model a name.");
      if (this.models.has(name.text))
        refuse("name", name.span, `there is a model ${name.text} already`, "Use another name.");
      this.models.set(name.text, await this.model(cursor, span));
    } else this[keyword] = readQuoted(cursor, `the ${keyword}`);
    endLine(cursor);
  }

  async read(): Promise<void> {
    this.version();
    for (let cursor = this.nextLine(); cursor; cursor = this.nextLine()) await this.item(cursor);
    if (this.claims.length === 0)
      refuse("syntax", this.lines[0][0].span, "the file has no claims", 'Add one, starting with: claim "what it says"');
  }
}

/** Reads the whole file, with the files that it names, and checks every name and shape before any claim is run. */
export async function parseClaims(text: string, readFile: ReadFile, file?: string): Promise<ClaimsFile> {
  const reader = new FileReader(splitStatements(text, file), readFile, file);
  await reader.read();
  return { title: reader.title, claims: reader.claims };
}
