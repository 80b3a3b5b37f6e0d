import { pinsOf } from "../../../boards/index.js";
import type { Built } from "../../build/app.js";
import { BOOT_FILE } from "../../program-files.js";
import type { Traffic, Wiring } from "../board/board.js";
import { checkKeys, remember, toBytes } from "../core/checks.js";
import { checkBuild, replaceProgram } from "../flash/install.js";
import type { Module } from "../module/module.js";
import { Terminal } from "../terminal.js";
import { toError } from "./console-reader.js";
import { editFlash, readStorage, writeStorage } from "./image.js";
import { RunningChip } from "./running.js";
import type { SerialWires } from "./serial.js";
import type { StandInBridge } from "./stand-in-bridge.js";

const ERROR_FILE = "ERROR";
/** Runs before the script and takes no memory. It has the firmware keep its first uncaught error in a file. */
const SAVE_ERRORS = { ".boot3": "E.setFlags({onErrorSave:1})" };

/** A Pico or an Original that runs Espruino's own firmware, with USB unplugged. It begins switched off. */
export class Chip extends RunningChip {
  /** Each byte to a module and each message from it; only the latest 10,000 or more are kept. */
  traffic: Traffic[] = [];
  /** The first module that was wired. */
  module?: Module;
  private readonly terminals = new Map<string, Terminal>();

  /** The first uncaught error since `install` or `flash`, wherever the console was. Older firmware does not keep it. */
  get savedError(): Error | undefined {
    const text = readStorage(this.flashMemory, this.image, ERROR_FILE);
    return text === undefined ? undefined : toError(text);
  }

  /** The module's serial wires go to the UART itself, whichever pins the script gives that. */
  wire(module: Module, wiring: Wiring = {}): void {
    checkKeys("wiring option", wiring, ["port", "tx", "rx", "statePin", "resetPin"]);
    const uart = this.freeUart(wiring.port ?? this.profile.port);
    const [statePin, resetPin] = (["statePin", "resetPin"] as const).map((role) => {
      const name = wiring[role] === true ? this.profile[role] : wiring[role];
      return name ? this.pinNumber(name) : undefined;
    });
    module.uart.attach({
      line: uart.line,
      takesSingleBytes: true,
      receive: (text, format) => uart.receive(text, format),
      observe: (text) => this.note("fromModule", text),
    });
    uart.far = module.uart;
    uart.onSent = (text) => this.note("toModule", text);
    if (statePin !== undefined) {
      this.holdPin(statePin, module.statePin.level);
      module.statePin.watch((level) => this.holdPin(statePin, level));
    }
    if (resetPin !== undefined) this.drivers.set(resetPin, (level) => module.setResetPin(level));
    this.module ??= module;
  }

  /** A cable from the test to a UART that has no module, such as Serial1 with the console. */
  port(name: string): Terminal {
    if (!this.terminals.has(name)) {
      const uart = this.freeUart(name);
      const terminal = new Terminal(this.world, uart);
      terminal.line.limit = () => 1;
      this.terminals.set(name, (uart.far = terminal));
    }
    return this.terminals.get(name)!;
  }

  /** For a Serial1 that carries data: none of that counts as `output` or as an error. */
  ignoreConsole(): void {
    this.uarts[0].onSent = undefined;
  }

  /** The level that the script gives an output. A pin that nothing drives counts as high. */
  level(pin: string): boolean {
    return this.levels.get(this.pinNumber(pin)) ?? true;
  }

  /** Holds a pin at a level from outside, as a button does. */
  hold(pin: string, level: boolean): void {
    this.holdPin(this.pinNumber(pin), level);
  }

  /** As on a virtual board, but it must come before `install` or `flash`. */
  provide(globals: Record<string, unknown>): void {
    this.standIns.provide(globals, {});
  }

  /** As on a virtual board, but it must come before `install` or `flash`. */
  provideModules(modules: Record<string, unknown>): void {
    this.standIns.provide({}, modules);
  }

  /** The script's timers, for a stand-in to answer later with. */
  get global(): StandInBridge["timers"] {
    return this.standIns.timers;
  }

  /** Puts a result of `build()` on the chip as `hm10 flash` does, and starts it. */
  install(built: Built): void {
    checkBuild(built, this.profile);
    this.powerOff();
    // With updates, a Pico's Storage has no room for the file of an error.
    const isFull = built.updates && this.profile.name === "pico";
    const files = { ...this.ownFiles(), ...(isFull && { ".boot3": "" }), [ERROR_FILE]: "" };
    editFlash(this.flashMemory, this.image, (flash) => replaceProgram(flash, built, files));
    this.powerOn();
  }

  /** Leaves in Storage only a script that runs at every start and the `files`, such as modules, and starts. */
  flash(script: string, files: Record<string, string> = {}): void {
    const all = Object.entries({ ...this.ownFiles(), ...files, [BOOT_FILE]: script }).filter(
      ([, contents]) => contents,
    );
    const bytes = Object.fromEntries(all.map(([name, contents]) => [name, toBytes(contents)]));
    this.powerOff();
    writeStorage(this.flashMemory, this.image, bytes);
    this.powerOn();
  }

  /** Cuts the power for an instant. */
  restart(): void {
    if (!this.powered) throw new Error("the board is off; call powerOn()");
    this.powerOff();
    this.powerOn();
  }

  private ownFiles(): Record<string, string> {
    return { ...SAVE_ERRORS, ...this.standIns.bootFiles() };
  }

  private pinNumber(name: string): number {
    const [, port, pin] = /^([A-H])(\d+)$/.exec(name) ?? [];
    if (!port || !pinsOf(this.profile).includes(name))
      throw new Error(`${this.profile.name} has no pin "${name}"; name one by its port and number, such as A5`);
    return 16 * "ABCDEFGH".indexOf(port) + Number(pin);
  }

  private freeUart(name: string): SerialWires {
    const { uarts } = this.profile;
    if (!uarts.includes(name)) throw new Error(`the emulated chip has no port "${name}"; it has ${uarts.join(", ")}`);
    const uart = this.uarts[Number(name.slice("Serial".length)) - 1];
    if (uart.far) throw new Error(`${name} is already wired to something`);
    return uart;
  }

  private note(direction: Traffic["direction"], text: string): void {
    const entry = { time: this.world.clock.now, direction, text };
    remember(this.traffic, entry);
    this.announce("traffic", entry);
  }
}
