import { type Command, InvalidArgumentError } from "commander";
import { ADDRESS } from "../build/ready/sensor-node.js";
import { toAddress } from "../gateway/configuration.js";
import { explainWrongKey, readKey } from "../key.js";
import { adapterFrom, type AdapterFlags, withAdapter } from "./adapter.js";
import { configurationFrom, examples } from "./target.js";

/** Gives the address with colons, which is the only form that BlueZ knows. */
export function checkAddress(text: string): string {
  if (!ADDRESS.test(text)) throw new InvalidArgumentError("Give an address like a4:d5:78:01:02:03.");
  return toAddress(text);
}

export function addCall(program: Command): void {
  const command = program
    .command("call")
    .description("call a device's command, or get, set or press a control; with no name, list them all")
    .argument(
      "<address>",
      "the address of the device's module; `hm10 gateway --scan` lists those in range",
      checkAddress,
    )
    .argument("[name]", "a control or a command")
    .argument("[json]", "the value to set, or the command's argument");
  withAdapter(command)
    .addHelpText("after", "\nThe key is HM10_KEY, or else the file hm10.key. The last line is the result, as JSON.")
    .addHelpText(
      "after",
      examples(
        "hm10 call a4:d5:78:01:02:03 --bluetooth",
        "hm10 call a4:d5:78:01:02:03 unlock --port /dev/ttyUSB0",
        "hm10 call a4:d5:78:01:02:03 target 21.5",
      ),
    )
    .action(async (address: string, name: string | undefined, json: string | undefined, flags: AdapterFlags) => {
      const { listAll, parseArgument, toJson } = await import("../../client/command-line.js");
      const { connectDevice } = await import("../../client/device.js");
      const { dialOnce } = await import("../hardware/dial.js");
      const argument = parseArgument(json);
      const key = readKey();
      const link = await dialOnce(await adapterFrom(flags, configurationFrom(flags)), address, console.error);
      const device = await connectDevice(link, { key, allowUnsigned: true }).catch(explainWrongKey);
      try {
        if (key && !device.signed) console.error("Warning: the device has no key, so anyone in range could pose as it");
        console.log(
          toJson(name === undefined ? await listAll(device, console.log) : await device.call(name, argument)),
        );
      } finally {
        await device.close();
      }
    });
}
