import CRC from "crc-32";
import { setTimeout as sleep } from "node:timers/promises";

import { UserError } from "../user-error.js";
import type { Cable } from "./cable.js";
import { loadEspruinoTools } from "./espruino-tools.js";

const CLEAR_LINE = "\x03";
const NO_ECHO = "\x10";
const ATTEMPTS = 5;
const REPLY_MS = 3000;
/** For the lines that follow an error. */
const TRACE_MS = 500;
// An ESP32 on 2v29 can lose what arrives in one 100 ms poll beyond 64 bytes.
const CAREFUL = { bytes: 60, fewestBytes: 15, pauseMs: 110 };

/** As `E.CRC32` gives it. */
export function crc32(bytes: string): number {
  return CRC.bstr(bytes) >>> 0;
}

/** A board's JavaScript prompt, over a cable that may lose bytes. */
export class BoardConsole {
  readonly tools = loadEspruinoTools();
  private heard = "";
  private asked = 0;
  private pauseMs = 0;

  constructor(readonly cable: Cable) {
    cable.onData((bytes) => (this.heard = (this.heard + bytes).slice(-8192)));
    Object.assign(this.tools.connection, { isOpen: true, chunkSize: 256 });
    this.tools.connection.writeLowLevel = (bytes) => (cable.write(bytes), sleep(this.pauseMs));
  }

  /** Runs one line, and waits for nothing. */
  send(line: string): Promise<void> {
    return this.tools.connection.write(`${NO_ECHO}${line}\n`);
  }

  /**
   * Interrupts whatever runs, and gives `process.env.BOARD` if a prompt answers in time.
   * With `keepAwake`, an ESP32 that has answered starts no timed deep sleep until its script is loaded anew.
   */
  async identify(waitMs: number, keepAwake = false): Promise<string | undefined> {
    await this.tools.connection.write(CLEAR_LINE);
    await sleep(50);
    // Any answer will do, also a late one to an earlier try. The echo of the question does not match.
    await this.send(`print("<"+"<is",process.env.BOARD,">>")${keepAwake ? ";ESP32.deepSleep=isNaN" : ""}`);
    return (await this.waitFor(/<<is (\w+) >>/, waitMs))?.[1];
  }

  /** Gives an expression's value, which must not be `undefined`, through JSON.
   * It runs only if it arrived whole, and is sent again if it did not. */
  async evaluate<Value>(expression: string, workMs = 0): Promise<Value> {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const tag = ++this.asked;
      const run = `try{r=E.CRC32(s)==${crc32(expression)}?{v:eval(s)}:{}}catch(e){r={e:""+e}}`;
      await this.send(`((s,r)=>{${run}print("<"+"<${tag}",JSON.stringify(r),">>")})(${JSON.stringify(expression)})`);
      const text = (await this.waitFor(new RegExp(`<<${tag} (.*) >>`), REPLY_MS + workMs))?.[1];
      const reply = parseReply<Value>(text);
      if (reply.e) throw new UserError(`the board said: ${reply.e}`);
      if (reply.v !== undefined) return reply.v;

      const { connection } = this.tools;
      connection.chunkSize = this.pauseMs ? Math.max(connection.chunkSize / 2, CAREFUL.fewestBytes) : CAREFUL.bytes;
      this.pauseMs = CAREFUL.pauseMs;
      await connection.write(CLEAR_LINE);
    }
    throw new UserError("the board stopped answering; check the cable and try again");
  }

  /** Starts the saved script, and gives the first uncaught error that it prints within `ms`. */
  async load(ms: number): Promise<string | undefined> {
    let printed = "";
    this.cable.onData((bytes) => (printed += bytes));
    await this.send("load()");
    // A script that goes to sleep may take the port with it, which is no fault.
    for (let waited = 0; waited < ms && !printed.includes("Uncaught ") && !this.cable.failure;) waited += await pause();
    if (!printed.includes("Uncaught ")) return undefined;
    await sleep(TRACE_MS);
    return printed.slice(printed.indexOf("Uncaught "));
  }

  private async waitFor(pattern: RegExp, ms: number): Promise<RegExpExecArray | undefined> {
    for (let waited = 0; waited < ms; waited += await pause()) {
      const match = pattern.exec(this.heard);
      if (match) {
        this.heard = "";
        return match;
      }
      if (this.cable.failure) throw new UserError(`the board was lost: ${this.cable.failure}`);
    }
    return undefined;
  }
}

/** Lets input arrive, and gives the time taken. A stall of this computer does not count against the board. */
async function pause(): Promise<number> {
  const start = performance.now();
  await sleep(5);
  return Math.min(performance.now() - start, 25);
}

function parseReply<Value>(text = "{}"): { v?: Value; e?: string } {
  try {
    return JSON.parse(text) as { v?: Value; e?: string };
  } catch {
    return {};
  }
}
