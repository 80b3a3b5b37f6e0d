// Compiles src/ into dist/lib/, from which apps are built, and joins the modules for plain JavaScript, such as dist/HM10.js.
import { readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { flatten } from "./dist/tools/build/language/flatten.js";
import { evaluatePacked, libraryTransformers } from "./dist/tools/build/library/index.js";
import { bundlePlainModule } from "./dist/tools/build/modules/plain-build.js";
import { PLAIN_MODULES } from "./dist/tools/build/modules/plain.js";

const typescript = createRequire(import.meta.url)("@rollup/plugin-typescript");

const sources = readdirSync("src", { recursive: true }).filter((file) => /(?<!\.d)\.ts$/.test(file));

const driverModule = {
  name: "driver-module",
  async writeBundle() {
    for (const module of PLAIN_MODULES) writeFileSync(`dist/${module.name}.js`, (await bundlePlainModule(module)).code);
  },
};

export default {
  input: sources.map((file) => join("src", file)),
  external: ["espruino-hm10/board"],
  // Each app's own build shakes the tree, once it is known what the app uses.
  treeshake: false,
  output: { dir: "dist/lib", preserveModules: true, preserveModulesRoot: "src", sourcemap: true },
  plugins: [
    typescript({
      filterRoot: ".",
      // The linter checks the types.
      noCheck: true,
      declaration: true,
      outDir: "dist/lib",
      transformers: (program) => libraryTransformers(program),
    }),
    evaluatePacked(),
    flatten(),
    driverModule,
  ],
  onwarn(warning, warn) {
    // A file of types alone is empty once compiled.
    if (warning.code !== "EMPTY_BUNDLE") warn(warning);
  },
};
