// Builds are the slowest thing that tests do, so each is made once and kept on disk for all of mocha's processes.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { build, buildModule } from "espruino-hm10/build";
import { filesIn } from "../../bin/parts.js";
import { setUpApp } from "../../dist/tools/build/app.js";

const inPackage = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const hashOf = (...parts) => parts.reduce((hash, part) => hash.update(part), createHash("sha1")).digest("hex");
const contentsOf = (files) => hashOf(...files.map((file) => (existsSync(file) ? readFileSync(file) : "missing")));

const COMPILED = ["dist/tools/build", "dist/boards", "dist/lib", "types", "package-lock.json"];
const cacheRoot = inPackage("dist/.builds");
let cacheFolder;

/** The folder for builds by the tools and the library as they are now. Older ones are deleted. */
function openCacheFolder() {
  const name = contentsOf(filesIn(COMPILED.map(inPackage)));
  mkdirSync(join(cacheRoot, name), { recursive: true });
  for (const old of readdirSync(cacheRoot))
    if (old !== name) rmSync(join(cacheRoot, old), { recursive: true, force: true });
  return join(cacheRoot, name);
}

const LONGEST_WAIT_MS = 60_000;

function isHeld(lock) {
  try {
    const holder = Number(readFileSync(lock, "utf8"));
    return holder > 0 && Date.now() - statSync(lock).mtimeMs < LONGEST_WAIT_MS && process.kill(holder, 0);
  } catch {
    // There is no lock, or its process has ended.
    return false;
  }
}

/** Waits while another process makes the same build. At worst it is made twice. */
async function claim(lock) {
  while (isHeld(lock)) await pause(50);
  writeFileSync(lock, String(process.pid));
}

/** What `make` gives for this request, unless a file that it names in `sources` has changed. Failures are not kept. */
async function cached(request, make) {
  const file = join((cacheFolder ??= openCacheFolder()), hashOf(JSON.stringify(request)));
  await claim(`${file}.lock`);
  try {
    const kept = existsSync(file) && JSON.parse(readFileSync(file, "utf8"));
    if (kept && kept.contents === contentsOf(kept.result.sources)) return kept.result;
    const result = await make();
    writeFileSync(`${file}.${process.pid}`, JSON.stringify({ result, contents: contentsOf(result.sources) }));
    renameSync(`${file}.${process.pid}`, file);
    return result;
  } finally {
    rmSync(`${file}.lock`, { force: true });
  }
}

/** As `build`. */
export async function built({ entry, board, config = {}, key }) {
  const { file, setup } = await setUpApp({ entry, board, config, key });
  const result = await cached([file, board, config, setup.key], () => build({ entry, board, config, key }));
  return { ...result, setup };
}

/** As `buildModule`, for a file of `src/` or of a copy of it at `root`. */
export async function builtModule(file, options = {}, root = inPackage("src")) {
  const make = async () => ({ code: await buildModule(file, options), sources: filesIn([root]) });
  return (await cached([resolve(file), options], make)).code;
}
