import { BOOT_FILE } from "../../program-files.js";
import { remember } from "../core/checks.js";
import type { World } from "../core/world.js";
import { FlashChip } from "../flash/index.js";
import type { BoardOptions } from "./hardware.js";
import { Console } from "./console.js";
import { EventLoop, Halt } from "../interpreter/event-loop.js";
import { Gpio } from "./gpio.js";
import { dispatch, listenersOf } from "../interpreter/emitter.js";
import { Realm } from "../interpreter/realm.js";
import { OwnRadios } from "./own-radios.js";
import { Pipes } from "./pipes.js";
import { Poller } from "./poller.js";
import { Port } from "./port.js";
import { type ResetCause, ResetRegister } from "./resets.js";
import { Sleep } from "./sleep.js";
import { BoardState } from "./state.js";
import { Timers } from "./timers.js";

/** A board's parts, joined, and its way from power-on to power-off. */
export class Machine extends BoardState {
  readonly flashChip: FlashChip;
  readonly loop: EventLoop;
  readonly realm: Realm;
  readonly timerTable: Timers;
  readonly gpio: Gpio;
  readonly pipes: Pipes;
  readonly sleep: Sleep;
  readonly resets = new ResetRegister(this.profile);
  readonly console: Console;
  /** On an ESP32. */
  readonly ownRadios?: OwnRadios;
  readonly ports = new Map<string, Port>();
  readonly moduleSources = new Map<string, string>();
  readonly moduleStandIns = new Map<string, unknown>();
  readonly loadedModules = new Map<string, { exports: unknown }>();
  protected readonly standIns: Record<string, unknown> = {};
  private readonly poller: Poller;
  private handlingError = false;
  private restoreStack?: () => void;

  constructor(world: World, options: BoardOptions) {
    super(world, options);
    this.flashChip = new FlashChip(this.profile, () => this.failPower());
    this.loop = new EventLoop(world.clock, {
      wake: () => this.enter("awake"),
      rest: () => this.sleep.rest(),
      enter: () => this.realm.stack.unwind(),
      uncaught: (error) => this.uncaught(error),
    });
    this.realm = new Realm(this.loop, {
      stackBytes: this.profile.stackBytes,
      onOverflow: () => this.noteFault("the app ran out of stack"),
      cutOffMatch: options.cutOffMatch ?? true,
      now: () => this.time * 1000,
      random: () => world.random.next(),
    });
    this.timerTable = new Timers(this.loop, {
      clockSpeed: this.clockSpeed,
      oversleepMs: () => this.sleep.oversleepMs(),
    });
    this.gpio = new Gpio(this, this.loop, this.realm);
    this.pipes = new Pipes(this.loop, this.realm);
    this.console = new Console(this, this.ports, this.realm, (error) => this.uncaught(error));
    this.sleep = new Sleep(this, this.loop, {
      halt: () => this.stopChip(),
      boot: (wakeCause) => this.boot(wakeCause ? "wake" : "software", wakeCause),
      needsClocks: () => this.needsClocks(),
    });
    this.poller = new Poller(this, this.loop);
    this.addPorts();
    if (this.isEsp32) this.ownRadios = new OwnRadios(this, this.loop, this.realm, this.console, this.ports);
  }

  powerOff(): void {
    this.stopChip();
    this.enter("off");
  }

  powerOn(): void {
    if (this.powered) return;
    this.time = 0;
    this.boot("power");
  }

  uncaught(thrown: unknown): void {
    // A listener may have thrown the error again.
    this.restoreStack?.();
    const process = this.realm.global.process;
    const handlers = listenersOf(process, "uncaughtException");
    if (handlers?.length && !this.handlingError) {
      this.handlingError = true;
      this.restoreStack = this.realm.showAsOnBoard(thrown);
      this.loop.call(() => dispatch(this.loop, process, handlers, [thrown]));
      this.handlingError = false;
      this.restoreStack = undefined;
      return;
    }
    const error = this.realm.explain(thrown);
    remember(this.errors, error);
    this.console.print(`Uncaught ${error}`);
    this.announce("uncaught", error);
  }

  /** Empties RAM, and leaves the interpreter at its prompt. */
  startEmpty(): void {
    this.halt();
    this.realm.reset();
    Object.assign(this.realm.global, this.standIns);
    this.loadedModules.clear();
    this.loop.running = true;
    this.enter("awake");
    this.ports.get("Serial1")!.bootPin?.setMode("af_output", false);
    this.console.reset();
  }

  /** A hardware reset. */
  boot(cause: ResetCause, wakeCause = 0): void {
    this.resets.record(cause);
    this.sliceMs = Infinity;
    this.sleep.cause = wakeCause;
    this.ownRadios?.powerDown();
    this.runSaved(true);
  }

  /** As `reset()` and `load()` do: the script is told, and the chip is not reset, so its wake cause stays. */
  endScript(): void {
    const { E } = this.realm.global;
    this.loop.call(() => dispatch(this.loop, E, listenersOf(E, "kill") ?? [], []));
  }

  /** Empties RAM and runs the saved script, if there is one. */
  runSaved(afterHardwareReset = false): void {
    this.restarts++;
    this.startEmpty();
    this.flashChip.powerOn();
    this.announce("boot");
    const script = this.flashChip.modules().Storage.read(BOOT_FILE);
    if (script !== undefined) this.loop.post(() => this.realm.run(script, "script"));
    this.ownRadios?.start(afterHardwareReset);
    if (script === undefined) return;
    this.loop.post(() => {
      this.gpio.restoreWatches();
      const { E, onInit } = this.realm.global;
      dispatch(this.loop, E, listenersOf(E, "init") ?? [], []);
      if (typeof onInit === "function") onInit();
    });
  }

  halt(): void {
    this.loop.stop();
    this.timerTable.clear();
    this.pipes.clear();
    this.sleep.reset();
    this.gpio.reset();
    this.poller.reset();
    for (const port of this.ports.values()) port.shutDown();
  }

  rebootFromScript(): never {
    this.stopChip();
    this.sleep.wake();
    throw new Halt("the board is restarting");
  }

  private stopChip(): void {
    this.halt();
    this.ownRadios?.powerDown();
  }

  /** Whether anything is under way that deep sleep would stop. */
  private needsClocks(): boolean {
    if (this.timerTable.nextDue - this.world.clock.now <= this.chip.shortestSleepMs) return true;
    for (const port of this.ports.values()) if (port.line.backlog) return true;
    return this.pipes.busy || this.gpio.pulsing;
  }

  private failPower(): never {
    this.powerOff();
    // Not at once: a listener that restores the power must not do so under the script that is being unwound.
    this.world.clock.after(0, () => this.announce("powerCut"));
    throw new Halt("the power has failed");
  }

  private addPorts(): void {
    const uarts = Array.from({ length: this.chip.uarts }, (_, index) => `Serial${index + 1}`);
    const usb = this.profile.console === "USB" ? ["USB"] : [];
    const wireless = this.isEsp32 ? ["Bluetooth", "Telnet"] : [];
    for (const name of [...usb, ...uarts, ...wireless, "LoopbackA", "LoopbackB"])
      this.ports.set(name, new Port(name, this, this.loop, this.poller));
    if (this.chip.sharesInputs) this.ports.get("Serial1")!.bootPin = this.gpio.pins.get(this.chip.consolePins!.rx);
    this.ports.get("LoopbackA")!.far = this.ports.get("LoopbackB");
    this.ports.get("LoopbackB")!.far = this.ports.get("LoopbackA");
  }
}
