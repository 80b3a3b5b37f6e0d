import { hmac } from "@noble/hashes/hmac";
import { sha1 } from "@noble/hashes/legacy";
import { sha256 } from "@noble/hashes/sha2";
import { type Hash, NOT_IN_KEY, SIGNATURE_LETTERS } from "../src/protocol/calls.js";
import { DeviceError } from "./errors.js";

/** A key that a browser can keep in IndexedDB and sign with, but that no script can read back. */
export type StoredKey = Record<Hash, Awaited<ReturnType<typeof crypto.subtle.importKey>>>;

/** 32 hex digits, or what `importKey` has made of them. */
export type Key = string | StoredKey;

const toArray = (bytes: string) => Uint8Array.from(bytes, (character) => character.charCodeAt(0));
const toSignature = (digest: Uint8Array) => btoa(String.fromCharCode(...digest)).slice(0, SIGNATURE_LETTERS);

/** Gives the HMAC's key, which is the text of the digits in lower case. */
export function checkDigits(key: string): Uint8Array<ArrayBuffer> {
  const digits = String(key).trim().toLowerCase();
  if (digits.length !== 32 || NOT_IN_KEY.test(digits))
    throw new DeviceError("BAD_ARGUMENT", "key must be 32 hex digits");
  return toArray(digits);
}

export async function importKey(digits: string): Promise<StoredKey> {
  const withHash = (hash: string) =>
    crypto.subtle.importKey("raw", checkDigits(digits), { name: "HMAC", hash }, false, ["sign"]);
  return { SHA1: await withHash("SHA-1"), SHA256: await withHash("SHA-256") };
}

/** A key of digits signs at once, so that a session on a simulated clock never waits for the real one. */
export function sign(key: Key, hash: Hash, bytes: string): string | Promise<string> {
  if (typeof key === "string")
    return toSignature(hmac(hash === "SHA1" ? sha1 : sha256, checkDigits(key), toArray(bytes)));
  return crypto.subtle.sign("HMAC", key[hash], toArray(bytes)).then((digest) => toSignature(new Uint8Array(digest)));
}
