import type { Setup } from "../build/config/setup.js";
import { toSource } from "../build/config/source.js";
import { type LineFormat, openCable } from "./cable.js";
import type { BoardConsole } from "./console.js";
import { stopScript } from "./take-over.js";
import { messageOf } from "../user-error.js";

/** The way from the computer to a module's UART. */
export interface Wire {
  /** How long it may hold bytes, there and back. */
  delayMs: number;
  setUp(format: LineFormat): void;
  write(bytes: string): void;
  onData?(bytes: string): void;
  /** Why it no longer works, once it does not. */
  failure(): string | undefined;
  close(): Promise<void>;
}

const USB_DELAY_MS = 60;

/** A USB-serial adapter. A port's parity cannot change while it is open, so each new format opens it anew. */
export async function adapterWire(path: string): Promise<Wire> {
  const open = async (format: LineFormat) => {
    const opened = await openCable(path, format);
    opened.onData((bytes) => wire.onData?.(bytes));
    return opened;
  };
  let current: LineFormat = { baud: 9600, parity: "none", stopBits: 1 };
  let cable = await open(current);
  let failure: string | undefined;
  let reopening = false;
  let queue: Promise<unknown> = Promise.resolve();
  const enqueue = (step: () => unknown) =>
    void (queue = queue.then(step).catch((error) => (failure ??= messageOf(error))));

  const wire: Wire = {
    delayMs: USB_DELAY_MS,
    setUp(format) {
      if (JSON.stringify(format) === JSON.stringify(current)) return;
      current = format;
      enqueue(async () => {
        reopening = true;
        await cable.close();
        cable = await open(format);
        reopening = false;
      });
    },
    write: (bytes) => enqueue(() => cable.write(bytes)),
    failure: () => failure ?? (reopening ? undefined : cable.failure),
    close: () => queue.then(() => cable.close()),
  };
  return wire;
}

/** A board that passes bytes on as lines of its console. That runs in RAM, in place of its script. */
export async function boardWire(prompt: BoardConsole, { board, port, options }: Setup): Promise<Wire> {
  const pins = toSource({ tx: options.tx, rx: options.rx, path: options.path });
  await stopScript(prompt);
  await prompt.evaluate(
    [
      // Unforced, the console could fall back to the module's port.
      `${board.console}.setConsole(true)`,
      // Start-up gave B7 to the port's receiver, where it would hide another pin. `setup` takes it back if it is named.
      ...(port.name === "Serial1" && board.uartPins ? ['pinMode(B7,"analog",true)'] : []),
      `global.s=(b,p,n)=>${port.name}.setup(b,Object.assign(${pins},{parity:p,stopbits:n}))`,
      `global.w=d=>${port.name}.write(atob(d))`,
      `${port.name}.on("data",d=>print("<<rx",btoa(d),">>"))`,
      "1",
    ].join(),
  );

  const wire: Wire = {
    delayMs: USB_DELAY_MS + 2 * board.pollMs,
    setUp: ({ baud, parity, stopBits }) => void prompt.send(`s(${baud},"${parity}",${stopBits})`),
    write: (bytes) => void prompt.send(`w("${btoa(bytes)}")`),
    failure: () => prompt.cable.failure,
    close: () => prompt.cable.close(),
  };
  let partLine = "";
  prompt.cable.onData((text) => {
    const lines = (partLine + text).split("\n");
    partLine = lines.pop()!;
    for (const [, encoded] of lines.join().matchAll(/<<rx (\S+) >>/g))
      wire.onData?.(Buffer.from(encoded, "base64").toString("latin1"));
  });
  return wire;
}
