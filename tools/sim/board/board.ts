import type { Built } from "../../build/app.js";
import { BOOT_FILE } from "../../program-files.js";
import { checkKeys, remember } from "../core/checks.js";
import type { World } from "../core/world.js";
import { checkBuild, replaceProgram } from "../flash/install.js";
import type { Module } from "../module/module.js";
import { Terminal } from "../terminal.js";
import { Halt } from "../interpreter/event-loop.js";
import { compile } from "../interpreter/compile.js";
import { listenersOf } from "../interpreter/emitter.js";
import { toHost } from "../interpreter/to-host.js";
import type { ScriptGlobal } from "../interpreter/values.js";
import type { BoardOptions } from "./hardware.js";
import { Machine } from "./machine.js";
import type { Pin } from "./pins.js";
import type { Port } from "./port.js";
import type { Traffic } from "./state.js";
import { systemGlobals } from "./system.js";

export type { Traffic };

/** Where a module's wires go. What is left out follows the profile; `true` picks the profile's pin. */
export interface Wiring {
  port?: string;
  tx?: string;
  rx?: string;
  statePin?: boolean | string;
  resetPin?: boolean | string;
}

/** An Espruino board that runs built scripts. It begins powered, with nothing saved. */
export class Board extends Machine {
  /** Each write on a module's UART; only the latest 10,000 or more are kept. */
  traffic: Traffic[] = [];
  /** The first module that was wired. */
  module?: Module;
  private readonly terminals = new Map<string, Terminal>();

  constructor(world: World, options: BoardOptions) {
    super(world, options);
    this.realm.install(systemGlobals(this));
    this.boot("power");
  }

  /** An estimate of the most stack that scripts have needed, in bytes. Assign 0 to start afresh. */
  get deepestStack(): number {
    return this.realm.stack.deepest;
  }

  set deepestStack(bytes: number) {
    this.realm.stack.deepest = bytes;
  }

  /** The script's global object, live. */
  get global(): ScriptGlobal {
    return this.realm.global;
  }

  /** How many time-outs and intervals are set. */
  get timers(): number {
    return this.timerTable.size;
  }

  get watches(): number {
    return this.gpio.watches.size;
  }

  /** `target` is the name of a global, such as a port, or an object of the script's. */
  listenerCount(target: string | object, event: string): number {
    const object = typeof target === "string" ? this.global[target] : target;
    if (!object) throw new Error(`the board has no global "${target}"`);
    return listenersOf(object, event)?.length ?? 0;
  }

  wire(module: Module, wiring: Wiring = {}): void {
    checkKeys("wiring option", wiring, ["port", "tx", "rx", "statePin", "resetPin"]);
    const { profile } = this;
    const port = this.freePort(wiring.port ?? profile.port);
    const usual = port.name === profile.port ? profile : undefined;
    const [tx, rx] = (["tx", "rx"] as const)
      .map((wire) => wiring[wire] ?? usual?.[wire])
      .map((name) => name && this.pin(name).name);
    const [statePin, resetPin] = (["statePin", "resetPin"] as const).map((role) => {
      const name = wiring[role] === true ? profile[role] : wiring[role];
      if (wiring[role] && !name) throw new Error(`the ${profile.name} profile has no ${role}; give a pin's name`);
      return name ? this.pin(name) : undefined;
    });
    module.uart.attach({
      line: port.line,
      takesSingleBytes: port.takesSingleBytes,
      receive: (text, format, cut) => port.receive(text, format, cut),
      observe: (text) => this.note("fromModule", text),
    });
    port.far = {
      tx,
      rx,
      receive: (text, format) => module.uart.receive(text, format),
      observe: (text) => this.note("toModule", text),
    };
    statePin?.wire(module.statePin);
    if (resetPin) resetPin.drives = (level) => module.setResetPin(level);
    this.module ??= module;
  }

