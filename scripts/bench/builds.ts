// The scripts that the benchmark runs.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { findBoard } from "../../boards/index.js";
import type { Built, Configuration } from "../../tools/build/index.js";
import { driverFile, packageRoot } from "../../tools/paths.js";

export interface App {
  /** A ready app's name, or the text of a JavaScript file. */
  entry: string;
  board: string;
  config?: Configuration;
  key?: string;
}

const SOURCES = join(packageRoot, "dist", "scripts", "apps");

/** Loads a rig of the tests, by its path below test/. The package has none, so this needs a checkout. */
export const loadRig = (path: string) => import(pathToFileURL(join(packageRoot, "test", path)).href);

function fileWith(source: string): string {
  const file = join(SOURCES, `${createHash("sha1").update(source).digest("hex")}.js`);
  // Tests build in parallel, and must never read half a file.
  mkdirSync(SOURCES, { recursive: true });
  writeFileSync(`${file}.${process.pid}`, source);
  renameSync(`${file}.${process.pid}`, file);
  return file;
}

/** A build takes longer than most runs, so it comes from the tests' cache on disk. */
export async function buildOnce({ entry, board, config, key }: App): Promise<Built> {
  const { built } = await loadRig("support/built.js");
  return built({ entry: entry.includes("\n") ? fileWith(entry) : entry, board, config, key });
}

/** examples/hello.ts, with its ESP32's pins changed to the board's. */
export function hello(board: string): App {
  const { tx, rx } = findBoard(board);
  const source = readFileSync(join(packageRoot, "examples", "hello.ts"), "utf8");
  return { board, entry: source.replace(/tx: \w+, rx: \w+/, `tx: ${tx}, rx: ${rx}`) };
}

/** An app of the benchmark's own: `code` follows the imports of `names` and a connected `radio`. */
export function appOf(board: string, names: string[], code: string, config?: Configuration): App {
  const entry = [
    `import { ${["connect", ...names].join(", ")} } from "espruino-hm10";`,
    'import { options, port } from "espruino-hm10/board";',
    "const radio = connect(port, options);",
    code,
  ].join("\n");
  return { entry, board, config };
}

/** The whole driver, as a user may copy it and as `hm10 flash HM10` saves it. */
export const DRIVERS = {
  plain: async () => readFileSync(driverFile, "latin1"),
  saved: async () => (await import("../../tools/build/saved.js")).savedDriver(),
};
