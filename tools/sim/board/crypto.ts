import { createHash } from "node:crypto";
import { bytesOf } from "../interpreter/bytes.js";
import type { Machine } from "./machine.js";

/** The hashes of the module `crypto`. The Original has only SHA1, and the Pico lacks the two longest. */
export function hashes({ realm, profile }: Machine): object {
  const count = { original: 1, pico: 3 }[profile.name];
  const names = ["SHA1", "SHA224", "SHA256", "SHA384", "SHA512"].slice(0, count);
  const digestOf = (name: string, data: unknown) => createHash(name).update(bytesOf(data), "latin1").digest();
  return Object.fromEntries(
    names.map((name) => [name, (data: unknown) => new realm.global.Uint8Array(digestOf(name, data)).buffer]),
  );
}
