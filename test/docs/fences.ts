// The fenced examples of a Markdown page.

export interface Fence {
  readonly language: string;
  /** The name under which the example is saved, if it has one. */
  readonly file?: string;
  readonly code: string;
  readonly line: number;
  /** The `text` block that comes right after it. */
  readonly output?: string;
}

const FENCE = /^( *)(`{3,}|~{3,})(.*)\n([\s\S]*?)^\1\2 *$/gm;
const RUNNABLE = ["sh", "ts"];

export function fencesOf(markdown: string): Fence[] {
  const fences: Fence[] = [];
  for (const { 1: indent, 3: info, 4: body, index } of markdown.matchAll(FENCE)) {
    const [language, file] = info.trim().split(/\s+/);
    const code = body.replace(new RegExp(`^${indent}`, "gm"), "");
    const last = fences.at(-1);
    if (language === "text" && last && RUNNABLE.includes(last.language) && last.output === undefined) {
      fences[fences.length - 1] = { ...last, output: code };
    } else fences.push({ language, file, code, line: markdown.slice(0, index).split("\n").length });
  }
  return fences;
}

export const withoutFences = (markdown: string): string => markdown.replace(FENCE, "");

export interface ShellLine {
  readonly command: string;
  readonly status: number;
}

/** Lines that install or test the project are left to CI. Any other line that is not a `conesmith` command is an error. */
export function commandsOf(code: string): ShellLine[] {
  const lines = code.replaceAll("\\\n", " ").split("\n");
  return lines.flatMap((line) => {
    const command = line.trim().replace(/^npx (?=conesmith\b)/, "");
    if (/^(?:$|#|(?:npm|npx|git|cd) )/.test(command)) return [];
    if (!command.startsWith("conesmith")) throw new Error(`no test runs this line: ${line}`);
    return [{ command, status: Number(/# exits (\d+)$/.exec(command)?.[1] ?? 0) }];
  });
}

const trimLines = (text: string): string => text.replace(/[ \t]+$/gm, "");

/** The first stretch of `expected` that `output` lacks. A line of `...` stands for any lines. */
export function missingFrom(output: string, expected: string): string | undefined {
  const actual = trimLines(output);
  let position = 0;
  for (const part of trimLines(expected).split(/^ *\.\.\.$/m)) {
    const stretch = part.replace(/^\n+|\n+$/g, "");
    const found = actual.indexOf(stretch, position);
    if (found < 0) return stretch;
    position = found + stretch.length;
  }
  return undefined;
}
