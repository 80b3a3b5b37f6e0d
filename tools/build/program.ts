import { join, resolve } from "node:path";
import type { Plugin } from "rollup";
import ts from "./typescript.js";
import { encodeStrings } from "./language/byte-strings.js";
import { isEspruinoModule } from "./modules/imports.js";
import { isPath } from "./modules/project.js";
import { libraryRoot, packageRoot } from "../paths.js";
import { readTextFile } from "../text-file.js";

const typesRoot = join(packageRoot, "types");

/** The board's compiler options. The package's own names always mean this copy, wherever the entry file is. */
function compilerOptions(): ts.CompilerOptions {
  const { config } = ts.readConfigFile(join(typesRoot, "tsconfig.json"), ts.sys.readFile);
  return {
    ...ts.parseJsonConfigFileContent(config, ts.sys, typesRoot).options,
    resolveJsonModule: false,
    rewriteRelativeImportExtensions: true,
    moduleDetection: ts.ModuleDetectionKind.Force,
    sourceMap: true,
    // Nothing is written, but TypeScript refuses to emit a JavaScript file over itself.
    outDir: join(packageRoot, "dist", "unwritten"),
    rootDir: resolve("/"),
    paths: {
      "espruino-hm10": [join(libraryRoot, "index.d.ts")],
      "espruino-hm10/device": [join(libraryRoot, "device", "index.d.ts")],
      "espruino-hm10/sensor": [join(libraryRoot, "sensor", "index.d.ts")],
      "espruino-hm10/board": [join(typesRoot, "board.d.ts")],
    },
  };
}

/** Most of what the compiler reads is the same for every app. */
const declarations = new Map<string, ts.SourceFile>();

export function createProgram(entry: string): ts.Program {
  const options = compilerOptions();
  const host = ts.createCompilerHost(options, true);
  host.getSourceFile = (file, language) => {
    if (!ts.sys.fileExists(file)) return undefined;
    // The compiler's own reader would swallow the reason why a file cannot be read.
    const text = readTextFile(file);
    // Unread, it is neither checked nor typed by guesswork.
    if (resolve(file) !== entry && isEspruinoModule(file, text)) return undefined;
    if (!file.endsWith(".d.ts")) return ts.createSourceFile(file, encodeStrings(file, text), language, true);
    if (declarations.get(file)?.text !== text) {
      const how = { languageVersion: options.target!, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
      declarations.set(file, ts.createSourceFile(file, text, { ...(language as object), ...how }, true));
    }
    return declarations.get(file);
  };
  // In JavaScript the compiler would follow a `require` too, and have the file checked as the app's own.
  const resolved = ts.createModuleResolutionCache(process.cwd(), host.getCanonicalFileName, options);
  host.resolveModuleNameLiterals = (names, importer) =>
    names.map(({ text, parent }) =>
      parent && ts.isCallExpression(parent) && isPath(text)
        ? { resolvedModule: undefined }
        : ts.resolveModuleName(text, importer, options, host, resolved),
    );
  return ts.createProgram([entry, join(typesRoot, "index.d.ts")], options, host);
}

/** Serves a program's files to Rollup as JavaScript. */
export function emitFrom(program: ts.Program, transformers?: ts.CustomTransformers): Plugin {
  const sourceFor = (id: string) => {
    const file = program.getSourceFile(id);
    return file?.isDeclarationFile ? undefined : file;
  };
  return {
    name: "emit-typescript",
    resolveId(specifier, importer) {
      if (!importer || !sourceFor(importer)) return null;
      const found = ts.resolveModuleName(specifier, importer, program.getCompilerOptions(), ts.sys).resolvedModule;
      return found && sourceFor(found.resolvedFileName) ? resolve(found.resolvedFileName) : null;
    },
    load(id) {
      const file = sourceFor(id);
      if (!file) return null;
      this.addWatchFile(id);
      let code = "";
      let map = {};
      const keep = (name: string, text: string) => (name.endsWith(".map") ? (map = JSON.parse(text)) : (code = text));
      program.emit(file, keep, undefined, false, transformers);
      return { code: code.replace(/^\/\/# sourceMappingURL=.*$/m, ""), map: JSON.stringify({ ...map, sources: [id] }) };
    },
  };
}
