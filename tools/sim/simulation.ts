import { setImmediate as nextTick, setTimeout as sleep } from "node:timers/promises";
import { Advertiser, type AdvertiserOptions } from "./air/advertiser.js";
import { Air } from "./air/air.js";
import { GattDevice, type GattDeviceOptions } from "./air/gatt-device.js";
import { Peer, type PeerOptions } from "./air/peer.js";
import { Board } from "./board/board.js";
import type { BoardOptions } from "./board/hardware.js";
import { Chip } from "./chip/chip.js";
import { readImage } from "./chip/image.js";
import { toHost } from "./interpreter/to-host.js";
import { checkKeys, checkRange } from "./core/checks.js";
import { Clock } from "./core/clock.js";
import type { Format } from "./core/line.js";
import { Random } from "./core/random.js";
import { RealClock } from "./core/real-clock.js";
import type { World } from "./core/world.js";
import { Module } from "./module/module.js";
import type { ModuleOptions } from "./module/options.js";
import { estimatePower, type PowerEstimate, type PowerOptions } from "./power.js";
import { openPty, type Pty } from "./pty.js";
import { Terminal } from "./terminal.js";

export interface SimulationOptions {
  /** The same seed gives the same run on the virtual clock. The default is 1. */
  seed?: number;
  /** Follow the computer's clock, as a pty or a person needs. */
  realTime?: boolean;
}

const LIMIT_MS = 60_000;

/** Modules, boards and peers that share one clock and one air. */
export class Simulation {
  readonly boards: Board[] = [];
  readonly chips: Chip[] = [];
  readonly modules: Module[] = [];
  private readonly clock: Clock;
  private readonly random: Random;
  private readonly air = new Air();
  private readonly ptys: Pty[] = [];

  constructor(options: SimulationOptions = {}) {
    checkKeys("simulation option", options, ["seed", "realTime"]);
    if (!Number.isInteger(options.seed ?? 1)) throw new Error(`seed must be a whole number; got ${options.seed}`);
    this.random = new Random(options.seed ?? 1);
    this.clock = options.realTime ? new RealClock() : new Clock();
  }

  /** Milliseconds since the simulation began. */
  get now(): number {
    return this.clock.now;
  }

  get realTime(): boolean {
    return this.clock instanceof RealClock;
  }

  addModule(options: ModuleOptions = {}): Module {
    const module = new Module(this.world(), this.air, options);
    this.modules.push(module);
    return module;
  }

  addBoard(options: BoardOptions = {}): Board {
    const board = new Board(this.world(), options);
    this.boards.push(board);
    return board;
  }

  /** An emulated Pico or Original. `firmware` is the file of Espruino's image for it. */
  addChip(options: { firmware: string }): Chip {
    checkKeys("chip option", options, ["firmware"]);
    if (typeof options.firmware !== "string") throw new Error("firmware must be the name of a .bin file");
    const chip = new Chip(this.world(), readImage(options.firmware));
    this.chips.push(chip);
    return chip;
  }

  addPeer(options: PeerOptions = {}): Peer {
    return new Peer(this.clock, this.air, options);
  }

  addAdvertiser(options: AdvertiserOptions = {}): Advertiser {
    const advertiser = new Advertiser(this.clock, this.air, options);
    this.air.add(advertiser);
    return advertiser;
  }

  addGattDevice(options: GattDeviceOptions): GattDevice {
    const device = new GattDevice(this.clock, this.air, options);
    this.air.add(device);
    return device;
  }

  /** Wires a module's UART to the test itself. What `format` leaves out always matches the module. */
  addTerminal(module: Module, format: Partial<Format> = {}): Terminal {
    checkKeys("terminal option", format, ["baud", "parity", "stopBits"]);
    checkRange("baud", format.baud ?? 1, 1);
    const terminal = new Terminal(this.world(), module.uart);
    Object.assign(terminal.format, format);
    module.uart.attach(terminal);
    return terminal;
  }

  /** Calls `action` after so much simulated time, unless the result's `cancel` is called first. */
  after(ms: number, action: () => void): { cancel(): void } {
    checkRange("the delay", ms, 0);
    return this.clock.after(ms, action);
  }

