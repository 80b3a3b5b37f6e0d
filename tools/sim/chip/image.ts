// A firmware image, and the flash memory that holds it and the files of Storage.
import { readFileSync } from "node:fs";
import { type BoardProfile, findBoard } from "../../../boards/index.js";
import { messageOf, UserError } from "../../user-error.js";
import { FlashChip } from "../flash/index.js";
import { layoutOf } from "../flash/layout.js";

/** More than either chip is sold with: the firmware offers the rest as free flash, and a sensor log lies there. */
const FLASH_BYTES = 512 * 1024;
const FLASH_START = 0x08000000;
const RAM_START = 0x20000000;
const NAME_BYTES = 28;

/** `vectors` and `storage` are offsets in flash. */
const LAYOUTS = [
  { board: "pico", part: 401, ramBytes: 96 * 1024, vectors: 0x10000, storage: 0x4000, serial1Pins: ["B6", "B7"] },
  { board: "original", part: 103, ramBytes: 48 * 1024, vectors: 0x2800, storage: 0x3b000, serial1Pins: ["A9", "A10"] },
];

export interface Image {
  profile: BoardProfile;
  layout: (typeof LAYOUTS)[number];
  /** The firmware from its vector table on, without a bootloader. */
  code: Buffer;
}

/** Takes Espruino for the Pico or the Original, with its bootloader in front, as downloads have it, or without. */
export function readImage(file: string): Image {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === "ENOENT";
    throw new UserError(`cannot read ${file}: ${missing ? "there is no such file" : messageOf(error)}`);
  }
  for (const layout of LAYOUTS) {
    const profile = findBoard(layout.board);
    if (!bytes.includes(`${profile.firmware}\0`)) continue;
    const code = [bytes, bytes.subarray(layout.vectors)].find((candidate) => startsWithVectors(candidate, layout));
    if (code && layout.vectors + code.length <= FLASH_BYTES) return { profile, layout, code };
    throw new UserError(`${file} names the ${profile.title}, but is not a whole .bin image of its firmware`);
  }
  throw new UserError(`${file} is not a .bin image of Espruino for the Pico or the Original, the two emulated boards`);
}

/** The table begins with the top of the stack and the address of the first instruction. */
function startsWithVectors(code: Buffer, { ramBytes, vectors }: Image["layout"]): boolean {
  if (code.length < 8 || code.readUInt32LE(0) !== RAM_START + ramBytes) return false;
  const start = code.readUInt32LE(4) % FLASH_BYTES;
  return start > vectors && start < vectors + code.length;
}

export function flashWith({ layout, code }: Image): Buffer {
  const flash = Buffer.alloc(FLASH_BYTES, 0xff);
  code.copy(flash, layout.vectors);
  return flash;
}

/** Replaces all that Storage holds. Contents have one character a byte. */
export function writeStorage(flash: Buffer, { layout, profile }: Image, files: Record<string, string>): void {
  const entries = Object.entries(files).map(([name, contents]) => {
    if (!name || name.length > NAME_BYTES)
      throw new Error(`a file's name has 1 to ${NAME_BYTES} characters: "${name}"`);
    const entry = Buffer.alloc(4 + NAME_BYTES + Math.ceil(contents.length / 4) * 4, 0xff);
    entry.writeUInt32LE(contents.length);
    entry.write(name.padEnd(NAME_BYTES, "\0") + contents, 4, "latin1");
    return entry;
  });
  const all = Buffer.concat(entries);
  if (all.length > profile.storageBytes)
    throw new Error(
      `the files take ${all.length} bytes, and the ${profile.title} has ${profile.storageBytes} of Storage`,
    );
  flash.fill(0xff, layout.storage, layout.storage + profile.storageBytes);
  all.copy(flash, layout.storage);
}

/** Lends the chip's Storage and spare pages to the virtual board's model, which can erase, compact and write files. */
export function editFlash(flash: Buffer, { profile }: Image, edit: (model: FlashChip) => void): void {
  const model = new FlashChip(profile, () => {
    throw new Error("the power cannot fail while Storage is edited");
  });
  const { Flash } = model.modules();
  const { storage, spare } = layoutOf(profile);
  const regions = [storage, ...spare];
  for (const { addr, length } of regions) Flash.write(flash.subarray(addr - FLASH_START).subarray(0, length), addr);
  edit(model);
  for (const { addr, length } of regions) flash.set(Flash.read(length, addr)!, addr - FLASH_START);
}

/** The contents of a file that the firmware has written. Erasing a file zeroes its name. */
export function readStorage(flash: Buffer, { layout, profile }: Image, name: string): string | undefined {
  const storage = flash.subarray(layout.storage, layout.storage + profile.storageBytes);
  const at = storage.indexOf(name.padEnd(NAME_BYTES, "\0"), 4);
  if (at < 0) return undefined;
  // The length's top byte holds flags.
  return storage.toString("latin1", at + NAME_BYTES, at + NAME_BYTES + storage.readUIntLE(at - 4, 3));
}
