import { HAS_UPDATES, IS_ORIGINAL } from "../needs";
import { type Hash, SIGNATURE_LETTERS } from "../protocol/calls";

/** The Original's firmware has no other hash than SHA1. */
export const HASH: Hash = IS_ORIGINAL ? "SHA1" : "SHA256";
const BLOCK_BYTES = 64;

/** Gives the signature of a text. It takes 1,400 bytes of stack, so call it from the event loop and not from a listener. */
export type Sign = (text: string) => string;

let lastDigest: ArrayBuffer | undefined;
let spareDigest: ArrayBuffer | undefined;

/**
 * A digest needs three free blocks in a row, which an Original that is busy with an update may not have. So each digest
 * is kept until the next one takes its place. Use the result before the next call.
 */
export function digestOf(text: string): ArrayBuffer {
  if (!IS_ORIGINAL) return require("crypto")[HASH](text);
  const digest = require("crypto")[HASH];
  lastDigest = undefined;
  lastDigest = digest(text);
  // The firmware overlooks a row that begins with its very first free block, so a second row is kept for that case.
  if (lastDigest) spareDigest = spareDigest || digest("");
  else {
    spareDigest = undefined;
    lastDigest = digest(text);
  }
  return lastDigest!;
}

/** The HMAC's key is the text of the 32 digits, in lower case. */
export function createSigner(key: string, hash: Hash): Sign {
  const block = key.toLowerCase().padEnd(BLOCK_BYTES, "\0");
  const padded = (mask: number) => E.toString(E.toUint8Array(block).map((byte) => byte ^ mask));
  const inner = padded(0x36);
  const outer = padded(0x5c);
  return (text) => {
    if (HAS_UPDATES && IS_ORIGINAL)
      return btoa(digestOf(outer + E.toString(digestOf(inner + text)))).substr(0, SIGNATURE_LETTERS);
    const crypto = require("crypto");
    return btoa(crypto[hash](outer + E.toString(crypto[hash](inner + text)))).substr(0, SIGNATURE_LETTERS);
  };
}