  /** A cable from the test to a port that has no module, such as the console's. */
  port(name: string): Terminal {
    if (!this.terminals.has(name)) {
      const port = this.freePort(name);
      this.terminals.set(name, (port.far = new Terminal(this.world, port)));
    }
    return this.terminals.get(name)!;
  }

  /** A pin, to read its `level` or `hold` it at one. */
  pin(name: string): Pin {
    const pin = this.gpio.pins.get(name);
    if (!pin) throw new Error(`${this.profile.name} has no pin "${name}"`);
    return pin;
  }

  /** Makes `require(name)` work, also after a restart. It takes no room in Storage. */
  addModuleSource(name: string, source: string): void {
    compile(source, name, "module");
    this.moduleSources.set(name, source);
  }

  /** Gives the script globals of the test's making, such as an `I2C1` with a sensor on it, also after a restart. */
  provide(globals: Record<string, unknown>): void {
    Object.assign(this.global, Object.assign(this.standIns, globals));
  }

  /** Has `require` give these objects, by name, in place of any module that the script brings, also after a restart. */
  provideModules(modules: Record<string, unknown>): void {
    for (const [name, exports] of Object.entries(modules)) this.moduleStandIns.set(name, exports);
  }

  /** Runs a script now, in RAM. What it throws goes to `errors`; code that Espruino would not run is refused here. */
  run(script: string): void {
    compile(script, "script", "script");
    this.checkRunning();
    this.loop.stir();
    this.loop.call(() => this.realm.run(script, "script"));
  }

  /** Puts a result of `build()` on the board as `hm10 flash` does, and starts it. */
  install(built: Built): void {
    checkBuild(built, this.profile);
    this.startWith(built.saved, () => replaceProgram(this.flashChip, built));
  }

  /** Saves a script to run at every start, and starts. */
  flash(script: string): void {
    const { Storage } = this.flashChip.modules();
    this.startWith(script, () => {
      // Without this the new script would land behind the old one.
      Storage.erase(BOOT_FILE);
      Storage.compact();
      Storage.write(BOOT_FILE, script);
    });
  }

  /** Gives the value of some code, or throws what it throws. Plain data comes back as a copy, fit for `deepEqual`. */
  evaluate(code: string): unknown {
    this.checkRunning();
    this.loop.stir();
    this.realm.stack.unwind();
    try {
      return toHost(this.realm.run(code, "evaluate"));
    } catch (error) {
      if (error instanceof Halt) return undefined;
      throw this.realm.explain(error);
    }
  }

  /** As the reset button does. */
  restart(): void {
    if (!this.powered) throw new Error("the board is off; call powerOn()");
    this.boot("pin");
  }

  unplugUsb(): void {
    this.setUsb(false);
  }

  plugUsb(): void {
    this.setUsb(true);
  }

  private startWith(script: string, save: () => void): void {
    compile(script, "script", "script");
    const wasRunning = this.loop.running;
    this.endScript();
    save();
    if (wasRunning) this.runSaved();
    else if (this.powered) this.boot("pin");
    else this.powerOn();
  }

  private setUsb(plugged: boolean): void {
    this.usb = plugged;
    if (this.loop.running && this.ports.has("USB")) this.console.followUsb();
    this.loop.stir();
  }

  private freePort(name: string): Port {
    const port = this.ports.get(name);
    if (!port)
      throw new Error(`${this.profile.name} has no port "${name}"; it has ${[...this.ports.keys()].join(", ")}`);
    if (port.far) throw new Error(`${name} is already wired to something`);
    return port;
  }

  private checkRunning(): void {
    if (!this.loop.running) throw new Error(`the board is ${this.powered ? "in deep sleep or starting" : "off"}`);
  }

  private note(direction: Traffic["direction"], text: string): void {
    const entry = { time: this.world.clock.now, direction, text };
    if (this.options.traffic !== false) remember(this.traffic, entry);
    this.announce("traffic", entry);
  }
}
