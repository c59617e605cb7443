// Opens the Vite build of the current folder in Chromium, and waits for its program to finish.
import { chromium } from "playwright-core";
import { preview } from "vite";

const FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];

const server = await preview({ preview: { host: "127.0.0.1", port: 0 }, logLevel: "error" });
const browser = await chromium.launch({ executablePath: process.argv[2], args: FLAGS });
try {
  const page = await browser.newPage();
  page.on("pageerror", (error) => console.error(error));
  page.on("console", (message) => message.type() === "log" && console.log(`Vite: ${message.text()}`));
  const finished = page.waitForEvent("console", (message) => message.text() === "finished");
  await Promise.all([finished, page.goto(server.resolvedUrls.local[0])]);
} finally {
  await browser.close();
  await server.close();
}
