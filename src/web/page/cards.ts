// The right half of the page: a card or two for each stage.
import type { Fault, Outcome, Results, Stage } from "../messages.js";
import { copyButton, downloadButton } from "./actions.js";
import { convergencePlot } from "./convergence-plot.js";
import { byId, html, rendered } from "./dom.js";
import { regionPlot } from "./region-plot.js";

const cardsOf = (stage: Stage): HTMLElement[] => [...document.querySelectorAll<HTMLElement>(`[data-stage=${stage}]`)];

/** A card with no body is hidden. */
function fillCard(card: HTMLElement, body: readonly HTMLElement[], actions: readonly HTMLElement[] = []): void {
  card.querySelector(".body")?.replaceChildren(...body);
  card.querySelector(".actions")?.replaceChildren(...actions);
  card.hidden = body.length === 0;
  card.classList.remove("stale");
}

/** What a stale card shows is of an earlier input, so it is dimmed and cannot be copied or saved. */
export function markStale(stage: Stage): void {
  for (const card of cardsOf(stage)) {
    card.classList.add("stale");
    for (const button of card.querySelectorAll("button")) button.disabled = true;
  }
}

function showDerivation({ title, result, steps, resultLatex, stepsLatex, source }: Results["derivation"]): void {
  const actions = [copyButton("Copy LaTeX", resultLatex), downloadButton("Download model", "derived.cone", source)];
  fillCard(byId("derived"), [rendered(result)], actions);
  fillCard(byId("derivation"), [rendered(steps)], [copyButton("Copy LaTeX", stepsLatex)]);
  byId("derived-title").textContent = title;
}

function showDiagnosis({ sentences, answers, proof, certificate }: Results["diagnosis"]): void {
  const card = byId("diagnosis");
  const details = html("details", {}, html("summary", {}, "The proof"), rendered(proof));
  details.toggleAttribute("open", card.querySelector("details")?.open ?? false);
  const body = [...sentences.map((sentence) => html("p", {}, sentence)), rendered(answers), details];
  fillCard(card, body, [downloadButton("Download certificate", "certificate.json", certificate)]);
}

export function showOutcome({ stage, result }: Outcome): void {
  if (stage === "model") fillCard(byId("typeset"), [rendered(result.html)], [copyButton("Copy LaTeX", result.latex)]);
  else if (stage === "derivation") showDerivation(result);
  else if (stage === "solution") fillCard(byId(stage), [rendered(result.html), ...convergencePlot(result.iterations)]);
  else if (stage === "diagnosis") showDiagnosis(result);
  else fillCard(byId(stage), result ? [regionPlot(result)] : []);
}

export function showFault(stage: Stage, { message, remedy = "" }: Fault): void {
  const [first, ...others] = cardsOf(stage);
  fillCard(first, [html("p", { class: "refusal" }, `No result: ${message}.`, html("span", {}, remedy))]);
  for (const card of others) fillCard(card, []);
  if (stage === "derivation") byId("derived-title").textContent = "Derived form";
}
