// The line in the header that tells what the worker is doing.
import { STAGES, type Stage } from "../messages.js";
import { byId } from "./dom.js";

type State = "running" | "done" | "stopped" | "unreadable";

export function showStatus(state: State, text: string, pending: ReadonlySet<Stage>): void {
  document.body.dataset.state = state;
  byId("status").textContent = text;
  // A screen reader waits for the end, and does not read out every iteration.
  byId("status").ariaBusy = String(state === "running");
  byId<HTMLProgressElement>("progress").value = 1 - pending.size / STAGES.length;
  byId("toggle").textContent = state === "running" ? "Cancel" : "Run again";
}
