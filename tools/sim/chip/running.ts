import type { BoardProfile } from "../../../boards/index.js";
import { messageOf } from "../../user-error.js";
import type { Traffic } from "../board/board.js";
import { checkRange } from "../core/checks.js";
import type { Alarm } from "../core/clock.js";
import { Events } from "../core/events.js";
import type { World } from "../core/world.js";
import { ConsoleReader } from "./console-reader.js";
import { flashWith, type Image } from "./image.js";
import { BELL_RUNG, BYTE_SENT, loadProcessor, type OnOutput, type Processor } from "./native.js";
import { SerialWires } from "./serial.js";
import { StandInBridge } from "./stand-in-bridge.js";

/** A virtual board tells these too. */
export interface ChipEvents {
  traffic: [entry: Traffic];
  output: [line: string];
  uncaught: [error: Error];
}

/** What a chip has used since it was added, or since `resetUsage`. */
export interface Usage {
  /** The deepest stack, interrupts included, and the room that the image leaves for it. */
  stackBytes: number;
  stackLimit: number;
  /** Blocks that the interpreter can still reach: now, and at most. All three are 0 if they cannot be counted. */
  blocks: number;
  peakBlocks: number;
  blockLimit: number;
  /** Time in all, at work, and in deep sleep. */
  elapsedMs: number;
  cpuMs: number;
  deepSleepMs: number;
  /** `cpuMs` as a part of `elapsedMs`. */
  cpuShare: number;
  /** Bytes lost because a UART's last one was not fetched in time, and because the chip was in deep sleep. */
  overruns: number;
  deafBytes: number;
}

const UARTS = 6;
/** The Original reads this pin low while a computer is on its USB. */
const USB_DATA_PIN = 11;

/** Each chip on a simulation's clock gets the next number, for its unique ID. */
const chipCounts = new WeakMap<World["clock"], number>();

/** Keeps a processor in step with the simulation's clock, from power-on to power-off. */
export class RunningChip extends Events<ChipEvents> {
  readonly profile: BoardProfile;
  /** The flash memory, live, from its first byte at address 0x08000000. */
  readonly flashMemory: Buffer;
  /** The lines on the console, which is Serial1 unless the script moves it. Assign "" to start afresh. */
  output = "";
  /** Uncaught exceptions that the console showed, running out of memory, and a crash of the firmware. */
  errors: Error[] = [];
  /** The share by which its real-time clock and watchdog run fast, such as 0.04, from the next power-on. */
  clockError = 0;
  protected readonly uarts: SerialWires[];
  /** By a pin's number: told the level that the pin drives, where an undriven wire counts as high. */
  protected readonly drivers = new Map<number, (level: boolean) => void>();
  /** By a pin's number: the level that it last drove. */
  protected readonly levels = new Map<number, boolean>();
  protected readonly standIns = new StandInBridge();
  private readonly processor: Processor;
  private readonly console: ConsoleReader;
  private state: "off" | "on" | "closed" = "off";
  private alarm?: Alarm;
  private since: number[];
  /** The paint that shows the stack's depth does not outlast a restart. */
  private earlierStack = 0;

  constructor(
    protected readonly world: World,
    protected readonly image: Image,
  ) {
    super();
    const { part, vectors, ramBytes } = image.layout;
    this.profile = image.profile;
    this.flashMemory = flashWith(image);
    const number = (chipCounts.get(world.clock) ?? 0) + 1;
    chipCounts.set(world.clock, number);
    this.processor = new (loadProcessor())(
      part,
      vectors,
      this.flashMemory,
      Buffer.alloc(ramBytes),
      this.standIns.mailbox,
      number,
    );
    this.processor.hold(USB_DATA_PIN, 1);
    this.since = [world.clock.now, 0, 0, 0, 0];
    this.console = new ConsoleReader(
      world.clock,
      (line) => this.print(line),
      (error) => this.fail(error),
    );
    this.uarts = Array.from({ length: UARTS }, (_, uart) => {
      return new SerialWires(world, {
        format: () => (this.powered ? this.processor.format(uart) : 0),
        receive: (byte) => this.powered && this.give(() => this.processor.receive(uart, byte)),
      });
    });
    this.uarts[0].onSent = (text) => this.console.take(text);
  }

