import type { Command } from "commander";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../paths.js";
import { messageOf, UserError } from "../user-error.js";
import { examples } from "./target.js";

/** Only the simulator serves this one. */
const STAND_IN = "simulated-bluetooth.js";
/** Browsers notice a new version by this file, so it is written when all the others are there. */
const WORKER = "service-worker.js";

/** Whether a folder holds this page, in any version. */
function holdsPage(folder: string): boolean {
  const index = join(folder, "index.html");
  return (
    existsSync(index) && /content="espruino-hm10 |href="uplot.css"[^]*id="backlog"/.test(readFileSync(index, "utf8"))
  );
}

function writePage(folder: string): number {
  const source = join(packageRoot, "dist", "web");
  const names = [
    ...readdirSync(source).filter((name) => !name.startsWith(".") && name !== STAND_IN && name !== WORKER),
    WORKER,
  ];
  const other = names.find((name) => existsSync(join(folder, name)));
  if (other && !holdsPage(folder)) throw new Error(`its ${other} is another site's; choose an empty folder`);
  mkdirSync(folder, { recursive: true });
  for (const name of names) copyFileSync(join(source, name), join(folder, name));
  return names.length;
}

export function addPage(program: Command): void {
  program
    .command("page")
    .description("write the web page that reads, controls and updates devices, for any static host")
    .requiredOption("--out <folder>", "where to write it")
    .addHelpText("after", examples("hm10 page --out docs"))
    .action(({ out }: { out: string }) => {
      try {
        console.log(`Wrote ${writePage(out)} files to ${out}. Serve that folder over HTTPS, under any path.`);
      } catch (error) {
        throw new UserError(`cannot write the page to ${out}: ${messageOf(error)}`);
      }
    });
}
