import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { type ExistingRawSourceMap, type OutputOptions, type Plugin, rollup, type RollupOptions } from "rollup";
import type { BoardProfile } from "../../boards/index.js";
import { libraryRoot, packageRoot } from "../paths.js";
import { UserError } from "../user-error.js";
import { finish, minified, outline, squeeze, type Squeezing } from "./finish.js";
import { checkPins } from "./language/check-script.js";
import { gather, type Gathered, prepend } from "./modules/gather.js";
import { Project } from "./modules/project.js";
import { explainLosses } from "./parts.js";
import type { Code } from "./positions.js";
import { arrange } from "./shrink/arrange.js";
import { busyGlobals } from "./shrink/busy-globals.js";
import { analyseDeviceUsage, GIVEN_FILE } from "./shrink/device-usage.js";
import { originsIn } from "./shrink/origins.js";
import {
  asModule,
  DRIVER_INDEX,
  NEEDS_FILE,
  type Specialise,
  specialiseDriver,
  specialiseForBoard,
} from "./shrink/specialise.js";
import { takenNames } from "./shrink/taken-names.js";

const PACKAGE_ENTRIES = new Map([
  ["espruino-hm10", DRIVER_INDEX],
  ["espruino-hm10/device", join(libraryRoot, "device", "index.js")],
  ["espruino-hm10/sensor", join(libraryRoot, "sensor", "index.js")],
]);

/** These folders stand between an app and the driver, which they use as any app does. */
const LAYER_FOLDERS = ["sensor", "device", "protocol"];
const APP_FOLDERS = ["apps", "plain"];
const isInLibrary = (id: string) => id.startsWith(libraryRoot + sep);
const isIn = (folders: string[], id: string) => folders.includes(relative(libraryRoot, id).split(sep)[0]);
const isLayer = (id: string) => isInLibrary(id) && isIn(LAYER_FOLDERS, id);
const isDriver = (id: string) => isInLibrary(id) && !isIn([...APP_FOLDERS, ...LAYER_FOLDERS], id);

/** Serves the built library, with the maps that lead back to its source. */
export function library(specialise: Specialise = (_file, code) => code): Plugin {
  return {
    name: "library",
    resolveId(specifier, importer) {
      if (importer && isInLibrary(importer) && specifier.startsWith(".")) return resolve(dirname(importer), specifier);
      return PACKAGE_ENTRIES.get(specifier);
    },
    load(id) {
      if (!isInLibrary(id)) return null;
      if (!existsSync(id)) throw new UserError(`${id} is missing; run "npm run build"`);
      const source = join(packageRoot, "src", relative(libraryRoot, id)).replace(/js$/, "ts");
      const map = JSON.parse(readFileSync(`${id}.map`, "utf8")) as ExistingRawSourceMap;
      return { code: specialise(id, readFileSync(id, "utf8")), map: { ...map, sources: [source] } };
    },
  };
}

async function link(input: RollupOptions, format: OutputOptions["format"]): Promise<Code> {
  const graph = await rollup({
    treeshake: { unknownGlobalSideEffects: false },
    preserveEntrySignatures: false,
    makeAbsoluteExternalsRelative: false,
    onwarn({ code, message, id, exporter }) {
      if (code === "MISSING_EXPORT") throw new UserError(message);
      if (code !== "UNRESOLVED_IMPORT") return;
      throw new UserError(`${id}: cannot import "${exporter}"; a script can import espruino-hm10 and its own files`);
    },
    ...input,
  });
  const { output } = await graph.generate({
    format,
    exports: "named",
    strict: false,
    esModule: false,
    freeze: false,
    generatedCode: { preset: "es2015", symbols: false },
    sourcemap: true,
    sourcemapExcludeSources: true,
    sourcemapPathTransform: (source, mapFile) => resolve(dirname(mapFile), source),
  });
  await graph.close();
  return { code: output[0].code, map: output[0].map!.toString(), sources: graph.watchFiles };
}

/** Joins a file and its imports into one minified module, which assigns what it exports to `exports`. */
export async function bundleModule(
  input: string,
  plugins: Plugin[],
  how: Squeezing = {},
): Promise<Code & { errorTexts?: string[] }> {
  const joined = await link({ input, plugins: [...plugins, arrange()], preserveEntrySignatures: "strict" }, "cjs");
  const squeezed = squeeze(await minified(joined), how);
  return { ...finish(squeezed), errorTexts: squeezed.errorTexts };
}

/** Joins code that has been joined before with more of the library. */
async function linkFurther(input: string, joined: Code, options: RollupOptions, format: "es" | "cjs"): Promise<Code> {
  const app: Plugin = { name: "app", load: (id) => (id === input ? { code: joined.code, map: joined.map } : null) };
  const further = await link({ ...options, input, plugins: [app, options.plugins], preserveSymlinks: true }, format);
  return { ...further, sources: [...new Set([...joined.sources, ...further.sources])] };
}

/** Joins the app's own code, and then that with the parts of the device layer that it needs. */
async function linkAboveDriver(input: string, plugins: Plugin[], forBoard: Specialise): Promise<Code> {
  const staysOut = (id: string) => isDriver(id) && id !== NEEDS_FILE;
  let usesLayer = false;
  const external = (id: string) => (isLayer(id) ? (usesLayer = true) : staysOut(id));
  const own = await link({ input, plugins: [...plugins, library(forBoard)], external }, "es");
  if (!usesLayer) return own;
  const given = asModule(await analyseDeviceUsage(own.code));
  const layer = library((file, code) => (file === GIVEN_FILE ? given : forBoard(file, code)));
  return linkFurther(input, own, { plugins: [layer], external: staysOut }, "es");
}

/**
 * Joins an app into one minified script: first its own code, which shows what it needs of the driver, and then that
 * with the driver. The Espruino modules that it requires go before it.
 */
export async function bundleApp(
  input: string,
  plugins: Plugin[],
  board: BoardProfile,
  hasUpdates = false,
): Promise<Code & Pick<Gathered, "missing"> & { errorTexts: string[]; notes: string[] }> {
  const { firmware, uarts } = board;
  const own = await linkAboveDriver(input, plugins, specialiseForBoard(firmware, hasUpdates));
  const { specialise, usage } = await specialiseDriver(own.code, firmware);
  const driver = library(specialise);
  const small = await minified(await linkFurther(input, own, { plugins: [driver, arrange()] }, "cjs"));
  checkPins(small.program, small.map, board);

  const gathered = gather(small.code, small.program, new Project(input), board.modules);
  // The script's variables are globals, which a module or the app itself could overwrite.
  const taken = [
    ...gathered.modules.flatMap(({ globals }) => globals),
    ...takenNames(small.program, originsIn(small.map)),
  ];
  const squeezed = squeeze(small, { board });
  const script = prepend(gathered, finish(squeezed, busyGlobals(outline(small), uarts), taken));
  return {
    ...script,
    missing: gathered.missing,
    errorTexts: squeezed.errorTexts ?? [],
    notes: explainLosses(usage.lostAt, own.map),
  };
}
