import { explainErrorTexts, explainPositions, slotScriptOf } from "../../build/positions.js";
import { fromBytes } from "../../build/config/source.js";
import type { ChipEvents } from "../chip/running.js";
import type { Events } from "../core/events.js";
import type { Board, Chip } from "../index.js";
import type { Bench } from "./bench.js";

/** Bytes this close together are shown as one line. */
const JOIN_MS = 25;
/** What the driver has passed on comes in its batches, which are further apart. */
const JOIN_PASSED_MS = 60;
const LONGEST_LINE = 200;

/** Shows bytes as text in quotes, and escapes whatever a terminal might obey. */
export function quote(bytes: string): string {
  const text = fromBytes(bytes);
  const shown = text.includes("\ufffd")
    ? bytes.replace(/["\\]/g, "\\$&").replace(/[^\0-~]/g, escape)
    : text.replace(/["\\]/g, "\\$&");
  return `"${shown.replace(/\p{Cc}/gu, escape)}"`;
}

function escape(character: string): string {
  return { "\n": "\\n", "\r": "\\r" }[character] ?? `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
}

/** Prints what happens on a bench, one line for each event. */
export class Transcript {
  /** Leaves out the bytes that cross a link. */
  hidesLink = false;
  /** By route, oldest first. Several routes can carry bytes at once, each a byte at a time. */
  private readonly pending = new Map<string, { time: number; bytes: string; alarm?: { cancel(): void } }>();

  constructor(
    private readonly bench: Bench<Board | Chip>,
    private readonly map: string,
    private readonly print: (line: string) => void,
  ) {
    const { phone, host } = bench;
    const board: Events<ChipEvents> = bench.board;
    board.on("traffic", ({ direction, text }) =>
      this.bytes(direction === "toModule" ? "board > module" : "module > board", text),
    );
    board.on("output", (text) => {
      const line = fromBytes(text.trimEnd()).replace(/[^\P{Cc}\n\t]/gu, escape);
      if (!line.startsWith("Uncaught "))
        this.note("board prints", line.includes("Error") ? explainErrorTexts(line, this.map) : line);
    });
    board.on("uncaught", (error) => this.error("board throws", error));
    phone.on("connect", () => this.note("phone", "connects"));
    phone.on("disconnect", () => this.note("phone", "disconnects"));
    phone.on("data", (packet) => this.bytes("phone receives", packet, JOIN_PASSED_MS));
    host?.on("data", (text) => this.bytes("host receives", text, JOIN_PASSED_MS));
  }

  note(who: string, what: string): void {
    this.flush();
    this.line(this.bench.simulation.now, who, what);
  }

  error(who: string, { message, stack = "" }: Error): void {
    const ownFrame = slotScriptOf(this.map) ? /^\s*at .*(?:eval|[ (]):\d.*\n?.*/m : /^\s*at .*\b(?:script|bootcde):.*/m;
    const [frame = ""] = ownFrame.exec(stack) ?? [];
    const [, place] = /:\d+\)? \[(.*)\]/.exec(explainPositions(frame, this.map)) ?? [];
    this.note(who, `${explainErrorTexts(message, this.map)}${place ? ` (${place})` : ""}`);
  }

  /** Prints the bytes that are waiting for more: all, or those up to a route, so that times stay in order. */
  flush(lastRoute?: string): void {
    for (const [route, { time, bytes, alarm }] of this.pending) {
      this.pending.delete(route);
      alarm?.cancel();
      this.line(time, route, quote(bytes));
      if (route === lastRoute) return;
    }
  }

  private bytes(route: string, bytes: string, joinMs = JOIN_MS): void {
    const { simulation, phone } = this.bench;
    if (this.hidesLink && phone.connected) return;
    if ((this.pending.get(route)?.bytes.length ?? 0) > LONGEST_LINE) this.flush(route);
    const { time = simulation.now, bytes: earlier = "", alarm } = this.pending.get(route) ?? {};
    alarm?.cancel();
    this.pending.set(route, {
      time,
      bytes: earlier + bytes,
      alarm: simulation.after(joinMs, () => this.flush(route)),
    });
  }

  private line(ms: number, who: string, what: string): void {
    this.print(`${(ms / 1000).toFixed(3).padStart(9)}  ${who.padEnd(15)} ${what}`);
  }
}
