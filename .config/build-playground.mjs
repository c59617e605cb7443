// Builds the playground as a static site in OUTDIR/playground.
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const GROUPS = [
  ["paper", "From the paper"],
  ["", "Gallery"],
];

const LONGEST_TITLE = 60;

/** From the comment on the first line. The group names the paper, and a long title ends at its colon or comma. */
function titleOf(model) {
  const title = /^#\s*(.*?)\.?\n/.exec(model)?.[1].replace(" of Andersen, Roos and Terlaky", "");
  return title?.length > LONGEST_TITLE ? title.split(/[:,]/)[0] : title;
}

/** A model's data is the .json file of the same name. */
function readExamples(root) {
  return GROUPS.flatMap(([subfolder, group]) => {
    const folder = join(root, "docs", "examples", subfolder);
    const names = readdirSync(folder).filter((name) => name.endsWith(".cone"));
    return names.sort().map((name) => {
      const model = readFileSync(join(folder, name), "utf8").replaceAll("\r\n", "\n");
      const dataFile = join(folder, name.replace(/cone$/, "json"));
      const data = existsSync(dataFile) ? readFileSync(dataFile, "utf8") : "";
      return {
        path: subfolder ? `${subfolder}/${name}` : name,
        group,
        title: titleOf(model) ?? name,
        model,
        data,
        form: "dual",
      };
    });
  });
}

/** The licence of every package in the bundles, as those licences ask. */
function licences(root, builds) {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const texts = [...folders].sort().map((folder) => {
    const files = readdirSync(join(root, folder)).filter((name) => /^licen[cs]e/i.test(name));
    const text = files.map((name) => readFileSync(join(root, folder, name), "utf8")).join("\n");
    return `${folder.replace(/^.*node_modules\//, "")}\n\n${text}`;
  });
  return texts.join("\n\n");
}

export async function buildPlayground(root, outdir) {
  const site = join(outdir, "playground");
  const common = { absWorkingDir: root, bundle: true, minify: true, metafile: true, target: "es2022" };
  const worker = await build({ ...common, entryPoints: ["src/web/worker/main.ts"], write: false });
  const page = await build({
    ...common,
    entryPoints: ["main.ts", "styles.css"].map((name) => ({ in: `src/web/page/${name}`, out: "conesmith" })),
    outdir: site,
    assetNames: "[name]",
    // Every browser that runs the page reads WOFF2.
    loader: { ".woff2": "file", ".woff": "empty", ".ttf": "empty" },
    define: {
      WORKER_SOURCE: JSON.stringify(worker.outputFiles[0].text),
      BUILT_EXAMPLES: JSON.stringify(readExamples(root)),
    },
  });
  for (const name of ["index.html", "conesmith.svg"]) copyFileSync(join(root, "src", "web", name), join(site, name));
  writeFileSync(join(site, "third-party-licences.txt"), licences(root, [worker, page]));
}
