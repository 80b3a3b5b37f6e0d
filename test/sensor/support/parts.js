// Runs minified parts of a node on the flash model alone, which is quick enough to cut the power at every byte.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import CRC32 from "crc-32";
import { findBoard } from "../../../dist/boards/index.js";
import { FlashChip } from "../../../dist/tools/sim/flash/index.js";
import { builtModule } from "../../support/built.js";

export const SOURCE = fileURLToPath(new URL("../../../src", import.meta.url));
export const crc32 = (text) => CRC32.bstr(text) >>> 0;
export const line = (text) => `${text}*${(crc32(text) >>> 8).toString(16).padStart(6, "0")}\n`;

export class PowerCut extends Error {}

export function seeded(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

const built = new Map();
const FOLDERS = { reader: "protocol", lines: "protocol", pages: "device", health: "device" };

/** Builds the named files of a node, in this tree or a copy of it. */
export async function buildParts(names, source = SOURCE) {
  const build = async (file) => {
    const code = await builtModule(file, { shorten: false }, source);
    return new Function("exports", "require", "process", "E", "getTime", code);
  };
  const files = names.map((name) => join(source, FOLDERS[name] ?? "sensor", `${name}.ts`));
  for (const file of files) if (!built.has(file)) built.set(file, await build(file));
  return files.map((file) => built.get(file));
}

/** A board's flash with a script in it, and the exports of `parts` wired to it. */
export function bench(parts, board, profileChanges) {
  const profile = { ...findBoard(board), ...profileChanges };
  const chip = new FlashChip(profile, () => {
    throw new PowerCut();
  });
  const modules = chip.modules();
  modules.Storage.write(".bootcde", "script".repeat(100));
  const random = seeded(1);
  const E = {
    CRC32: crc32,
    toString: (bytes) => Buffer.from(bytes).toString("latin1"),
    sum: (bytes) => bytes.reduce((sum, byte) => sum + byte, 0),
    kickWatchdog() {},
    hwRand: () => (random() * 2 ** 32) | 0,
  };
  const clock = { seconds: 0 };
  const exports = {};
  for (const part of parts) {
    part(
      exports,
      (name) => modules[name],
      { env: { BOARD: profile.firmware } },
      E,
      () => clock.seconds,
    );
  }
  /** The sender behind the checked lines, as the service joins them. */
  function createSender(log) {
    const sender = exports.createSender(log);
    const nextLine = (fields = sender.nextFields()) => fields && exports.makeLine(crc32, fields);
    return { hear: exports.splitLines(crc32, sender.takeLine), nextLine: () => nextLine() };
  }
  return { ...exports, ...modules, createSender, chip, clock };
}

/** A ring of tiny pages, so that a short run goes round it several times. */
export function smallRing(parts, count) {
  const pages = {
    count,
    addressOf: (generation) => 0x10030000 + (generation % count) * 256,
    bytesOf: () => 256,
    guard() {},
  };
  return { ...bench(parts, "linux", { pageBytes: 256 }), pages };
}

/** The readings that a log offers, as `[sequence, stamp, json]`. */
export function waitingIn(log) {
  const readings = [];
  let record = log.readingFrom(log.tail, log.acknowledged);
  for (; record; record = log.readingFrom(record.following, record.sequence)) {
    readings.push([record.sequence, record.stamp, record.json]);
  }
  return readings;
}
