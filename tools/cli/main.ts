import { Command } from "commander";
import { join } from "node:path";
import { packageRoot } from "../paths.js";
import { readTextFile } from "../text-file.js";
import { messageOf } from "../user-error.js";
import { addAdd } from "./add.js";
import { addBuild } from "./build.js";
import { addCall } from "./call.js";
import { addDoctor } from "./doctor.js";
import { addExport } from "./export.js";
import { addFlash } from "./flash.js";
import { addGateway } from "./gateway.js";
import { addInit } from "./init.js";
import { addLocate } from "./locate.js";
import { addPage } from "./page.js";
import { addSim } from "./sim.js";
import { examples } from "./target.js";
import { addUpdate } from "./update.js";

const { version } = JSON.parse(readTextFile(join(packageRoot, "package.json"))) as { version: string };

const program = new Command("hm10")
  .description("Builds, simulates and flashes firmware for an Espruino board with an HM-10 Bluetooth module.")
  .version(version)
  .configureOutput({
    outputError: (text, write) =>
      write(
        `${text
          .replace(/^error/, "hm10")
          .trim()
          .replace("\n", " ")}\n`,
      ),
  })
  .addHelpText(
    "after",
    examples("hm10 sim bridge", "hm10 flash bridge --board esp32", "hm10 init greenhouse --board pico", "hm10 doctor"),
  );
for (const add of [
  addInit,
  addAdd,
  addBuild,
  addSim,
  addFlash,
  addCall,
  addUpdate,
  addDoctor,
  addGateway,
  addExport,
  addPage,
  addLocate,
])
  add(program);

// A reader such as `head` may leave early.
process.stdout.on("error", () => process.exit());

try {
  await program.parseAsync();
} catch (error) {
  console.error(process.env.HM10_DEBUG ? error : messageOf(error).replace(/^/gm, "hm10: "));
  // Whatever failed may have left a port, a server or a timer open.
  for (const stream of [process.stdout, process.stderr]) await new Promise((flushed) => stream.write("", flushed));
  process.exit(1);
}
