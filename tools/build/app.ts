import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { findBoard } from "../../boards/index.js";
import { checkKey, HOW_TO_MAKE_A_KEY, KEY_FILE, readKey } from "../key.js";
import { libraryRoot } from "../paths.js";
import { UserError } from "../user-error.js";
import { boardModule, explainMissingKey } from "./board-module.js";
import { type Configuration, type Setup, setUp } from "./config/setup.js";
import { withErrorTexts, withSlotScript } from "./positions.js";
import { readyApps } from "./ready/index.js";
import { buildUpdates, checkUpdatable, type Updates } from "./updates.js";

export interface BuildRequest {
  /** The name of a ready app, or a `.ts` or `.js` file. */
  entry: string;
  board: string;
  config?: Configuration;
  /** For `key` of `espruino-hm10/board`. By default it is `HM10_KEY`, or else the file `hm10.key`. */
  key?: string;
}

export interface App {
  file: string;
  isReady: boolean;
  setup: Setup;
}

export interface Built {
  /** ASCII text. */
  script: string;
  /** What `hm10 flash` saves: the script pretokenised, one character a byte. */
  saved: string;
  /** The length of `saved`, which is what must fit the board. */
  bytes: number;
  /** The source map, as JSON. Its first line is for `script` and its second for `saved`. */
  map: string;
  /** Every file that went into it. */
  sources: string[];
  /** The modules that it requires and that neither the firmware nor the project has. The board's Storage may. */
  missingModules: string[];
  /** A line for each place that forced the whole driver into the script. */
  notes: string[];
  /** It is there if the configuration has `updates`. `saved` then goes into a slot, and runs only from there. */
  updates?: Updates;
  setup: Setup;
}

/** Builds an app into one script for a board. Rejects with a line for each mistake, or if the script does not fit. */
export async function build(request: BuildRequest): Promise<Built> {
  const { file, isReady, setup } = await setUpApp(request);
  const { bundleApp } = await import("./bundle.js");
  // TypeScript is slow to load, and a ready app is compiled already.
  const plugins = isReady ? [] : (await import("./user-code.js")).userCode(file, setup.board);
  const joined = await bundleApp(file, [boardModule(setup), ...plugins], setup.board, setup.updates).catch(
    explainMissingKey,
  );
  if (setup.updates) checkUpdatable(request.entry, joined, setup);

  const { toSaved } = await import("./saved-map.js");
  const { saved, map } = toSaved(joined.code, withErrorTexts(joined.map, joined.errorTexts));
  const { scriptBytes, title } = setup.board;
  if (saved.length > scriptBytes) {
    const { largestParts } = await import("./parts.js");
    const hasSlots = setup.board.name === "original" && !setup.updates && /device\W+supervisor\.ts/.test(map);
    const advice = hasSlots ? "; with --updates it runs from a larger slot" : "";
    const problem = `${request.entry} is ${saved.length} bytes, ${saved.length - scriptBytes} more than the ${title} has room for (${scriptBytes})${advice}`;
    throw new UserError(
      [problem, "Its largest parts, in bytes:", ...largestParts(saved, map), ...joined.notes].join("\n"),
    );
  }
  return {
    script: joined.code,
    saved,
    bytes: saved.length,
    map: setup.updates ? withSlotScript(map, joined.code) : map,
    sources: joined.sources,
    missingModules: joined.missing,
    notes: joined.notes,
    ...(setup.updates && { updates: await buildUpdates(saved, setup) }),
    setup,
  };
}

/** Finds the app's file and checks its configuration, which is all that can be known without compiling it. */
export async function setUpApp({ entry, board, config = {}, key }: BuildRequest): Promise<App> {
  const ready = readyApps.find((app) => app.name === entry);
  const file = ready ? join(libraryRoot, "apps", `${ready.name}.js`) : findEntry(entry);
  const setup = await setUp(findBoard(board), config, ready);
  setup.takesKey = !!ready?.withKey;
  setup.key = key === undefined ? readKey() : checkKey(key, "key");
  if (setup.updates && !setup.key)
    throw new UserError(
      `updates need a key, but HM10_KEY is not set and there is no ${KEY_FILE}; ${HOW_TO_MAKE_A_KEY}`,
    );
  return { file, isReady: !!ready, setup };
}

function findEntry(entry: string): string {
  if (!/(?<!\.d)\.m?[jt]s$/.test(entry)) {
    const names = readyApps.map((app) => app.name).join(", ");
    throw new UserError(`"${entry}" is neither a .ts or .js file nor a ready app (${names})`);
  }
  if (!existsSync(entry)) throw new UserError(`cannot read ${entry}: there is no such file`);
  return resolve(entry);
}
