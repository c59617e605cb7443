// Joins the editors, the address, the worker and the cards.
import type { FormName } from "../../../rules/index.js";
import { type Fault, type Input, type Message, STAGES, type Stage } from "../messages.js";
import { copyOnClick } from "./actions.js";
import { fragmentOf, inputOf } from "./address.js";
import { markStale, showFault, showOutcome } from "./cards.js";
import { byId } from "./dom.js";
import { Editor } from "./editor.js";
import { DATA_LANGUAGE, MODEL_LANGUAGE } from "./highlight.js";
import { EXAMPLES, FORM_NAMES, fillPickers } from "./pickers.js";
import { Runner } from "./runner.js";
import { showStatus } from "./status.js";

/** From the build. */
declare const WORKER_SOURCE: string;

const TYPING_PAUSE_MILLISECONDS = 250;
const PIXELS_PER_EM = 18;

const examplePicker = byId<HTMLSelectElement>("example");
const formPicker = byId<HTMLSelectElement>("form");
const onChange = (): void => schedule(STAGES, TYPING_PAUSE_MILLISECONDS);
const model = new Editor({ name: "model", language: MODEL_LANGUAGE, hint: "var x\nminimize (x - 1)^2", onChange });
const data = new Editor({
  name: "data",
  language: DATA_LANGUAGE,
  hint: 'For example { "b": [1, 2], "c": "1/3" }',
  onChange,
});
const runner = new Runner(WORKER_SOURCE, receive, (cause) => showStatus("stopped", `Failed: ${cause}`, pending));

/** The stages whose cards do not yet show the present input. */
const pending = new Set<Stage>();
const faults = new Map<Stage, Fault>();
let timer: ReturnType<typeof setTimeout> | undefined;

const currentInput = (): Input => ({ model: model.text, data: data.text, form: formPicker.value as FormName });
const isRunning = (): boolean => document.body.dataset.state === "running";

function stop(): void {
  clearTimeout(timer);
  runner.cancel();
}

function run(): void {
  const input = currentInput();
  history.replaceState(null, "", fragmentOf(input));
  examplePicker.value = EXAMPLES.find((example) => example.model === input.model)?.path ?? "";
  const width = Math.max(19, Math.min(44, byId("results").clientWidth / PIXELS_PER_EM - 4));
  runner.run({ ...input, stages: STAGES.filter((stage) => pending.has(stage)), width });
}

function schedule(stages: readonly Stage[], delay = 0): void {
  stop();
  for (const stage of stages) {
    pending.add(stage);
    markStale(stage);
  }
  // The picture is drawn from the certificate.
  if (pending.has("picture")) pending.add("diagnosis");
  showStatus("running", "Starting", pending);
  timer = setTimeout(run, delay);
}

/** A form that does not apply, or data that is yet to be given, is no mistake in the text. */
function underlineFaults(): void {
  const isMistake = ({ code }: Fault): boolean =>
    code !== "not-applicable" && (code !== "data" || data.text.trim() !== "");
  const current = [...faults].filter(
    ([stage, fault]) => stage === "model" || (!pending.has(stage) && isMistake(fault)),
  );
  const distinct = [
    ...new Map(current.map(([, fault]) => [`${fault.span?.file}:${fault.span?.line}`, fault])).values(),
  ];
  model.showFaults(distinct.filter(({ span }) => span?.file === "model"));
  data.showFaults(distinct.filter(({ span }) => span?.file === "data"));
}

function receive(message: Message): void {
  if (message.kind === "progress") showStatus("running", message.text, pending);
  else if (message.kind !== "done") finishStage(message);
  else if (faults.has("model")) showStatus("unreadable", "The model has an error", pending);
  else showStatus("done", "Up to date", pending);
}

function finishStage(message: Extract<Message, { stage: Stage }>): void {
  const { stage } = message;
  if (message.kind === "result") {
    faults.delete(stage);
    pending.delete(stage);
    showOutcome(message);
  } else {
    faults.set(stage, message.fault);
    // While a line is half typed, the cards keep the last model that could be read.
    if (stage !== "model") pending.delete(stage);
    if (stage !== "model" || !message.fault.span) showFault(stage, message.fault);
  }
  underlineFaults();
}

function cancel(): void {
  stop();
  showStatus("stopped", "Cancelled", pending);
}

function load(input: Input): void {
  [model.text, data.text, formPicker.value] = [input.model, input.data, input.form];
  schedule(STAGES);
}

const loadAddress = (): void => load(inputOf(location.hash, FORM_NAMES) ?? EXAMPLES[0]);

fillPickers(examplePicker, formPicker);
examplePicker.onchange = () => {
  const example = EXAMPLES.find(({ path }) => path === examplePicker.value);
  if (!example) return;
  // The browser's Back button then returns to what was in the editors.
  history.replaceState(null, "", fragmentOf(currentInput()));
  history.pushState(null, "", fragmentOf(example));
  load(example);
};
formPicker.onchange = () => schedule(["derivation"]);
byId("toggle").onclick = () => (isRunning() ? cancel() : schedule(STAGES));
copyOnClick(byId("share"), () => new URL(fragmentOf(currentInput()), location.href).href);
// Unlike hashchange, this comes before a waiting `run` can write over the new address.
addEventListener("popstate", loadAddress);
addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
  if (key === "Escape" && isRunning()) cancel();
  if (key === "Enter" && (ctrlKey || metaKey)) schedule(STAGES);
});
loadAddress();
