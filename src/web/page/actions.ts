// Buttons that copy or save text.
import { html } from "./dom.js";

const NOTICE_MILLISECONDS = 1500;

export function copyOnClick(button: HTMLElement, text: () => string): HTMLElement {
  const label = button.textContent;
  button.setAttribute("aria-live", "polite");
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(text());
      button.textContent = "Copied";
    } catch {
      button.textContent = "The browser forbids copying";
    }
    setTimeout(() => {
      button.textContent = label;
    }, NOTICE_MILLISECONDS);
  };
  return button;
}

export const copyButton = (label: string, text: string): HTMLElement =>
  copyOnClick(html("button", { type: "button" }, label), () => text);

export function downloadButton(label: string, fileName: string, text: string): HTMLElement {
  const button = html("button", { type: "button" }, label);
  button.onclick = () => {
    const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
    html("a", { href, download: fileName }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  return button;
}
