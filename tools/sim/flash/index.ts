import type { BoardProfile } from "../../../boards/index.js";
import { checkKeys } from "../core/checks.js";
import { Cells, type FlashFault, type FlashImage } from "./cells.js";
import { Files } from "./files.js";
import { type FlashLayout, layoutOf } from "./layout.js";
import { flashModule, type Realm, storageModule } from "./modules.js";

export type { FlashFault, FlashImage, Realm };

/** A board's flash, byte by byte. It outlives the board's restarts and power cuts. */
export class FlashChip {
  private readonly layout: FlashLayout;
  private readonly cells: Cells;
  private readonly files: Files;

  /** `onPowerCut` is called in the middle of the write or erase that `cutPowerAfter` interrupts, and must throw. */
  constructor(profile: BoardProfile, onPowerCut: () => never) {
    this.layout = layoutOf(profile);
    this.cells = new Cells(this.layout, onPowerCut);
    this.files = new Files(this.cells, this.layout.storage);
  }

  /** `require("Storage")` and `require("Flash")` for a script whose global object is `realm`. */
  modules(realm: Realm = globalThis) {
    return { Storage: storageModule(this.files, realm), Flash: flashModule(this.cells, this.layout, realm) };
  }

  /** The bytes at an address, one character each. */
  textAt(address: number, length: number): string {
    return Buffer.from(this.cells.read(address, length)).toString("latin1");
  }

  /** What the firmware does at power-on: it erases all of Storage if a file's header is broken. True if it did. */
  powerOn(): boolean {
    const corrupt = this.files.isCorrupt();
    if (corrupt) this.files.eraseAll();
    return corrupt;
  }

  /**
   * Fails the power, once, when this many more bytes have been written or erased; `Infinity` calls it off.
   * The cut is clean unless `random` (0 up to 1) is given: then the byte being written gets some of its bits, and a
   * page being erased is left with stray bits set all over.
   */
  cutPowerAfter(bytes: number, random?: () => number): void {
    this.cells.cutPowerAfter(bytes, random);
  }

  /** For good: the byte at an address keeps its present value, or its page takes no write, or no erase. */
  spoil(address: number, fault: FlashFault): void {
    checkKeys("flash fault", { [fault]: true }, ["stuck", "noWrite", "noErase"]);
    this.cells.spoil(address, fault);
  }

  /** Inverts these bits of one byte, once. */
  flip(address: number, bits: number): void {
    this.cells.flip(address, bits);
  }

  /** Bytes written or erased so far, in the unit of `cutPowerAfter`. */
  get bytesChanged(): number {
    return this.cells.bytesChanged;
  }

  /** Page erases so far. */
  get erases(): number {
    return [...this.cells.image.pageErases.values()].reduce((sum, count) => sum + count, 0);
  }

  /** Erases of the most worn page, which is what ends a chip's life. */
  get wear(): number {
    return Math.max(0, ...this.cells.image.pageErases.values());
  }

  /** A copy of the contents, to go back to with `restore`. */
  snapshot(): FlashImage {
    return structuredClone(this.cells.image);
  }

  restore(image: FlashImage): void {
    this.cells.image = structuredClone(image);
  }
}
