// Everything that the playground computes, stage by stage.
import { derive } from "../../../rules/index.js";
import { solve } from "../../api/solve.js";
import { type Certification, certify } from "../../certify/certify.js";
import { explainCertification } from "../../certify/explain.js";
import { ConesmithError } from "../../exact/errors.js";
import { parseJsonData } from "../../formats/json.js";
import { parseModel } from "../../language/parse.js";
import { printModel } from "../../language/print.js";
import type { Model } from "../../model/model.js";
import type { Data } from "../../model/values.js";
import { renderHtml } from "../../render/html.js";
import { modelToLatex, render } from "../../render/index.js";
import type { Block, Section } from "../../rewrite/document.js";
import { explainDerivation } from "../../rewrite/explain.js";
import { formatProgress } from "../../solve/report.js";
import type { Iteration } from "../../solver/types.js";
import type { Fault, Message, Outcome, Request, Results, Stage } from "../messages.js";
import { sceneOf } from "../region/scene.js";
import { diagnose } from "./diagnosis.js";
import { describeSolution } from "./solution.js";

type Send = (message: Message) => void;

const ACTIVITIES: Record<Stage, string> = {
  model: "Reading the model",
  derivation: "Deriving",
  solution: "Solving",
  diagnosis: "Searching for an exact proof",
  picture: "Tracing the feasible set",
};

class Analysis {
  private parsed?: Model;
  private certification?: Certification;

  constructor(
    private readonly request: Request,
    private readonly send: Send,
  ) {}

  private get source(): Model {
    this.parsed ??= parseModel(this.request.model, "model");
    return this.parsed;
  }

  private get data(): Data {
    return this.request.data.trim() ? parseJsonData(this.request.data, "data") : {};
  }

  private get certified(): Certification {
    this.certification ??= certify(this.source, this.data);
    return this.certification;
  }

  private typeset(sections: readonly Section[]): Promise<string> {
    return renderHtml({ title: "", sections }, { katexStyles: "", width: this.request.width });
  }

  private typesetBlocks(model: Model, blocks: readonly Block[]): Promise<string> {
    return this.typeset([{ symbols: model.declarations, blocks }]);
  }

  async model(): Promise<Results["model"]> {
    const model = this.source;
    return { html: await this.typesetBlocks(model, [{ kind: "model", model }]), latex: modelToLatex(model) };
  }

  async derivation(): Promise<Results["derivation"]> {
    const derivation = derive(this.source, this.request.form);
    const { title, model } = derivation;
    const document = explainDerivation(derivation);
    return {
      title,
      result: await this.typesetBlocks(model, [{ kind: "model", model }]),
      steps: await this.typeset(document.sections),
      resultLatex: modelToLatex(model),
      stepsLatex: render(document, "latex"),
      source: printModel(model),
    };
  }

  async solution(): Promise<Results["solution"]> {
    const iterations: Iteration[] = [];
    const onIteration = (iteration: Iteration): void => {
      iterations.push(iteration);
      this.send({ kind: "progress", text: `${ACTIVITIES.solution}: ${formatProgress(iteration)}` });
    };
    const solution = solve(this.source, this.data, { onIteration });
    return { html: await this.typesetBlocks(this.source, describeSolution(solution)), iterations };
  }

  async diagnosis(): Promise<Results["diagnosis"]> {
    const { certified } = this;
    const [problem, answers, ...proof] = explainCertification(certified).sections;
    const blocks = answers.blocks.filter(({ kind }) => kind === "table");
    return {
      sentences: diagnose(certified),
      answers: await this.typeset([{ ...answers, blocks }]),
      proof: await this.typeset([problem, ...proof]),
      certificate: `${JSON.stringify(certified.certificate)}\n`,
    };
  }

  async picture(): Promise<Results["picture"]> {
    // Without a certificate there is no picture, and the diagnosis has said why.
    return this.certification && sceneOf(this.source, this.data, this.certification);
  }
}

function faultOf(error: unknown): Fault {
  if (!(error instanceof ConesmithError)) {
    return { message: String(error), remedy: "This is a bug in conesmith; please report it." };
  }
  const { code, message, remedy, span } = error;
  const namesOption = remedy?.includes("--set");
  return { code, message, remedy: namesOption ? "Give it in the data editor." : remedy, span };
}

/** A fault in one stage leaves the others to run, unless the model cannot be read. */
export async function analyse(request: Request, send: Send): Promise<void> {
  const analysis = new Analysis(request, send);
  for (const stage of request.stages) {
    send({ kind: "progress", text: ACTIVITIES[stage] });
    try {
      send({ kind: "result", ...({ stage, result: await analysis[stage]() } as Outcome) });
    } catch (error) {
      send({ kind: "fault", stage, fault: faultOf(error) });
      if (stage === "model") break;
    }
  }
  send({ kind: "done" });
}
