import type { Command } from "commander";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { setImmediate as nextTick } from "node:timers/promises";
import { configurationFrom, examples } from "./target.js";

export function addExport(program: Command): void {
  program
    .command("export")
    .description("print the readings of a gateway's database as CSV")
    .option("--db <file>", "the database (default: the gateway's)")
    .option("-c, --config <file>", "a configuration file that names the database")
    .addHelpText("after", examples("hm10 export --db hm10.db > readings.csv"))
    .action(async (flags: { db?: string; config?: string }) => {
      const { readSettings } = await import("../gateway/configuration.js");
      const { toCsv } = await import("../gateway/csv.js");
      const { openDatabase } = await import("../gateway/database.js");
      const { Store } = await import("../gateway/store.js");
      const { db } = readSettings({ db: flags.db ?? configurationFrom(flags).gateway?.db });
      // A service runs in the folder of its configuration, and its users seldom do.
      const isBeside = flags.config && !flags.db && !existsSync(db);
      const database = await openDatabase(isBeside ? resolve(dirname(flags.config!), db) : db, "read");
      // Any failure of the output ends the process. Half a file must not pass for a whole one.
      process.stdout.prependListener("error", ({ code, message }) => {
        if (code === "EPIPE") return;
        console.error(`hm10: cannot write the CSV: ${message}`);
        process.exitCode = 1;
      });
      try {
        for (const piece of toCsv(new Store(database))) {
          if (!process.stdout.write(piece)) await once(process.stdout, "drain");
          // The package frees a query's memory, and a failed write is reported, only from the event loop.
          await nextTick();
        }
      } finally {
        database.close();
      }
    });
}