  get powered(): boolean {
    return this.state === "on";
  }

  get usage(): Usage {
    this.checkOpen();
    this.catchUp();
    const [, , stack, stackLimit, blocks, peakBlocks, blockLimit] = this.processor.measure();
    const [elapsedMs, cpuMs, deepSleepMs, overruns, deafBytes] = this.totals().map((sum, at) => sum - this.since[at]);
    const stackBytes = Math.max(stack, this.earlierStack);
    const cpuShare = elapsedMs && Math.min(cpuMs / elapsedMs, 1);
    const memory = { stackBytes, stackLimit, blocks, peakBlocks, blockLimit };
    return { ...memory, elapsedMs, cpuMs, deepSleepMs, cpuShare, overruns, deafBytes };
  }

  resetUsage(): void {
    this.checkOpen();
    this.catchUp();
    this.processor.forgetPeaks();
    this.since = this.totals();
    this.earlierStack = 0;
  }

  /** Starts the firmware, with the flash memory as it was left. */
  powerOn(): void {
    this.checkOpen();
    if (this.powered) return;
    this.earlierStack = this.usage.stackBytes;
    checkRange("clockError", this.clockError, -0.5, 0.5);
    this.processor.reset(this.world.clock.now, this.clockError);
    this.state = "on";
    this.schedule();
  }

  powerOff(): void {
    this.catchUp();
    this.halt();
  }

  /** Frees the emulator's memory. */
  close(): void {
    this.halt();
    this.state = "closed";
    this.processor.close();
  }

  protected holdPin(pin: number, level: boolean): void {
    if (this.state !== "closed") this.give(() => this.processor.hold(pin, Number(level)));
  }

  /** The chip runs behind the clock, so an input never meets it in the future. */
  private give(input: () => void): void {
    this.catchUp();
    input();
    this.schedule();
  }

  private catchUp(): void {
    if (!this.powered) return;
    try {
      this.processor.run(this.world.clock.now, this.onOutput);
    } catch (error) {
      this.halt();
      this.fail(new Error(`the firmware crashed: ${messageOf(error)}`));
    }
  }

  private schedule(): void {
    const due = this.powered ? this.processor.due() : undefined;
    if (due === undefined || (this.alarm && this.alarm.time <= due)) return;
    this.alarm?.cancel();
    this.alarm = this.world.clock.at(due, () => {
      this.alarm = undefined;
      this.catchUp();
      this.schedule();
    });
  }

  private readonly onOutput: OnOutput = (ms, kind, source, value, format) => {
    if (kind === BYTE_SENT) this.uarts[source].send(value, format, ms);
    else if (kind === BELL_RUNG) this.standIns.answer(value);
    else {
      this.levels.set(source, !!value);
      // From the clock, because what the pin drives may answer at once.
      if (this.drivers.has(source)) this.world.clock.at(ms, () => this.drivers.get(source)!(!!value));
    }
  };

  private halt(): void {
    if (!this.powered) return;
    this.state = "off";
    this.alarm?.cancel();
    this.alarm = undefined;
    for (const uart of this.uarts) uart.line.clear();
    for (const drive of this.drivers.values()) this.world.clock.after(0, () => drive(true));
    this.levels.clear();
    this.console.end();
  }

  private totals(): number[] {
    const [cpuMs, deepSleepMs, , , , , , overruns, deafBytes] = this.processor.measure();
    return [this.world.clock.now, cpuMs, deepSleepMs, overruns, deafBytes];
  }

  private print(line: string): void {
    this.output += `${line}\n`;
    this.announce("output", `${line}\n`);
  }

  private fail(error: Error): void {
    this.errors.push(error);
    this.announce("uncaught", error);
  }

  private checkOpen(): void {
    if (this.state === "closed") throw new Error("the simulation has been closed");
  }
}