  /** Lets so much virtual time pass. */
  run(ms: number): void {
    const end = this.deadline(ms);
    while (this.clock.step(end));
  }

  /** Runs until `predicate`, which is asked after every event, holds; throws if `limitMs` passes first. */
  until<Value>(predicate: () => Value, limitMs = LIMIT_MS): Value {
    const end = this.deadline(limitMs);
    for (let more = true; ; more = this.clock.step(end)) {
      const value = predicate();
      if (value) return value;
      if (!more) throw this.timeOut(String(predicate), limitMs);
    }
  }

  /** Runs until a board's promise settles. Gives its value, or throws its rejection. */
  settle<Value>(promise: PromiseLike<Value>, limitMs = LIMIT_MS): Value {
    if (promise instanceof Promise || typeof promise?.then !== "function") {
      throw new Error("settle takes a promise that was made on a virtual board");
    }
    const end = this.deadline(limitMs);
    let outcome: { value: unknown; rejected: boolean } | undefined;
    promise.then(
      (value) => void (outcome = { value, rejected: false }),
      (value) => void (outcome = { value, rejected: true }),
    );
    while (!outcome) if (!this.clock.step(end)) throw this.timeOut("the promise to settle", limitMs);
    if (outcome.rejected) throw toHost(outcome.value);
    return toHost(outcome.value) as Value;
  }

  /** Lets time pass until one of the computer's own promises settles, such as one of the client. */
  async resolve<Value>(promise: Promise<Value>, limitMs = LIMIT_MS): Promise<Value> {
    if (this.realTime) return promise;
    const end = this.deadline(limitMs);
    let isSettled = false;
    const onSettled = () => (isSettled = true);
    promise.then(onSettled, onSettled);
    for (let more = true; ; more = this.clock.step(end)) {
      await nextTick();
      if (isSettled) return promise;
      if (!more) throw this.timeOut("the promise to settle", limitMs);
    }
  }

  /** `until` for either clock. */
  async waitFor<Value>(predicate: () => Value, limitMs = LIMIT_MS): Promise<Value> {
    if (!this.realTime) return this.until(predicate, limitMs);
    checkRange("the time", limitMs, 0);
    for (const end = this.now + limitMs; ; await sleep(5)) {
      const value = predicate();
      if (value) return value;
      if (this.now > end) throw this.timeOut(String(predicate), limitMs);
    }
  }

  /** Puts a module's UART behind a device file that another program can open as a serial port. */
  async servePty(module: Module): Promise<Pty> {
    if (!this.realTime) throw new Error("a pty needs a real clock: new Simulation({ realTime: true })");
    const pty = openPty(module, this.addTerminal(module), this.clock);
    this.ptys.push(pty);
    return pty;
  }

  /** Estimates what a board and its module have drawn since they were added, or since `resetPower`. */
  power(board: Board = this.boards[0], options: PowerOptions = {}): PowerEstimate {
    if (!(board instanceof Board)) throw new Error("power takes a board from addBoard");
    return estimatePower(board, board.module, options);
  }

  resetPower(): void {
    for (const device of [...this.boards, ...this.modules]) device.meter.reset();
    for (const board of this.boards) board.loop.callbacks = 0;
  }

  /** Stops a real clock and closes every pty, so that the process can end, and frees every chip. */
  close(): void {
    if (this.clock instanceof RealClock) this.clock.close();
    for (const pty of this.ptys.splice(0)) pty.close();
    for (const chip of this.chips) chip.close();
  }

  private world(): World {
    return { clock: this.clock, random: this.random.fork(), realTime: this.realTime };
  }

  private deadline(ms: number): number {
    if (this.realTime) throw new Error("a real clock cannot be run forward; use await waitFor(…)");
    checkRange("the time", ms, 0);
    return this.now + ms;
  }

  private timeOut(what: string, limitMs: number): Error {
    const [error] = [...this.boards, ...this.chips].flatMap((board) => board.errors);
    return new Error(`waited ${limitMs} ms for ${what}${error ? `; a board has thrown ${error}` : ""}`);
  }
}
