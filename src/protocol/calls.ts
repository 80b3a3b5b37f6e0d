// What both ends of a session agree on. docs/device-protocol.md gives the lines.

export const SESSION_VERSION = 1;
/** A change of a control with the longest name and value, with its counter, signature and checksum. */
export const LONGEST_SESSION_LINE = 280;
/** The most JSON that an argument, a result or the description of a control may take. */
export const LONGEST_JSON = 200;
export const LONGEST_NAME = 24;
/** Each level of nesting takes stack while it is parsed, and a board has little. */
export const MOST_BRACKETS = 16;
/** A signature is the first 12 bytes of the HMAC, in Base64. */
export const SIGNATURE_LETTERS = 16;

export type Hash = "SHA1" | "SHA256";

/** These begin what is signed, so that a line cannot be sent back to where it came from. */
export const TO_DEVICE = ">";
export const FROM_DEVICE = "<";

/** Finds what a name may not hold. A name is also part of an MQTT topic, and a field of a line. */
export const NOT_IN_NAME = /\W|^[^a-z]/i;
export const NOT_IN_KEY = /[^\da-f]/i;

export function hasTooManyBrackets(json: string): boolean {
  // Taking them out costs less of a board's memory than to split the text at each.
  return json.length - json.replace(/\[|\{/g, "").length > MOST_BRACKETS;
}

interface Described {
  /** The last value that was set is set again after a restart. */
  restore?: boolean;
}

/** What a control tells a client about itself. A command is described as the type `command`. */
export type Shape =
  | (Described & { type: "switch" })
  | (Described & { type: "number"; min: number; max: number; step?: number; unit?: string })
  | (Described & { type: "select"; options: string[] })
  | { type: "button" }
  | { type: "sensor"; unit?: string }
  | { type: "command" };

export type Description = Shape & { name: string };
