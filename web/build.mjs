/**
 * Builds the page into `dist/`.
 *
 *   --serve         then serves it on this machine, at the port in PORT or else 8000
 *   --unoptimised   compiles the engine quickly, for tests
 *   --no-engine     takes the engine as it was last compiled
 */

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import * as esbuild from "esbuild";

const TARGET = "wasm32-unknown-unknown";

process.chdir(import.meta.dirname);
const flag = /** @type {const} */ ({ type: "boolean" });
const { values: options } = parseArgs({ options: { serve: flag, unoptimised: flag, "no-engine": flag } });

/** @param {string} path */
const text = (path) => readFileSync(path, "utf8");

/** @param {(string | Uint8Array)[]} contents */
function fingerprint(...contents) {
  const hash = createHash("sha256");
  for (const content of contents) hash.update(content);
  return hash.digest("hex").slice(0, 12);
}

/** @returns {Uint8Array} */
function compileEngine() {
  const profile = options.unoptimised ? "unoptimised" : "web";
  const cargo = ["cargo", "build", "--package=groeb-web", `--target=${TARGET}`, `--profile=${profile}`];
  // That script finds or installs a Rust with the target.
  const [program = "", ...rest] = process.platform === "win32" ? cargo : ["../.ci/wasm", ...cargo];
  if (!options["no-engine"]) execFileSync(program, [...rest, "--target-dir=../target/wasm"], { stdio: "inherit" });
  return readFileSync(`../target/wasm/${TARGET}/${profile}/groeb_web.wasm`);
}

/**
 * Those of groeb, and of the packages that were bundled.
 * @param {esbuild.Metafile} bundle
 */
function licences(bundle) {
  const folders = Object.keys(bundle.inputs).flatMap((path) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const packages = [...new Set(folders)].sort().map((folder) => {
    const file = ["LICENSE", "LICENCE", "LICENSE.txt", "LICENSE.md"].find((name) => existsSync(`${folder}/${name}`));
    const licence = file ? text(`${folder}/${file}`) : JSON.parse(text(`${folder}/package.json`)).license;
    return `${folder.replace("node_modules/", "")}\n\n${licence}`;
  });
  return [`groeb, under MIT or Apache-2.0\n\n${text("../LICENSE-MIT")}`, ...packages].join(`\n${"-".repeat(80)}\n`);
}

const engine = compileEngine();
rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
writeFileSync("dist/groeb.wasm.gz", gzipSync(engine, { level: options.unoptimised ? 1 : 9 }));

/** @type {esbuild.BuildOptions} */
const common = { bundle: true, minify: true, outdir: "dist", target: ["chrome123", "firefox120", "safari17.5"] };
await esbuild.build({ ...common, entryPoints: ["src/worker.ts"] });
const examples = Object.fromEntries(readdirSync("../examples").map((name) => [name, text(`../examples/${name}`)]));
const { metafile } = await esbuild.build({
  ...common,
  entryPoints: ["src/main.ts"],
  format: "esm",
  metafile: true,
  define: {
    BUILD: JSON.stringify(fingerprint(engine, text("dist/worker.js"))),
    EXAMPLES: JSON.stringify(examples),
  },
  // Every browser that can run the page takes the first form of KaTeX's fonts.
  loader: { ".woff2": "file", ".woff": "empty", ".ttf": "empty" },
  assetNames: "fonts/[name]",
});
writeFileSync("dist/main.css", text("dist/main.css").replace(/,url\(\) ?format\("\w+"\)/g, ""));
const version = fingerprint(text("dist/main.js"), text("dist/main.css"));
writeFileSync("dist/index.html", text("src/index.html").replaceAll("?VERSION", `?${version}`));
writeFileSync("dist/licences.txt", licences(metafile));
copyFileSync("src/icon.svg", "dist/icon.svg");

if (options.serve) {
  const server = await esbuild.context({});
  const { port } = await server.serve({ servedir: "dist", host: "127.0.0.1", port: Number(process.env.PORT ?? 8000) });
  console.log(`The page is at http://127.0.0.1:${port}/. To publish it, copy the folder web/dist to any web space.`);
}
