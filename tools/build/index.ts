import { resolve } from "node:path";

export { build, type BuildRequest, type Built } from "./app.js";
export { buildIdOf, explainErrorTexts, explainPositions, locate } from "./positions.js";
export { savedDriver } from "./saved.js";
export { readConfiguration } from "./config/file.js";
export { type Bench, setUpBench } from "../sim/run/bench.js";
export type { Configuration, Setup } from "./config/setup.js";

/**
 * Builds one file of this package's `src/`, or of a copy of it, into a minified module that fills `exports`.
 * Types are not checked. With `shorten: false`, members of `@internal` interfaces keep their names.
 */
export async function buildModule(file: string, { shorten = true } = {}): Promise<string> {
  const { bundleModule } = await import("./bundle.js");
  const { flatten } = await import("./language/flatten.js");
  const { createProgram, emitFrom } = await import("./program.js");
  const { evaluatePacked, libraryTransformers } = await import("./library/index.js");
  const program = createProgram(resolve(file));
  const plugins = [emitFrom(program, libraryTransformers(program, shorten)), evaluatePacked(), flatten()];
  return (await bundleModule(resolve(file), plugins)).code;
}
