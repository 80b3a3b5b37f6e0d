import type { Command } from "commander";
import type { Image } from "../../client/image.js";
import type { UpdateProgress } from "../../client/update.js";
import { explainError } from "../build/explain-error.js";
import { explainWrongKey, KEY_FILE, readKey } from "../key.js";
import { readTextFile } from "../text-file.js";
import { messageOf, UserError } from "../user-error.js";
import { adapterFrom, type AdapterFlags, withDialling } from "./adapter.js";
import { checkAddress } from "./call.js";
import { progressBar } from "./progress.js";
import { buildTarget, configurationFrom, examples, seconds, withTarget } from "./target.js";

export function addUpdate(program: Command): void {
  const command = program
    .command("update")
    .description("build an app, and install it over the air on a device that was flashed with --updates")
    .argument("<address>", "the address of the device's module", checkAddress);
  withDialling(withTarget(command))
    .option("--wait <seconds>", "how long the device may take to answer; an ESP32 needs more than its nap", seconds, 45)
    .addHelpText("after", `\nThe key is HM10_KEY, or else the file ${KEY_FILE}. --board and the pins are the device's.`)
    .addHelpText(
      "after",
      examples(
        "hm10 update a4:d5:78:01:02:03 app.ts --bluetooth",
        "hm10 update a4:d5:78:01:02:03 sensor-node --board original --port /dev/ttyUSB0",
        "hm10 update a4:d5:78:01:02:03 build/app.update.json    # an image that build has written",
      ),
    )
    .action(async (address: string, entry: string, flags: AdapterFlags & { wait: number }) => {
      const { RollbackError, updateDevice } = await import("../../client/update.js");
      const { image, map } = await imageFor(entry, flags);
      const key = readKey();
      if (!key) throw new UserError(`an update needs the key, but HM10_KEY is not set and there is no ${KEY_FILE}`);

      const adapter = await adapterFrom({ port: flags.port, bluetooth: flags.bluetooth, passkey: flags.passkey }, {});
      async function dial() {
        if (!adapter.isOpen) await adapter.open(console.log);
        return adapter.connect(address);
      }
      try {
        const outcome = await updateDevice(dial, image, {
          key,
          patienceMs: flags.wait * 1000,
          onProgress: showProgress(),
        });
        console.log(outcome === "updated" ? `Updated ${address}.` : `${address} runs this program already.`);
      } catch (error) {
        if (!(error instanceof RollbackError)) return explainWrongKey(error as Error);
        throw new UserError(`the device went back to its old program:\n${explainError(error.reason, map)}`);
      } finally {
        await adapter.close();
      }
    });
}

async function imageFor(entry: string, flags: AdapterFlags): Promise<{ image: Image; map?: string }> {
  if (entry.endsWith(".json")) {
    const { readImage } = await import("../../client/image.js");
    const text = readTextFile(entry);
    try {
      return { image: readImage(text) };
    } catch (error) {
      throw new UserError(`${entry}: ${messageOf(error)}`);
    }
  }
  if (configurationFrom(flags).updates === false)
    throw new UserError(`without updates ${entry} could not be updated again; turn them off with hm10 flash`);
  const { updates, map } = await buildTarget(entry, { ...flags, updates: true });
  return { image: updates!.image, map };
}

function showProgress(): (progress: UpdateProgress) => void {
  const bar = progressBar();
  let last: UpdateProgress["stage"] | undefined;
  return ({ stage, sent, bytes }) => {
    if (stage === "sending") bar(sent / bytes);
    else if (stage === last) return;
    else if (stage === "restarting") console.log("The device restarts, and runs the new program on trial");
    else if (stage === "confirming") console.log("Reaching the device again, to confirm it");
    else console.log(last ? `${process.stdout.isTTY ? "\n" : ""}The link has ended; dialling again` : "Dialling");
    last = stage;
  };
}
