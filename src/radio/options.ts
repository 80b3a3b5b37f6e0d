import { checkSettings } from "../at/access";
import { BAUDS } from "../at/dialect";
import { checkChoice, checkKeys, checkWhole, refuse } from "../errors";
import { IS_ESP32, IS_LINUX } from "../needs";
import type { Options } from "./types";

const NAMES = "tx rx baud statePin resetPin settings txBuffer rxBuffer rate pollMs lossSilenceMs path passive";

export function checkOptions(port: Serial, given: Options): void {
  if (!port || !port.setup) refuse("port", "a Serial port");
  for (const name of checkKeys(given, "options")) {
    const value = given[name as keyof Options];
    checkChoice(name, "option " + name, NAMES.split(" "));
    if (value === undefined) continue;
    if (name === "baud") checkChoice(value, name, BAUDS);
    else if (name === "settings") checkSettings(value);
    else if (name.endsWith("Ms")) checkWhole(value, name, 0, 65535);
    else if (name === "rate") checkWhole(value, name, 1, 1e9);
    else if (name.endsWith("Buffer")) checkWhole(value, name, 1, 65535);
  }
}

/** A copy of the options, with the defaults that are needed after `connect`. */
export function withDefaults(given: Options): Options {
  const pollMs = given.pollMs ?? (IS_ESP32 ? 100 : IS_LINUX ? 50 : 0);
  return Object.assign({}, given, { rate: given.rate || 1000, pollMs });
}
