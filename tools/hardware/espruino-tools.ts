import { readFileSync } from "node:fs";
import { createContext, runInContext } from "node:vm";
import { espruinoToolsFile } from "../paths.js";

/** The parts of the `espruino` package that talk to a board. */
export interface EspruinoTools {
  /** The statements that save a file to Storage, one a line. */
  uploadStatements(name: string, contents: string): string[];
  /** Its connection queues what is written, and hands it to `writeLowLevel` in pieces of `chunkSize`. */
  connection: {
    isOpen: boolean;
    chunkSize: number;
    write(data: string): Promise<void>;
    writeLowLevel(data: string): Promise<void>;
  };
}

interface Loaded {
  Core: {
    Utils: { getUploadFileCode(name: string, contents: string): string };
    Serial: Pick<EspruinoTools, "connection">;
  };
}

/**
 * Loads three of the package's files into a context of their own. Its usual entry point would patch this process's
 * globals, start Bluetooth and WebRTC, and look the board up on the web.
 */
export function loadEspruinoTools(): EspruinoTools {
  const silent = () => undefined;
  const context = createContext({ console: { log: silent, warn: silent, error: silent }, setTimeout, clearTimeout });
  for (const file of ["espruino.js", "core/utils.js", "core/serial.js"]) {
    const filename = espruinoToolsFile(file);
    runInContext(readFileSync(filename, "utf8"), context, { filename });
  }
  const { Utils, Serial } = (context.Espruino as Loaded).Core;
  return {
    uploadStatements: (name, contents) => Utils.getUploadFileCode(name, contents).split("\n"),
    connection: Serial.connection,
  };
}
