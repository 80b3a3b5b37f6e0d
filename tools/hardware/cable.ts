import { once } from "node:events";
import { connect } from "node:net";
import type { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { SerialPort } from "serialport";
import { messageOf, UserError } from "../user-error.js";

export interface LineFormat {
  baud: number;
  parity: "none" | "even" | "odd";
  stopBits: number;
}

/** Bytes to and from a device, one character for each. */
export interface Cable {
  write(bytes: string): void;
  onData(listener: (bytes: string) => void): void;
  close(): Promise<void>;
  /** Why it no longer works, once it does not. */
  failure?: string;
}

const CONNECT_MS = 10_000;
/** A device that takes no more bytes must not keep its cable from closing. */
const FLUSH_MS = 5000;

const HINTS: [RegExp, string][] = [
  [/permission denied|EACCES/i, "permission denied; on Linux, join the group that owns it, usually dialout"],
  [/no such file|ENOENT|not found/i, "there is no such port"],
  [/busy|lock|access denied/i, "another program has it open"],
];

/** Opens a serial port, or `tcp://HOST:PORT`. */
export async function openCable(path: string, format: Partial<LineFormat>): Promise<Cable> {
  try {
    return path.startsWith("tcp://") ? await openSocket(new URL(path)) : await openSerial(path, format);
  } catch (error) {
    const reason = messageOf(error);
    throw new UserError(`cannot open ${path}: ${HINTS.find(([pattern]) => pattern.test(reason))?.[1] ?? reason}`);
  }
}

async function openSocket({ hostname, port }: URL): Promise<Cable> {
  if (!port) throw new Error("write it as tcp://HOST:PORT");
  const socket = connect({ host: hostname, port: Number(port), noDelay: true });
  socket.setTimeout(CONNECT_MS, () => socket.destroy(new Error("nothing answers there")));
  await once(socket, "connect");
  socket.setTimeout(0);
  return cableOver(socket, async () => {
    if (!socket.destroyed) await flush((done) => socket.end(done));
    socket.destroy();
  });
}

async function openSerial(path: string, { baud = 9600, parity, stopBits = 1 }: Partial<LineFormat>): Promise<Cable> {
  const port = new SerialPort({
    path,
    baudRate: baud,
    parity: parity ?? "none",
    stopBits: stopBits as 1 | 2,
    hupcl: false,
    autoOpen: false,
  });
  await promisify(port.open).call(port);
  return cableOver(port, async () => {
    if (port.isOpen) await flush((done) => port.write("", () => port.drain(done)));
    if (port.isOpen) await new Promise((closed) => port.close(closed));
  });
}

function flush(start: (done: () => void) => void): Promise<void> {
  return Promise.race([new Promise<void>((done) => start(() => done())), sleep(FLUSH_MS, undefined, { ref: false })]);
}

function cableOver(stream: Duplex, close: () => Promise<void>): Cable {
  const cable: Cable = {
    write: (bytes) => void (cable.failure ?? stream.write(Buffer.from(bytes, "latin1"))),
    onData: (listener) => void stream.on("data", (bytes: Buffer) => listener(bytes.toString("latin1"))),
    close,
  };
  stream.on("error", (error) => (cable.failure ??= error.message));
  stream.on("close", () => (cable.failure ??= "the port closed"));
  return cable;
}
