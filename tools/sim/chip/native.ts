// Compiles the C files beside this one on first use, so that installing the package needs no compiler.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { packageRoot } from "../../paths.js";
import { messageOf, UserError } from "../../user-error.js";

export const BYTE_SENT = 0;
export const BELL_RUNG = 2;

/** A byte that starts to leave a UART, with that UART's format; a pin that is pulled low or let go; or the mailbox's bell. */
export type OnOutput = (ms: number, kind: number, source: number, value: number, format: number) => void;

/** The class of addon.c. UARTs count from 0, and pins are numbered 16 to a port. */
export interface Processor {
  /** As when the power comes. */
  reset(ms: number, clockError: number): void;
  /** Catches up with a time. Throws if the firmware crashes. `onOutput` must not call the processor. */
  run(ms: number, onOutput: OnOutput): void;
  /** When to call `run` next; nothing if only an input can wake the chip. */
  due(): number | undefined;
  /** See `uartFormat` in uart.c. */
  format(uart: number): number;
  receive(uart: number, byte: number): void;
  hold(pin: number, level: number): void;
  measure(): number[];
  forgetPeaks(): void;
  close(): void;
}

type ProcessorClass = new (
  part: number,
  vectors: number,
  flash: Buffer,
  ram: Buffer,
  mailbox: Buffer,
  number: number,
) => Processor;

const SOURCES = join(packageRoot, "tools", "sim", "chip");
const FLAGS = ["-O2", "-shared", "-fPIC", "-fvisibility=hidden"];
const INSTALL = "on Debian or Ubuntu: apt install gcc libunicorn-dev";

let loaded: ProcessorClass | undefined;

/** Throws a `UserError` that names what this computer lacks, or a `SyntaxError` if the source does not compile. */
export function loadProcessor(): ProcessorClass {
  if (loaded) return loaded;
  const names = readdirSync(SOURCES).filter((name) => /\.[ch]$/.test(name));
  const files = names.sort().map((name) => join(SOURCES, name));
  const hash = createHash("sha256").update([process.platform, process.arch, ...FLAGS].join());
  for (const file of files) hash.update(readFileSync(file));
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "espruino-hm10");
  const addon = join(cache, `chip-${hash.digest("hex").slice(0, 16)}.node`);
  try {
    if (!existsSync(addon)) compile(files, addon);
    return (loaded = createRequire(import.meta.url)(addon) as ProcessorClass);
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    throw new UserError(`cannot run real firmware: ${messageOf(error)}`);
  }
}

function compile(files: string[], addon: string): void {
  const compiler = process.env.CC || "cc";
  const headers = join(dirname(realpathSync(process.execPath)), "..", "include", "node");
  // Another process may be compiling too, and must never load half a file.
  const draft = `${addon}.${process.pid}`;
  mkdirSync(dirname(addon), { recursive: true });
  const { error, status, stderr } = spawnSync(
    compiler,
    [
      ...FLAGS,
      ...(process.platform === "darwin" ? ["-undefined", "dynamic_lookup"] : []),
      ...["-I", headers, "-o", draft, ...files.filter((file) => file.endsWith(".c")), "-lunicorn"],
    ],
    { encoding: "utf8", env: { ...process.env, LC_ALL: "C" } },
  );
  if (status === 0) return renameSync(draft, addon);
  rmSync(draft, { force: true });
  if (error) throw new Error(`there is no C compiler "${compiler}" (${INSTALL})`);
  if (/unicorn\.h\b.*(No such|not found)|(find|found).*unicorn/.test(stderr))
    throw new Error(`version 2 of the Unicorn library is missing (${INSTALL})`);
  if (/node_api\.h\b.*(No such|not found)/.test(stderr)) throw new Error(`Node's C headers are not in ${headers}`);
  throw new SyntaxError(`${compiler} failed:\n${stderr.trim()}`);
}
