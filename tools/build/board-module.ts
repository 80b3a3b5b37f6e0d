import type { Plugin, RollupError } from "rollup";
import { HOW_TO_MAKE_A_KEY, KEY_FILE, KEY_GLOBAL } from "../key.js";
import { UserError } from "../user-error.js";
import type { Setup } from "./config/setup.js";
import { Global, toSource } from "./config/source.js";

const SPECIFIER = "espruino-hm10/board";
const ID = `\0${SPECIFIER}`;

/** Makes `espruino-hm10/board`, as `types/board.d.ts` describes it. */
export function boardModule({ board, port, options, config, key, takesKey, updates }: Setup): Plugin {
  const keyOnBoard = key && { key: updates ? new Global(KEY_GLOBAL) : key };
  const { name, consoleBaud, pollMs, storageBytes, pageBytes, scriptBytes, sleep } = board;
  const values = {
    port,
    options,
    config: takesKey ? { ...config, ...keyOnBoard } : config,
    ...keyOnBoard,
    consolePort: new Global(board.console),
    name,
    consoleBaud,
    pollMs,
    storageBytes,
    pageBytes,
    scriptBytes,
    sleep,
  };
  const code = Object.entries(values).map(([member, value]) => `export const ${member} = ${toSource(value)};`);
  return {
    name: "board-module",
    resolveId: (specifier) => (specifier === SPECIFIER ? { id: ID, moduleSideEffects: false } : null),
    load: (id) => (id === ID ? code.join("\n") : null),
  };
}

/** Without a key the module does not export one, so that no device is built that is unlocked by mistake. */
export function explainMissingKey(error: RollupError): never {
  if (error.code !== "MISSING_EXPORT" || error.binding !== "key" || error.exporter !== ID) throw error;
  throw new UserError(`the app imports key, but HM10_KEY is not set and there is no ${KEY_FILE}; ${HOW_TO_MAKE_A_KEY}`);
}
