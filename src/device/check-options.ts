// The checks of a device's options. Where it can see the options, the build runs these itself and leaves them out.
import { checkChoice, checkKeys, checkText, refuse } from "../errors";
import { LONGEST_JSON, LONGEST_NAME, NOT_IN_KEY, NOT_IN_NAME } from "../protocol/calls";
import type { CallOptions } from "./control-types";
import { describe, type Entry, entryOf, namesOf } from "./controls";
import { secondsOf, type SupervisorOptions, TIMEOUT_SECONDS } from "./options";
import { ownMember } from "./requests";

const DEVICE_OPTIONS =
  "controls commands key passkey readers open sleep napSeconds timeoutSeconds advertisingInterval watchdog onError";

function checkEntry(options: CallOptions, name: string): void {
  checkText(name, "the name " + name, "a letter and up to 23 more, digits or _", NOT_IN_NAME, 1, LONGEST_NAME);
  if (ownMember(options.controls, name) && ownMember(options.commands, name))
    refuse(name, "a control or a command, and not both");
  const entry = entryOf(options, name);
  const type = entry.type;
  checkChoice(type, name + ".type", ["switch", "number", "select", "button", "sensor", "command"]);
  const functions: (keyof Entry)[] =
    type === "sensor" ? ["get"] : type === "button" || type === "command" ? ["press"] : ["get", "set"];
  for (const member of functions) if (typeof entry[member] !== "function") refuse(name + "." + member, "a function");
  if (type === "number" && !(entry.min! <= entry.max!)) refuse(name + ".min", "a number up to max");
  if (type === "select" && !Array.isArray(entry.options)) refuse(name + ".options", "a list");
  if (JSON.stringify(describe(options, name)).length > LONGEST_JSON)
    refuse(name, "described in " + LONGEST_JSON + " bytes of JSON");
}

export function checkKey(key: unknown): string {
  return checkText(key, "key", "32 hex digits", NOT_IN_KEY, 32, 32);
}

/** The options of anything that opens sessions. */
export function checkSessionOptions(options: CallOptions & SupervisorOptions): void {
  secondsOf(options, "timeoutSeconds", TIMEOUT_SECONDS);
  // A key that is given and undefined is a mistake, and must not leave the device unlocked.
  if ("key" in options) checkKey(options.key);
}

export function checkControls(options: CallOptions & SupervisorOptions): void {
  const names = namesOf(options);
  const isGuarded = options.key || options.passkey !== undefined || (options.readers && options.readers.length);
  if (names.length && !isGuarded && options.open !== true)
    refuse("open", "true, if there is no key, passkey or readers");
  for (const name of names) checkEntry(options, name);
}

/** A misspelt option could leave a lock without its key. */
export function checkOptionNames(options: object): void {
  for (const name of checkKeys(options, "options")) checkChoice(name, "option " + name, DEVICE_OPTIONS.split(" "));
}
