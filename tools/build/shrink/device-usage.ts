// Finds out which parts of the device layer an app needs, from the options that it gives the layer's functions.
import { type NodePath, types as t } from "@babel/core";
import { join } from "node:path";
import { libraryRoot } from "../../paths.js";
import { importLibrary } from "../config/settings.js";
import { parseProgram } from "../language/babel.js";
import { callsOf, memberName } from "./flow.js";
import { Given } from "./given.js";

export const GIVEN_FILE = join(libraryRoot, "device", "given.js");

/** Every place that names an export of a folder, or undefined if the app imports all of them as one object. */
function placesOf(program: NodePath<t.Program>, folder: string, name: string): NodePath[] | undefined {
  const bindings = Object.values(program.scope.bindings);
  const isWhole = ({ path }: { path: NodePath }) =>
    path.isImportNamespaceSpecifier() &&
    (path.parent as t.ImportDeclaration).source.value === join(libraryRoot, folder, "index.js");
  if (bindings.some(isWhole)) return undefined;
  return bindings
    .filter(({ path }) => path.isImportSpecifier() && t.isIdentifier(path.node.imported, { name }))
    .flatMap(({ referencePaths }) => referencePaths);
}

/** What a function is given as its options. Each member is undefined if that cannot all be seen. */
function optionsOf(places: NodePath[] | undefined): { names?: string[]; values?: unknown[] } {
  const calls = places?.map(callsOf);
  if (!calls || calls.includes(undefined)) return {};
  const all = calls.flatMap((some) => some!);
  const given = new Given(all);
  const options = all.map((call) => call.get("arguments")[1]);
  const keys = given.keys(options);
  const data = options.map((each) => given.data(each));
  return { names: keys && [...keys.keys()], values: data.every(Boolean) ? data.map((each) => each!.value) : undefined };
}

/** What a check refuses here it will refuse on the board, where the app may want to catch the error. */
function passes(check: (options: unknown) => void, values: unknown[] | undefined): boolean {
  try {
    values?.forEach((options) => check(options));
    return !!values;
  } catch {
    return false;
  }
}

function hasChoices(options: unknown): boolean {
  const { controls } = (options ?? {}) as { controls?: Record<string, { type?: string } | undefined> };
  return Object.values(controls ?? {}).some((control) => control?.type === "switch" || control?.type === "select");
}

/** Gives the constants of `src/device/given.ts`. @param code The app's own code as one module. */
export async function analyseDeviceUsage(code: string): Promise<object> {
  const { checkControls, checkOptionNames, checkSessionOptions } =
    await importLibrary<Record<string, (options: unknown) => void>>("device/check-options.js");
  const program = parseProgram(code, "module");
  const spelt = new Set<string | undefined>();
  t.traverseFast(program.node, (node) => void spelt.add(t.isStringLiteral(node) ? node.value : memberName(node)));
  const [devices, nodes] = [placesOf(program, "device", "startDevice"), placesOf(program, "sensor", "startNode")];
  const [ofDevices, ofNodes] = [devices, nodes].map(optionsOf);

  const mayHave = (...names: string[]) =>
    [ofDevices, ofNodes].some((given) => names.some((name) => given.names?.includes(name) ?? true));
  // Few nodes take calls, and an Original has no room for them. So a node whose options cannot be seen gets these parts
  // only if its code has the word. If it is given them all the same, it refuses to start.
  const mayTake = (...names: string[]) =>
    names.some(
      (name) => (ofDevices.names?.includes(name) ?? true) || (ofNodes.names?.includes(name) ?? spelt.has(name)),
    );
  const isDevice = devices?.length !== 0;
  const collectors = placesOf(program, "sensor", "startCollector");
  const hasControls = mayTake("controls", "commands");
  const [reportsChanges, readsNow] = [hasControls && spelt.has("changed"), spelt.has("readNow")];
  return {
    HAS_LOG: nodes?.length !== 0,
    HAS_KEY: mayTake("key"),
    HAS_CONTROLS: hasControls,
    HAS_COMMANDS: mayTake("commands"),
    HAS_CHOICES: [ofDevices, ofNodes].some(({ values }) => values?.some(hasChoices) ?? true),
    HAS_SESSIONS: isDevice || mayTake("key", "controls", "commands"),
    CHECKS_CONTROLS: !(
      passes(checkOptionNames, ofDevices.values) &&
      [ofDevices, ofNodes].every(({ values }) => passes(checkSessionOptions, values) && passes(checkControls, values))
    ),
    HAS_PASSKEY: mayHave("passkey"),
    HAS_READERS: mayHave("readers"),
    HIDES_OPTIONS: !ofNodes.names,
    HAS_GUARD_SETTINGS: mayHave("passkey", "readers", "advertisingInterval"),
    SLEEPS: nodes?.length !== 0 || mayHave("sleep"),
    STAYS_AWAKE: isDevice || spelt.has("stayAwake"),
    HOLDS_AWAKE: spelt.has("stayAwake"),
    REPORTS_CHANGES: reportsChanges,
    READS_NOW: readsNow,
    HAS_URGENT: (reportsChanges || readsNow) && spelt.has("urgent"),
    COLLECTS_SIGNED: optionsOf(collectors).names?.includes("key") ?? spelt.has("key"),
    RESTORES: spelt.has("restore"),
  };
}
