// A call as a person types it, for `hm10 call` and the simulator.
import type { Description } from "../src/protocol/calls.js";
import { type DeviceClient } from "./device.js";
import { DeviceError } from "./errors.js";
import { printable } from "./text.js";

/** Reads an argument. A single word needs no quotes, since a shell would take them away. */
export function parseArgument(text: string | undefined): unknown {
  try {
    return text === undefined ? undefined : JSON.parse(text);
  } catch {
    if (/^\p{L}[\p{L}\d_-]*$/u.test(text!)) return text;
    throw new DeviceError(
      "BAD_ARGUMENT",
      `${printable(text!)} is not JSON; write it like true, 21.5, '"two words"' or '[1,2]'`,
    );
  }
}

/** JSON that a terminal cannot take for a command of its own. */
export function toJson(value: unknown): string {
  const escape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value).replace(/\p{Cc}/gu, escape);
}

function kindOf(entry: Description): string {
  const range = entry.type === "number" ? ` from ${entry.min} to ${entry.max}` : "";
  const choices = entry.type === "select" ? ` of ${entry.options.join(", ")}` : "";
  return `${entry.type}${range}${choices}${"unit" in entry ? `, in ${entry.unit}` : ""}`;
}

/** Says a line for each control and command, and one for the health. Gives the descriptions, with their values. */
export async function listAll(device: DeviceClient, say: (line: string) => void): Promise<object[]> {
  const all: object[] = [];
  for (const entry of await device.list()) {
    const hasValue = entry.type !== "button" && entry.type !== "command";
    // One control that fails must not hide the others.
    const found = hasValue
      ? await device.get(entry.name).then(
          (value) => ({ value }),
          (error: Error) => (device.connected ? { error: error.message } : Promise.reject(error)),
        )
      : {};
    const shown = "value" in found ? ` = ${toJson(found.value)}` : "error" in found ? ` fails: ${found.error}` : "";
    say(printable(`${entry.name}${shown} (${kindOf(entry)})`));
    all.push({ ...entry, ...found });
  }
  say(`Health: ${toJson(await device.health())}`);
  return all;
}
