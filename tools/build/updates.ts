// What the build does for `updates`: it makes the loader and the signed image, and refuses what could not be updated.
import { join, resolve } from "node:path";
import { type Image, makeImage } from "../../client/image.js";
import { KEY_GLOBAL } from "../key.js";
import { libraryRoot, packageRoot } from "../paths.js";
import { UserError } from "../user-error.js";
import type { Setup } from "./config/setup.js";
import type { Code } from "./positions.js";

/** The loader sets this global to the slot that runs. */
const SLOT_GLOBAL = "HM10_SLOT";

export interface Updates {
  /** What `hm10 flash` saves as the script, one character a byte. It holds the key. */
  loader: string;
  /** What `hm10 update` sends. It does not hold the key. */
  image: Image;
}

/** Refuses a program that would be the last one that its device takes over the air. */
export function checkUpdatable(entry: string, { code, map }: Code, { board, key }: Setup): void {
  const { sources } = JSON.parse(map) as { sources: string[] };
  if (board.name === "pico" && sources.some((file) => resolve(file) === join(packageRoot, "src", "sensor", "node.ts")))
    throw new UserError(
      `the ${board.title} has no pages for a node's log beside two programs; only a device has updates`,
    );
  if (code.toLowerCase().includes(key!))
    throw new UserError(
      `${entry} has the key in its code, which would go over the air; import key from espruino-hm10/board`,
    );
  if (!/\bUPDATE\b/.test(code) || !code.includes(SLOT_GLOBAL) || !code.includes(KEY_GLOBAL)) {
    throw new UserError(
      `${entry} could not be updated again: it must call startDevice or startNode, with the key of espruino-hm10/board`,
    );
  }
}

export async function buildUpdates(program: string, { board, key }: Setup): Promise<Updates> {
  const { bundleModule, library } = await import("./bundle.js");
  const { specialiseForBoard } = await import("./shrink/specialise.js");
  const { pretokenise } = await import("./saved.js");
  const source = join(libraryRoot, "device", "updates", "loader.js");
  const { code } = await bundleModule(source, [library(specialiseForBoard(board.firmware, true))]);
  const script = `var ${KEY_GLOBAL}="${key}",${SLOT_GLOBAL};eval((program=>{${code}return program})())`;
  return { loader: pretokenise(script).saved, image: makeImage(program, board.firmware, key!) };
}
