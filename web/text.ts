import type { Values } from "../src/protocol/reader.js";

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** A board's strings are bytes. Those that are not UTF-8 are left as they came. */
function decode(bytes: string): string {
  if ([...bytes].some((character) => character > "\xff")) return bytes;
  try {
    return utf8.decode(Uint8Array.from(bytes, (character) => character.charCodeAt(0)));
  } catch {
    return bytes;
  }
}

/** Turns a node's names and texts into Unicode. A nested value becomes its JSON. */
export function decodeValues(values: Values): Values {
  const plain = (value: unknown) => (value !== null && typeof value === "object" ? JSON.stringify(value) : value);
  return Object.fromEntries(
    Object.entries(values).map(([field, given]) => {
      const value = plain(given) as Values[string];
      return [decode(field), typeof value === "string" ? decode(value) : value];
    }),
  );
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}
