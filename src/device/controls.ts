// The controls and commands of a device: the requests that list, read and call them.
import { checkChoice, fail, refuse } from "../errors";
import { hasTooManyBrackets, LONGEST_JSON, MOST_BRACKETS } from "../protocol/calls";
import type { CallOptions } from "./control-types";
import { HAS_CHOICES, HAS_COMMANDS } from "./given";
import { ownMember, type Verb } from "./requests";

/** A control of any type, or a command. It is the app's own object, so its members keep their names. */
export interface Entry {
  type: string;
  min?: number;
  max?: number;
  options?: string[];
  restore?: boolean;
  get?(): unknown;
  set?(value: unknown): unknown;
  press?(argument?: unknown): unknown;
}

/** Gives a control, or a command in the form of one. */
export function entryOf(options: CallOptions, name: string): Entry {
  const command = HAS_COMMANDS && ownMember(options.commands, name);
  if (command) return { type: "command", press: command };
  return ownMember(options.controls, name) || fail("BAD_ARGUMENT", "no control or command is named " + name);
}

export function namesOf(options: CallOptions): string[] {
  const names = Object.keys(options.controls || {});
  return HAS_COMMANDS ? names.concat(Object.keys(options.commands || {})) : names;
}

/** JSON leaves the functions out. */
export function describe(options: CallOptions, name: string): object {
  return Object.assign({}, entryOf(options, name), { name });
}

/** Refuses a value that a control cannot take. */
export function checkValue(entry: Entry, name: string, value: unknown): void {
  if (entry.type === "sensor") refuse(name, "left alone: it is read-only");
  if (HAS_CHOICES && entry.type !== "number")
    checkChoice(value, name, entry.type === "select" ? entry.options! : [false, true]);
  else if (!(typeof value === "number" && value >= entry.min! && value <= entry.max!))
    refuse(name, "a number from " + entry.min + " to " + entry.max);
}

function parseArgument(json: string): unknown {
  try {
    if (json.length <= LONGEST_JSON && !hasTooManyBrackets(json)) return JSON.parse(json);
  } catch {
    // It is refused below.
  }
  refuse("the argument", "JSON of up to " + LONGEST_JSON + " bytes and " + MOST_BRACKETS + " brackets");
}

/** @param onSet Is called once a control has taken a value, and before the caller is told. */
export function addControlVerbs(
  verbs: Record<string, Verb>,
  options: CallOptions,
  onSet: (name: string, value: unknown) => void,
): void {
  verbs.LIST = (index) => {
    const name = namesOf(options)[parseInt(index, 10)];
    return name && describe(options, name);
  };
  verbs.READ = (name) => {
    const entry = entryOf(options, name);
    return entry.get ? entry.get() : fail("BAD_ARGUMENT", name + " has no value");
  };
  verbs.CALL = (name, json) => {
    const entry = entryOf(options, name);
    const value = json ? parseArgument(json) : undefined;
    if (HAS_COMMANDS && entry.type === "command") return entry.press!(value);
    if (entry.type === "button") return json ? refuse(name, "pressed without a value") : entry.press!();
    if (!json) return entry.get!();
    checkValue(entry, name, value);
    return Promise.resolve(entry.set!(value)).then(() => {
      onSet(name, value);
      return entry.get!();
    });
  };
}
