import { execFileSync } from "node:child_process";
import { closeSync, writeSync } from "node:fs";
import { createRequire } from "node:module";
import { ReadStream } from "node:tty";
import type { Clock } from "./core/clock.js";
import type { Module } from "./module/module.js";
import type { Terminal } from "./terminal.js";

/** A serial device file with a module behind it. */
export interface Pty {
  path: string;
  close(): void;
}

interface Pair {
  master: number;
  slave: number;
  pty: string;
}

/** Asking for the rate starts a process, which is too slow to do for every burst of payload. */
const LINKED_CHECK_MS = 1000;
/** A longer pause parts two bursts. */
const BURST_GAP_MS = 10;
/** At 9600 baud this is the time of 24 bytes, which most replies fit. */
const HOLD_MS = 25;

/**
 * The native part of node-pty, because its own `open` reads the far end too, which would take bytes from the program that
 * opens the path. The prebuilt package is small. Where it has no binary, a user can install the one that compiles itself.
 */
function loadNative(): { open(columns: number, rows: number): Pair } {
  const require = createRequire(import.meta.url);
  try {
    return require("@lydell/node-pty/requireBinary.js").requireBinary("pty.node");
  } catch {
    return require("node-pty").native;
  }
}

/** The two ends of a new pty, as file descriptors, and the path of the far one. */
export function openPair(): Pair {
  try {
    return loadNative().open(80, 24);
  } catch (cause) {
    throw new Error(
      "a pty needs Linux or macOS and the optional package @lydell/node-pty; where that has no binary: npm install node-pty",
      { cause },
    );
  }
}

/** The rate follows what the other program sets. A pty has no parity, so that always matches. */
export function openPty(module: Module, terminal: Terminal, clock: Clock): Pty {
  const { master, slave, pty: path } = openPair();
  const stty = (...settings: string[]): string =>
    execFileSync("stty", settings, { stdio: [slave, "pipe", "pipe"], encoding: "latin1" });
  stty("raw", "-echo", String(module.baud));

  let heardAt = -Infinity;
  let checkedAt = -Infinity;
  const followRate = (): void => {
    const now = performance.now();
    const carriesPayload = module.connected && terminal.format.baud === module.baud;
    if (now - heardAt > module.gapMs && (!carriesPayload || now - checkedAt > LINKED_CHECK_MS)) {
      terminal.format.baud = Number(stty("speed")) || undefined;
      checkedAt = now;
    }
    heardAt = performance.now();
  };

  const input = new ReadStream(master);
  input.on("data", (bytes: Buffer) => {
    followRate();
    terminal.write(bytes);
  });
  const write = (text: string): void => {
    try {
      writeSync(master, text, null, "latin1");
    } catch (error) {
      // Nobody is reading and the pty is full. A wire would lose these bytes too.
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
    }
  };
  // A stall of this process in the middle of a reply would look like its end, so a burst's first bytes are written together.
  let held: string | undefined;
  let sentAt = -Infinity;
  const release = (): void => {
    if (!input.destroyed) write(held!);
    held = undefined;
  };
  const send = (text: string): void => {
    terminal.received = "";
    if (held === undefined && clock.now - sentAt > BURST_GAP_MS) {
      held = "";
      clock.after(Math.min(module.uart.drainMs, HOLD_MS), release);
    }
    sentAt = clock.now;
    if (held === undefined) write(text);
    else held += text;
  };
  terminal.on("data", send);

  return {
    path,
    close(): void {
      if (input.destroyed) return;
      terminal.off("data", send);
      module.uart.detach();
      input.destroy();
      closeSync(slave);
    },
  };
}
