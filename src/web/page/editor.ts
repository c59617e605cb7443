import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import type { Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import type { Span } from "../../exact/errors.js";
import type { Fault } from "../messages.js";
import { byId, html } from "./dom.js";

interface EditorOptions {
  /** The id of the element that holds it, less `-editor`. */
  readonly name: "model" | "data";
  readonly language: Extension;
  readonly hint: string;
  readonly onChange: () => void;
}

/** Ctrl+Enter belongs to the page. Tab is not bound, so that it moves the focus. */
const KEYS = [...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap, ...lintKeymap];

/** A CodeMirror editor that underlines faults, and lists them beneath itself. */
export class Editor {
  private readonly view: EditorView;
  private readonly list: HTMLElement;

  constructor({ name, language, hint, onChange }: EditorOptions) {
    this.list = byId(`${name}-faults`);
    this.view = new EditorView({
      parent: byId(`${name}-editor`),
      extensions: [
        language,
        lineNumbers(),
        history(),
        bracketMatching(),
        placeholder(hint),
        keymap.of(KEYS),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-labelledby": `${name}-label` }),
        EditorView.updateListener.of(({ docChanged }) => docChanged && onChange()),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(insert: string) {
    if (insert !== this.text) this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }

  /** At least one character, so that a missing token has a place too. */
  private rangeOf({ line, column, start, end }: Span): { from: number; to: number } {
    const { doc } = this.view.state;
    const row = doc.line(Math.min(line, doc.lines));
    const from = Math.min(start ?? row.from + column - 1, doc.length);
    const to = Math.min(end ?? from + 1, doc.length);
    return { from: to > from ? from : Math.max(0, from - 1), to };
  }

  private listItem({ message, remedy = "" }: Fault, span: Span): HTMLElement {
    const place = html("button", { type: "button", class: "place" }, `Line ${span.line}`);
    place.onclick = () => {
      this.view.dispatch({ selection: { anchor: this.rangeOf(span).from }, scrollIntoView: true });
      this.view.focus();
    };
    return html("p", { class: "fault" }, place, " ", html("strong", {}, message), html("span", {}, remedy));
  }

  /** Faults with no place are passed over. */
  showFaults(faults: readonly Fault[]): void {
    const placed = faults.flatMap((fault) => (fault.span ? [{ fault, span: fault.span }] : []));
    const diagnostics = placed.map(({ fault: { message, remedy = "" }, span }): Diagnostic => {
      return { ...this.rangeOf(span), severity: "error", message: `${message}\n${remedy}`.trim() };
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
    this.list.replaceChildren(...placed.map(({ fault, span }) => this.listItem(fault, span)));
  }
}
