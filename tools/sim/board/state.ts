import type { BoardProfile } from "../../../boards/index.js";
import type { Clock } from "../core/clock.js";
import { Events } from "../core/events.js";
import { Meter, type PowerState } from "../core/meter.js";
import type { World } from "../core/world.js";
import { type BoardOptions, type Chip, chooseBoard } from "./hardware.js";

export interface Traffic {
  time: number;
  direction: "toModule" | "fromModule";
  text: string;
}

export interface BoardEvents {
  /** One printed line, with its newline. */
  output: [text: string];
  uncaught: [error: Error];
  traffic: [entry: Traffic];
  boot: [];
  /** `flashChip.cutPowerAfter` has run out. The board stays off until `powerOn`. */
  powerCut: [];
}

/** Also counts the time for which an ESP32's own radios are on. */
class BoardMeter extends Meter {
  readonly radios: Record<"wifi" | "bluetooth", Meter>;

  constructor(clock: Clock) {
    super(clock);
    this.radios = { wifi: new Meter(clock), bluetooth: new Meter(clock) };
    for (const meter of Object.values(this.radios)) meter.enter("off");
  }

  override reset(): void {
    super.reset();
    for (const meter of Object.values(this.radios)) meter.reset();
  }
}

/** What a board's parts share: what it is, its clock, and whether it has power. It knows none of them. */
export class BoardState extends Events<BoardEvents> {
  /** Everything printed, on whichever port the console is. Assign "" to start afresh. */
  output = "";
  /** Uncaught exceptions and unhandled rejections. */
  errors: Error[] = [];
  /** What has gone wrong whether or not an error was left uncaught, each once: a stack overflow, or a lost watch. */
  faults: string[] = [];
  /** The chip's, in degrees Celsius. */
  temperature = 21.5;
  /** Bytes that arrived while it was off or in deep sleep. */
  deafBytes = 0;
  /** Starts since the first, whatever their cause. */
  restarts = -1;
  /** Half the time of the automatic watchdog, while that is on. */
  sliceMs = Infinity;
  usb: boolean;

  readonly chip: Chip;
  readonly meter: BoardMeter;
  readonly profile: BoardProfile;
  /** Where in the polling period this board's polls fall, from 0 to 1. */
  readonly pollPhase: number;
  /** What `getSerial` gives. */
  readonly serialNumber: string;
  private state: PowerState = "awake";
  private clockZero: number;

  constructor(
    readonly world: World,
    readonly options: BoardOptions,
  ) {
    super();
    ({ profile: this.profile, chip: this.chip } = chooseBoard(options));
    this.usb = options.usb ?? true;
    this.clockZero = world.clock.now;
    this.pollPhase = world.random.next();
    this.serialNumber = (this.pollPhase * 2 ** 32).toString(16).padStart(8, "0");
    this.meter = new BoardMeter(world.clock);
  }

  /** What `getTime` gives, in seconds. It runs on through restarts and deep sleep, and from 0 after a power cut. */
  get time(): number {
    return ((this.world.clock.now - this.clockZero) * this.clockSpeed) / 1000;
  }

  set time(seconds: number) {
    this.clockZero = this.world.clock.now - (seconds * 1000) / this.clockSpeed;
  }

  /** The seconds that the board counts in a true one. */
  get clockSpeed(): number {
    return 1 + (this.options.clockError ?? 0);
  }

  get version(): string {
    return this.options.version ?? (this.options.cutOffMatch === false ? "2v25" : "2v29");
  }

  get isEsp32(): boolean {
    return this.profile.firmware.startsWith("ESP32");
  }

  get powered(): boolean {
    return this.state !== "off";
  }

  /** In deep sleep. */
  get asleep(): boolean {
    return this.state === "asleep";
  }

  enter(state: PowerState): void {
    if (state !== this.state) this.meter.enter((this.state = state));
  }

  noteFault(fault: string): void {
    if (!this.faults.includes(fault)) this.faults.push(fault);
  }

  record(text: string): void {
    this.output += text;
    this.announce("output", text);
  }
}
