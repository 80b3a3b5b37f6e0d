import type { Command } from "commander";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, parse, resolve } from "node:path";
import { messageOf, UserError } from "../user-error.js";
import { buildTarget, describeApps, examples, type TargetFlags, withTarget } from "./target.js";

export function addBuild(program: Command): void {
  withTarget(program.command("build").description("build an app into one script"))
    .option("-o, --out <file>", "where to write it, with its map beside it (default: build/<app>.js)")
    .addHelpText("after", describeApps())
    .addHelpText(
      "after",
      examples(
        "hm10 build bridge --board esp32 --out bridge.js",
        "hm10 build app.ts --board pico --set name=Greenhouse",
      ),
    )
    .action(async (entry: string, flags: TargetFlags & { out?: string }) => {
      const out = flags.out ?? join("build", `${parse(entry).name}.js`);
      const { script, map, sources, updates } = await buildTarget(entry, flags);
      if (sources.includes(resolve(out)))
        throw new UserError(`${out} is part of the app's source; choose another --out`);
      const imageFile = `${out.replace(/\.js$/, "")}.update.json`;
      try {
        mkdirSync(dirname(out), { recursive: true });
        writeFileSync(out, script);
        writeFileSync(`${out}.map`, map);
        if (updates) writeFileSync(imageFile, `${JSON.stringify(updates.image)}\n`);
      } catch (error) {
        throw new UserError(`cannot write ${out}: ${messageOf(error)}`);
      }
      console.log(`Wrote ${out}, ${script.length} bytes as text`);
      if (updates) console.log(`Wrote ${imageFile}, the signed image for hm10 update and the page`);
    });
}
