import type { Command } from "commander";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { findBoard } from "../../boards/index.js";
import type { Global } from "../build/config/source.js";
import { PLAIN_MODULES } from "../build/modules/plain.js";
import { readyApps } from "../build/ready/index.js";
import type { FlashOptions } from "../hardware/flash.js";
import { progressBar } from "./progress.js";
import {
  buildTarget,
  configurationFrom,
  describeApps,
  examples,
  requireBoard,
  seconds,
  type TargetFlags,
  withTarget,
} from "./target.js";

interface FlashFlags extends TargetFlags {
  port?: string;
  eraseAll?: boolean;
  wait: number;
}

export function addFlash(program: Command): void {
  withTarget(program.command("flash").description("build an app and save it to a board, to run at every start"))
    .option("-p, --port <port>", "the board's serial port, or tcp://HOST:PORT (default: the only USB one)")
    .option("--erase-all", "erase every file in the board's Storage first, and any readings that are in the way")
    .option("--wait <seconds>", "how long to wait for the board's prompt", seconds, 40)
    .addHelpText("after", describeApps())
    .addHelpText(
      "after",
      examples(
        "hm10 flash bridge --board esp32",
        "hm10 flash beacon --board pico --port /dev/ttyACM0 --app major=1 --app minor=7",
        `hm10 flash HM10 --board esp32    # the driver alone, for require("HM10"); also HM10Device, HM10Node and HM10Collector`,
      ),
    )
    .action(async (entry: string, flags: FlashFlags) => {
      const { contents, ...options } = await prepare(entry, flags);
      const { openBoardCable } = await import("../hardware/board-cable.js");
      const cable = await openBoardCable(flags.port, options.board, flags.wait * 1000, console.log);
      const { flash } = await import("../hardware/flash.js");
      try {
        await flash(cable, contents, {
          ...options,
          eraseAll: flags.eraseAll,
          waitMs: flags.wait * 1000,
          say: console.log,
          onProgress: progressBar(),
        });
      } finally {
        await cable.close();
      }
      console.log(`Saved ${contents.length} bytes through ${cable.path}; length and CRC match.`);
    });
}

async function prepare(entry: string, flags: FlashFlags): Promise<FlashOptions & { contents: string }> {
  // In place of an app: a module that `require` finds in Storage.
  const module = PLAIN_MODULES.find(({ name }) => name === entry);
  if (module) {
    const board = findBoard(requireBoard(configurationFrom(flags).board));
    const { saved, map } = await (await import("../build/modules/plain-build.js")).savedModule(module, board);
    if (map) keepErrorTexts(entry, map);
    return { contents: saved, board, file: entry };
  }
  const { saved, map, missingModules, setup, updates } = await buildTarget(entry, flags);
  const ready = readyApps.find((app) => app.name === entry);
  return {
    contents: saved,
    loader: updates?.loader,
    map,
    modules: missingModules,
    board: setup.board,
    isReadyApp: !!ready,
    recoversBytes: ready?.recoversBytes,
    readsConsole: entry === "bridge" && (setup.config.host as Global).name === setup.board.console,
  };
}

function keepErrorTexts(name: string, map: string): void {
  const file = join("build", `${name}.js.map`);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, map);
  console.log(`To fit, ${name} has numbers in its error messages. For their words: hm10 locate ${file} "#7"`);
}
