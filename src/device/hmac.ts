import { checkText } from "../errors";
import { IS_ORIGINAL } from "../needs";
import { type Hash, NOT_IN_KEY, SIGNATURE_LETTERS } from "../protocol/calls";

/** The Original's firmware has no other hash than SHA1. */
export const HASH: Hash = IS_ORIGINAL ? "SHA1" : "SHA256";
const BLOCK_BYTES = 64;

/** Gives the signature of a text. It takes 1,400 bytes of stack, so call it from the event loop and not from a listener. */
export type Sign = (text: string) => string;

/** The HMAC's key is the text of the 32 digits, in lower case. */
export function createSigner(key: string, hash: Hash): Sign {
  const block = checkText(key, "key", "32 hex digits", NOT_IN_KEY, 32, 32).toLowerCase().padEnd(BLOCK_BYTES, "\0");
  const padded = (mask: number) => E.toString(E.toUint8Array(block).map((byte) => byte ^ mask));
  const inner = padded(0x36);
  const outer = padded(0x5c);
  return (text) => {
    const crypto = require("crypto");
    return btoa(crypto[hash](outer + E.toString(crypto[hash](inner + text)))).substr(0, SIGNATURE_LETTERS);
  };
}
