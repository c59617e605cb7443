// The playground in Chromium, used as a person would use it.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { BrowserContextOptions, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { solve } from "../../src/api/solve.js";
import { checkCertificate } from "../../src/checker/check.js";
import { parseModel } from "../../src/language/parse.js";
import { fragmentOf } from "../../src/web/page/address.js";
import { useBrowser } from "../support/browser.js";
import { BUILD, ROOT, startPlayground } from "../support/built.js";
import { CHROMIUM } from "../support/tools.js";

const FINITE_GAP = "var x1, x2\nminimize x2\nnorm([x1; x2 - 1]) <= x1\nnorm([x2 - x1]) <= x1";
const BALL = "dim n\nparam c(n)\nvar x(n)\nminimize c' * x\nball: norm(x) <= 1";
/** Its exact proof takes many seconds. */
const LARGE = "var x(6000)\nminimize sum(i in 1:6000, x[i] / i)\nnorm(x) <= 1\nnorm(x[2:6000] - x[1:5999]) <= 1/10";

const settled = (page: Page) => page.waitForSelector("body[data-state]:not([data-state=running])");
const textOf = (page: Page, selector: string) => page.locator(selector).innerText();
const editor = (page: Page, name: string) => page.getByRole("textbox", { name });

async function type(page: Page, name: string, text: string): Promise<void> {
  await editor(page, name).press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
  await page.waitForFunction(
    (typed) => [...new URLSearchParams(location.hash.slice(1)).values()].includes(typed),
    text,
  );
  await settled(page);
}

async function download(page: Page, name: string): Promise<string> {
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
  return readFileSync(await file.path(), "utf8");
}

async function copy(page: Page, selector: string): Promise<string> {
  await page.click(selector);
  await page.waitForSelector(`${selector}:text("Copied")`);
  return page.evaluate(() => navigator.clipboard.readText());
}

