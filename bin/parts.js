// The parts of dist/, in the order in which they are made. None checks types: `npm run lint` does.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const require = createRequire(import.meta.url);

export function filesIn(paths) {
  const inside = (folder) =>
    readdirSync(folder)
      .sort()
      .map((name) => join(folder, name));
  return paths.filter(existsSync).flatMap((path) => (statSync(path).isDirectory() ? filesIn(inside(path)) : [path]));
}

// The page of settings is written from the driver's kinds of value, and the gateway reads nodes as the collector does.
const SHARED = [
  "at/definition",
  "protocol/advertised",
  "protocol/calls",
  "protocol/lines",
  "protocol/naps",
  "protocol/reader",
  "protocol/slots",
  "protocol/units",
];
const TOOLS = ["boards", "client", "scripts", "tools", ...SHARED.map((name) => `src/${name}.ts`)];

function makeTools() {
  const entryPoints = filesIn(TOOLS).filter((file) => /(?<!\.d)\.ts$/.test(file));
  return require("esbuild").build({ entryPoints, outbase: ".", outdir: "dist", format: "esm", target: "es2022" });
}

function makeDeclarations() {
  const flags = ["-p", "tsconfig.tools.json", "--noCheck", "--emitDeclarationOnly"];
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc"), ...flags], { stdio: ["ignore", 2, 2] });
}

async function makeLibrary() {
  const { default: options } = await import("../rollup.config.mjs");
  const graph = await require("rollup").rollup(options);
  await graph.write(options.output);
  await graph.close();
}

/** A folder that any static host can serve. Its version is a hash of its files, by which a browser knows a newer one. */
async function makePage() {
  const bundle = (entryPoints, define) =>
    require("esbuild").build({
      entryPoints,
      define,
      outdir: "dist/web",
      bundle: true,
      minify: true,
      format: "esm",
      target: "es2022",
    });
  await bundle(["web/page.ts", "web/simulated-bluetooth.ts"]);
  const copied = ["icon.svg", "manifest.webmanifest", "style.css"];
  for (const name of copied) copyFileSync(`web/${name}`, `dist/web/${name}`);
  copyFileSync("node_modules/uplot/dist/uPlot.min.css", "dist/web/uplot.css");
  const licenceOf = (name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`;
  writeFileSync(
    "dist/web/licences.txt",
    ["@noble/hashes", "crc-32", "idb", "papaparse", "uplot"].map(licenceOf).join("\n\n"),
  );

  const hashOf = (contents, encoding) => createHash("sha256").update(contents).digest(encoding);
  const hashes = [...copied, "page.js", "uplot.css"].map((name) => [
    name,
    `sha256-${hashOf(readFileSync(`dist/web/${name}`), "base64")}`,
  ]);
  const INTEGRITY = JSON.stringify(Object.fromEntries(hashes));
  const html = readFileSync("web/index.html", "utf8");
  const version = hashOf(html + INTEGRITY + readFileSync("web/service-worker.ts"), "hex").slice(0, 12);
  writeFileSync("dist/web/index.html", html.replace("{{version}}", version));
  await bundle(["web/service-worker.ts"], { INTEGRITY, VERSION: JSON.stringify(version) });
}

/**
 * The files of Espruino's tools that are used, unchanged and with their licence. As a dependency, the package would
 * bring two hundred others, for Bluetooth and WebRTC.
 */
function copyEspruinoTools() {
  for (const name of ["LICENSE", "espruino.js", "core/serial.js", "core/utils.js", "plugins/pretokenise.js"])
    cpSync(`node_modules/espruino/${name}`, `dist/espruino-tools/${name}`);
  const { version, homepage } = require("espruino/package.json");
  const notice = `These files are unchanged copies from the npm package espruino ${version} (${homepage}).
That package is under the licence in LICENSE, and a file whose header names another licence is under that one.\n`;
  writeFileSync("dist/espruino-tools/NOTICE", notice);
}

/** A part is made anew when its `inputs` are not those that its `stamp` records. A stamp goes when its folder does. */
export const PARTS = [
  { inputs: [], outputs: ["dist/espruino-tools"], stamp: "dist/espruino-tools/.inputs", make: copyEspruinoTools },
  {
    inputs: TOOLS,
    outputs: ["dist/boards", "dist/client", "dist/scripts", "dist/src", "dist/tools"],
    stamp: "dist/tools/.inputs",
    make: makeTools,
  },
  {
    inputs: [...TOOLS, "tsconfig.tools.json"],
    outputs: [],
    stamp: "dist/tools/.declared",
    onlyToShip: true,
    make: makeDeclarations,
  },
  {
    inputs: ["src", "types", "tools/build", "rollup.config.mjs", "tsconfig.json"],
    outputs: ["dist/lib", "dist/HM10.js", "dist/HM10Device.js", "dist/HM10Node.js", "dist/HM10Collector.js"],
    stamp: "dist/lib/.inputs",
    make: makeLibrary,
  },
  { inputs: ["web", "client", "src"], outputs: ["dist/web"], stamp: "dist/web/.inputs", make: makePage },
];
