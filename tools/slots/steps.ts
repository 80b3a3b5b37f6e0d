// Work on a board's flash is written once, as expressions for its prompt. `hm10 flash` sends them over the cable, and a
// simulated board's `install` runs them on the model of its flash.
import type { Page } from "./layout.js";

/** Yields an expression, and is given its value. An expression may be run twice, if its answer is lost. */
export type Steps<Result = void> = Generator<string, Result, unknown>;

export const FLASH = 'require("Flash")';
export const STORAGE = 'require("Storage")';

const PIECE_BYTES = 768;
const PAGES_AT_ONCE = 16;

/** Gives no bytes at all if they are all blank. */
export function* readUnlessBlank(address: number, bytes: number): Steps<Buffer> {
  const text = yield `(b=>E.sum(b)<${0xff * bytes}?btoa(b):"")(${FLASH}.read(${bytes},${address}))`;
  return Buffer.from(text as string, "base64");
}

export function* write(address: number, bytes: Buffer, onProgress?: (fraction: number) => void): Steps {
  for (let done = 0; done < bytes.length; done += PIECE_BYTES) {
    onProgress?.(done / bytes.length);
    yield `${FLASH}.write(atob("${bytes.toString("base64", done, done + PIECE_BYTES)}"),${address + done}),1`;
  }
  onProgress?.(1);
}

export function* erase(pages: Page[]): Steps {
  const addresses = [...new Set(pages.map(({ address }) => address))];
  while (addresses.length) yield `[${addresses.splice(0, PAGES_AT_ONCE).join()}].forEach(a=>${FLASH}.erasePage(a)),1`;
}
