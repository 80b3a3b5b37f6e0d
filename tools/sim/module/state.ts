import type { Air } from "../air/air.js";
import type { LinkEnd } from "../air/link.js";
import { remember } from "../core/checks.js";
import { Events } from "../core/events.js";
import { Meter } from "../core/meter.js";
import { Signal } from "../core/signal.js";
import type { World } from "../core/world.js";
import type { Model } from "./models.js";
import { checkFaults, chooseModel, type Faults, type ModuleOptions, storedSettings } from "./options.js";
import { type Setting, settingsOf } from "./settings.js";

export const BLANK_SERVICE_DATA = "00B000000000";

export interface ModuleEvents {
  connect: [];
  disconnect: [];
  command: [burst: string];
  /** It has finished starting. */
  ready: [];
}

/** What a module's parts share: its settings, its faults, its counts and the state it is in. It knows none of them. */
export class ModuleState extends Events<ModuleEvents> {
  readonly model: Model;
  /** Stored values by AT name, each as the text that sets it. */
  readonly settings: Record<string, string>;
  /** The bursts that it took as commands, known or not; only the latest 10,000 or more are kept. */
  commands: string[] = [];
  /** Payload dropped for want of room, by a fault, or into a dead link. */
  lostBytes = 0;
  /** Percent. */
  battery = 100;
  /** Degrees Celsius. */
  temperature = 23.5;
  /** Percent. */
  humidity = 45;
  /** The UUID, the flag, the temperature, the humidity and the battery, as advertised. A restart clears them. */
  serviceData = Buffer.from(BLANK_SERVICE_DATA, "hex");
  rssi: number;
  latencyMs: number;
  gapMs: number;
  readonly bufferBytes: number;

  readonly table: Map<string, Setting>;
  /** The settings as they were at the last start. Some take effect only from here. */
  active: Record<string, string> = {};
  flashWrites = 0;
  /** Starts since the first, whatever their cause. */
  restarts = 0;
  powered = true;
  running = false;
  locked = false;
  asleep = false;
  /** PIO1. */
  readonly statePin: Signal;
  readonly meter: Meter;
  link?: LinkEnd;
  protected deafUntil = 0;
  private currentFaults: Faults;

  constructor(
    readonly world: World,
    readonly air: Air,
    options: ModuleOptions,
  ) {
    super();
    this.model = chooseModel(options);
    this.table = settingsOf(this.model);
    this.settings = storedSettings(this.model, this.table, options);
    this.currentFaults = checkFaults(options.faults ?? {});
    this.rssi = options.rssi ?? -60;
    this.latencyMs = options.latencyMs ?? 15;
    // On a real clock the other end is a process that the system may stall, and whose bytes then come in a lump.
    this.gapMs = options.gapMs ?? (world.realTime ? 25 : 10);
    this.bufferBytes = options.bufferBytes ?? (world.realTime ? 512 : 128);
    this.statePin = new Signal(world.clock);
    this.meter = new Meter(world.clock);
  }

  get faults(): Faults {
    return this.currentFaults;
  }

  set faults(faults: Faults) {
    this.currentFaults = checkFaults(faults);
  }

  get connected(): boolean {
    return !!this.link;
  }

  get isCentral(): boolean {
    return (this.active.ROLE ?? "0") !== "0";
  }

  get listening(): boolean {
    return this.running && !this.locked && this.world.clock.now >= this.deafUntil;
  }

  store(name: string, value: string): void {
    this.settings[name] = value;
    this.flashWrites++;
  }

  ignoreUartFor(ms: number): void {
    this.deafUntil = this.world.clock.now + ms;
  }

  setAsleep(asleep: boolean): void {
    this.asleep = asleep;
    this.meter.enter(!this.powered ? "off" : asleep ? "asleep" : "awake");
    const blinkMs = this.model.family !== "bolutek" ? 500 : this.isCentral ? 300 : 800;
    if (!this.running || asleep || this.connected || this.active.PIO1 === "1") this.statePin.set(this.connected);
    else this.statePin.blink(blinkMs);
  }

  /** Records a command, and gives false if a fault has it ignored. */
  accepts(command: string): boolean {
    const { faults } = this;
    remember(this.commands, command);
    this.announce("command", command);
    if (!faults.ignoreNext) return !this.world.random.chance(faults.ignore);
    faults.ignoreNext--;
    return false;
  }
}