describe.skipIf(!CHROMIUM)("the playground", () => {
  const visit = useBrowser();
  let server: Awaited<ReturnType<typeof startPlayground>>;
  beforeAll(async () => {
    server = await startPlayground();
  });
  afterAll(() => server.stop());

  async function open(model: string, data = "", options: BrowserContextOptions = {}): Promise<Page> {
    const page = await visit(server.url + fragmentOf({ model, data, form: "dual" }), options);
    await settled(page);
    return page;
  }

  test("opened from a file, with no network, it derives, diagnoses and draws example (3)", async () => {
    const file = pathToFileURL(join(BUILD, "playground", "index.html")).href;
    const page = await visit(file + fragmentOf({ model: FINITE_GAP, data: "", form: "dual" }), { offline: true });
    await settled(page);
    expect(await textOf(page, "#derived")).toContain("maximize");
    expect(await page.locator("#derivation .body mark .katex").count()).toBeGreaterThan(0);
    expect(await textOf(page, "#diagnosis")).toContain("the duality gap is 1.");
    expect(await textOf(page, "#picture")).toContain("looks like a ray");
    expect(await page.locator("#picture .chart .optimum").count()).toBe(1);
    expect(await page.evaluate(() => document.fonts.load("italic 1em KaTeX_Math").then(({ length }) => length))).toBe(
      1,
    );
  });

  test("it follows typing, and underlines mistakes in the model and in the data", async () => {
    const page = await open(BALL);
    expect(await textOf(page, "#derived")).toContain("maximize");
    expect(await page.locator(".cm-lintRange-error").count()).toBe(0);

    await type(page, "Data", '{ "c": [3, four] }');
    expect(await textOf(page, "#data-editor .cm-lintRange-error")).toMatch(/^f/);
    await type(page, "Data", '{ "c": [3, 4] }');
    expect(await textOf(page, "#solution")).toContain("the optimal value -5.");
    expect(await page.locator("#convergence .chart path.gap").count()).toBe(1);

    await type(page, "Model", BALL.replace("norm(x)", "norm(xx)"));
    expect(await textOf(page, "#model-editor .cm-lintRange-error")).toBe("xx");
    expect(await textOf(page, "#model-faults")).toContain("Line 5");
    expect(await page.getByRole("button", { name: "Download model" }).isDisabled()).toBe(true);

    await type(page, "Model", BALL.replace("<=", ">="));
    expect(await textOf(page, "#model-faults")).toMatch(/convex|concave/);
    await type(page, "Model", BALL.replace("<= 1", "<= 2"));
    expect(await textOf(page, "#diagnosis")).toContain("Its optimal value is -10,");
    expect(await page.locator(".cm-lintRange-error, .stale").count()).toBe(0);
  });

  test("its downloads are a dual and a valid certificate, and its link restores all", async () => {
    const model = `# λ & 100% "+" #\n${BALL}`;
    const page = await open(model, '{ "c": [5, 12] }', { permissions: ["clipboard-read", "clipboard-write"] });
    const dual = parseModel(await download(page, "Download model"));
    expect([dual.objective?.sense, solve(dual, { c: [3, 4] }).objective]).toEqual(["maximize", expect.closeTo(-5, 6)]);
    const certificate = JSON.parse(await download(page, "Download certificate"));
    expect(checkCertificate(certificate)).toMatchObject({ valid: true, primal: { value: "-13" } });
    expect(await copy(page, "#typeset button")).toContain("\\text{minimize}");
    expect(await copy(page, "#derivation button")).toContain("Step 1");

    await page.getByLabel("Derive").selectOption("kkt");
    const other = await visit(await copy(page, "#share"));
    await settled(other);
    expect(await editor(other, "Model").innerText()).toBe(model);
    expect(await textOf(other, "#derived-title")).toBe("The optimality conditions");
    expect(await textOf(other, "#diagnosis")).toContain("-13");
  });

  test("it offers every example, runs each without a mistake, and Back returns to what was typed", async () => {
    const page = await open(BALL);
    const picker = page.getByLabel("Example");
    const paths = await picker
      .locator("optgroup option")
      .evaluateAll((options) => options.map((option) => option.getAttribute("value")));
    const files = ["", "paper/"].flatMap((folder) =>
      readdirSync(join(ROOT, "docs/examples", folder)).map((name) => folder + name),
    );
    expect(paths.toSorted()).toEqual(files.filter((name) => name.endsWith(".cone")).sort());
    await picker.selectOption("lasso.cone");
    await page.goBack();
    await expect.poll(() => editor(page, "Model").innerText(), { timeout: 60_000 }).toBe(BALL);
    for (const path of paths) {
      await picker.selectOption(path);
      await page.waitForSelector("#solution:not(.stale)");
      expect(
        await page.locator("#typeset .refusal, #derived .refusal, #solution .refusal, .fault").allInnerTexts(),
        `${path}`,
      ).toEqual([]);
    }
  });

  test("long work shows its progress, leaves the page alive, and can be cancelled", async () => {
    const page = await visit(server.url + fragmentOf({ model: LARGE, data: "", form: "dual" }));
    await page.waitForSelector("#status:text('Searching for an exact proof')");
    expect(await page.locator("progress").evaluate((bar: HTMLProgressElement) => bar.value)).toBe(0.6);
    const [worker] = page.workers();
    await Promise.all([worker.waitForEvent("close"), page.getByRole("button", { name: "Cancel" }).click()]);
    expect(await textOf(page, "#status")).toBe("Cancelled");
    await editor(page, "Model").press("Control+Enter");
    expect(await textOf(page, "#toggle")).toBe("Cancel");
    await page.keyboard.press("Escape");
    expect(await textOf(page, "#status")).toBe("Cancelled");
    await type(page, "Model", FINITE_GAP);
    expect(await textOf(page, "#diagnosis")).toContain("the duality gap is 1.");
  });

  test("Tab reaches every control and passes through the editors", async () => {
    const page = await open(FINITE_GAP);
    const controls = page.locator("select, button, summary, [role=textbox]");
    const reached = new Set<number>();
    for (let presses = await controls.count(); presses >= 0; presses--) {
      await page.keyboard.press("Tab");
      reached.add(await controls.evaluateAll((all) => all.findIndex((control) => control.matches(":focus"))));
    }
    reached.delete(-1);
    expect(reached.size).toBe(await controls.count());
  });

  test("it fits a phone, and is dark if the system is", async () => {
    const page = await open(FINITE_GAP, "", { viewport: { width: 320, height: 640 }, colorScheme: "dark" });
    await page.click("summary");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
    const reds = await page.evaluate(() => {
      const { backgroundColor, color } = getComputedStyle(document.body);
      return [backgroundColor, color].map((rgb) => Number(/\d+/.exec(rgb)));
    });
    expect(reds.map((red) => red > 128)).toEqual([false, true]);
  });

  test("markup in a shared model stays text", async () => {
    const label = "<i id=injected>";
    const page = await open(`var x\nminimize x\n"${label}": x >= 1`);
    expect(await textOf(page, "#solution")).toContain(label);
    expect(await page.locator("#injected").count()).toBe(0);
  });
});
