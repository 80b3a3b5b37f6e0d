// The key that a device and its clients share. No message here may show it.
import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { readTextFile } from "./text-file.js";
import { UserError } from "./user-error.js";

export const KEY_FILE = "hm10.key";
/** With updates the loader sets this global, because a program goes over the air as it is. */
export const KEY_GLOBAL = "HM10_KEY";
export const HOW_TO_MAKE_A_KEY = `make one with: node -p "crypto.randomBytes(16).toString('hex')" > ${KEY_FILE}`;

/** What a simulated app gets where there is no key. It is never saved to a board. */
export const SIMULATED_KEY = "1234".repeat(8);

export const newKey = (): string => randomBytes(16).toString("hex");

/** Gives the key in lower case. @param source Where it came from, for the error. */
export function checkKey(text: string, source: string): string {
  const key = String(text).trim().toLowerCase();
  if (/^[\da-f]{32}$/.test(key)) return key;
  const found = /^[\da-f]*$/.test(key) ? `has ${key.length}` : "has other characters";
  throw new UserError(`${source} must be 32 hex digits and nothing else, but ${found}`);
}

export const keySource = (): string => (process.env.HM10_KEY ? "HM10_KEY" : KEY_FILE);

/** The key in `HM10_KEY`, or else in the file `hm10.key` of the working folder, if there is either. */
export function readKey(): string | undefined {
  if (process.env.HM10_KEY) return checkKey(process.env.HM10_KEY, "HM10_KEY");
  return existsSync(KEY_FILE) ? checkKey(readTextFile(KEY_FILE), KEY_FILE) : undefined;
}

/** Adds to a client's refusal where its key has come from. */
export function explainWrongKey(error: Error & { code?: string }): never {
  if (error.code !== "WRONG_KEY") throw error;
  throw new UserError(`${error.message}; put the device's key in HM10_KEY, or else in the file ${KEY_FILE}`);
}
