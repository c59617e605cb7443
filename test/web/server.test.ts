import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { BUILD, conesmith, scratchProject, startPlayground } from "../support/built.js";

const folder = scratchProject();
let server: Awaited<ReturnType<typeof startPlayground>>;

beforeAll(async () => {
  server = await startPlayground();
});
afterAll(() => server.stop());

/** Unlike `fetch`, this sends the path as it is written. */
function statusOf(path: string, method = "GET"): Promise<number | undefined> {
  return new Promise((settle, fail) => {
    request(server.url, { path, method }, (response) => settle(response.resume().statusCode))
      .on("error", fail)
      .end();
  });
}

test("it serves the site on loopback", async () => {
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  const response = await fetch(`${server.url}?from=readme`);
  expect(response.headers.get("content-type")).toBe("text/html; charset=utf-8");
  expect(await response.text()).toBe(readFileSync(join(BUILD, "playground", "index.html"), "utf8"));
});

test.each(["/../cli.js", "/%2e%2e/cli.js", "/..%2fcli.js", "/..\\cli.js", "/%", "//"])("it has no %s", async (path) => {
  expect(await statusOf(path)).toBe(404);
});

test("it only reads", async () => {
  expect([await statusOf("/", "PUT"), await statusOf("/", "HEAD")]).toEqual([405, 200]);
});

test("a port in use, or one that is no port, is refused with a remedy", async () => {
  const { port } = new URL(server.url);
  expect(await conesmith(["playground", "--port", port])).toEqual({
    status: 2,
    stdout: "",
    stderr: `port ${port} is in use\n  Choose another with --port, or any free one with --port 0.\n`,
  });
  expect(await conesmith(["playground", "--port", "70000"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("0 to 65535"),
  });
});

test("--out copies the site, again if asked, but never over another page or a file", async () => {
  for (const _ of ["first", "again"]) expect((await conesmith(["playground", "--out", "a/b"], folder)).status).toBe(0);
  expect(readdirSync(join(folder, "a", "b"))).toEqual(readdirSync(join(BUILD, "playground")));
  mkdirSync(join(folder, "blog"));
  writeFileSync(join(folder, "blog", "index.html"), "mine");
  for (const out of ["blog", "blog/index.html"])
    expect((await conesmith(["playground", "--out", out], folder)).status).toBe(2);
  expect(readdirSync(join(folder, "blog"))).toEqual(["index.html"]);
  expect(readFileSync(join(folder, "blog", "index.html"), "utf8")).toBe("mine");
});
