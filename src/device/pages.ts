// The flash pages that hold the journal, and in a node the log. They are not files, because a power cut while Storage
// makes a file or compacts can cost every file, the script among them.
import { fail } from "../errors";
import { FIRMWARE, HAS_UPDATES, IS_ESP32, IS_LINUX, IS_ORIGINAL } from "../needs";
import { PICO_JOURNAL, PICO_PAGE_BYTES } from "../protocol/slots";

/**
 * A ring of pages. Each use of a page has a generation, which counts up for ever: generation 0 is the first page, and
 * generation `count` is the first page again.
 * @internal
 */
export interface Pages {
  count: number;
  addressOf(generation: number): number;
  bytesOf(generation: number): number;
  /** Throws if a write could damage a file. */
  guard(): void;
}

export const IS_PICO = FIRMWARE === "PICO_R1_3";

/** The first page's address and size, the step to the next, and the number of pages. */
type Layout = [address: number, firstBytes: number, step: number, count: number];

/** How much of Storage's end the pages take, where no file covers them. */
const STORAGE_BYTES = HAS_UPDATES ? 0 : IS_PICO ? 16384 : IS_LINUX ? 65536 : 0;

function layoutOf(): Layout {
  // With updates, the slots have half of the Original's spare pages, and the only one of the Pico.
  if (IS_ORIGINAL) return [0x08040000, 2048, 2048, HAS_UPDATES ? 32 : 64];
  if (IS_PICO && HAS_UPDATES) return [PICO_JOURNAL, PICO_PAGE_BYTES, PICO_PAGE_BYTES, 2];
  if (FIRMWARE === "ESPRUINOWIFI") return [0x08004000, 16384, 16384, 3];
  // The Pico has one spare page. A ring needs two, so the second is the last page of Storage, at a lower address.
  if (IS_PICO) return [0x08060000, 131072, 0x0800c000 - 0x08060000, 2];
  if (IS_LINUX) return [0x10030000, 1024, 1024, 64];
  if (IS_ESP32) return [0x310000, 4096, 4096, 16];
  return fail("UNSUPPORTED", "no flash for a log on " + FIRMWARE);
}

export function boardPages(): Pages {
  const layout = layoutOf();
  const count = layout[3];
  return {
    count,
    // `erasePage` takes only an integer, and Espruino keeps a whole result of floats as a float.
    addressOf: (generation) => (layout[0] + layout[2] * (generation % count)) | 0,
    bytesOf: (generation) => (IS_PICO && !HAS_UPDATES && generation % count ? STORAGE_BYTES : layout[1]),
    guard() {
      if (!STORAGE_BYTES) return;
      const storage = require("Storage");
      // Storage with no files is erased at power-on unless all of it is blank.
      if (!storage.list().length) storage.write("hm10.log", "1");
      if (storage.getFree() < STORAGE_BYTES)
        fail("FULL", "the log needs " + STORAGE_BYTES + " bytes of Storage: erase files and compact");
    },
  };
}

/** Erases every page, whatever it holds. */
export function erasePages(pages: Pages): void {
  pages.guard();
  for (let page = 0; page < pages.count; page++) require("Flash").erasePage(pages.addressOf(page));
}
