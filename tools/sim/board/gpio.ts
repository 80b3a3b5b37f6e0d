import type { Alarm } from "../core/clock.js";
import type { EventLoop } from "../interpreter/event-loop.js";
import type { Realm } from "../interpreter/realm.js";
import { Pin } from "./pins.js";
import type { BoardState } from "./state.js";

const MODES = "analog input input_pullup input_pulldown output opendrain opendrain_pullup af_output af_opendrain auto";

interface WatchOptions {
  repeat?: boolean;
  edge?: string | number;
  debounce?: number;
}

/** The pins as a script sees them. */
export class Gpio {
  readonly pins: Map<string, Pin>;
  /** Each watch's id, with the function that ends it. */
  readonly watches = new Map<number, () => void>();
  private readonly byObject = new Map<unknown, Pin>();
  private readonly objects = new Map<Pin, object>();
  private readonly watched = new Map<number, Pin>();
  private lastId = 0;

  constructor(
    private readonly board: BoardState,
    private readonly loop: EventLoop,
    private readonly realm: Realm,
  ) {
    this.pins = new Map(board.chip.pins.map((name) => [name, new Pin(name, board.world.clock)]));
    for (const [device, name] of Object.entries(board.chip.devices)) this.pins.set(device, this.pins.get(name)!);
  }

  /** Pulses and PWM need the clocks that deep sleep stops. */
  get pulsing(): boolean {
    const now = this.board.world.clock.now;
    for (const pin of this.pins.values()) if (pin.pulsesEnd > now || pin.duty !== undefined) return true;
    return false;
  }

  /** A script may give a pin as itself, its name or its number. */
  find(given: unknown): Pin {
    const name = typeof given === "number" ? this.board.chip.pins[given] : given;
    const pin = this.byObject.get(given) ?? this.pins.get(name as string);
    if (!pin) throw this.realm.error("Invalid pin");
    return pin;
  }

  reset(): void {
    for (const end of [...this.watches.values()]) end();
    for (const pin of this.pins.values()) pin.release();
  }

  /** After the boot script, the firmware sets up each watch once more. */
  restoreWatches(): void {
    for (const pin of this.watched.values()) this.armWatch(pin);
  }

  globals(): object {
    const { realm } = this;
    const functions = {
      pinMode: (pin: unknown, mode?: string, automatic?: boolean): void => {
        if (mode !== undefined && !MODES.split(" ").includes(mode)) throw realm.error(`Unknown pin mode "${mode}"`);
        const chosen = mode !== undefined && mode !== "auto";
        this.find(pin).setMode(chosen ? mode : "input", chosen && !automatic);
      },
      getPinMode: (pin: unknown): string => this.find(pin).mode,
      digitalRead: (pins: unknown): number =>
        [pins].flat().reduce<number>((bits, pin) => (bits << 1) | Number(this.find(pin).read()), 0),
      digitalWrite: (pins: unknown, value: unknown): void => {
        if (!Array.isArray(pins)) return this.find(pins).write(!!value);
        pins.forEach((pin, index) => this.find(pin).write(!!((Number(value) >> (pins.length - 1 - index)) & 1)));
      },
      digitalPulse: (pin: unknown, level: unknown, ms: number | number[]): void =>
        this.pulse(this.find(pin), !!level, [ms].flat()),
      analogRead: (pin: unknown): number => this.find(pin).analog ?? Number(this.find(pin).level),
      analogWrite: (pin: unknown, duty: number): void => this.find(pin).modulate(duty),
      setWatch: (callback: unknown, pin: unknown, options?: WatchOptions | boolean): number | undefined =>
        this.watch(callback, this.find(pin), typeof options === "object" ? options : { repeat: !!options }),
      clearWatch: (...ids: number[]): void => {
        for (const id of ids.length ? ids.slice(0, 1) : [...this.watches.keys()]) {
          if (id === undefined) throw realm.error("clearWatch(undefined) not allowed. Use clearWatch() instead");
          if (!this.watches.has(id)) throw realm.error(`Unknown Watch ${id}`);
          this.watches.get(id)!();
        }
      },
    };
    const find = (pin: unknown): Pin => this.find(pin);
    const method = (run: (pin: unknown, ...values: never[]) => unknown) =>
      function (this: unknown, ...values: never[]) {
        return run(this, ...values);
      };
    const prototype = realm.object({
      read: method((pin) => find(pin).read()),
      set: method((pin) => find(pin).write(true)),
      reset: method((pin) => find(pin).write(false)),
      toggle: method((pin) => find(pin).toggle()),
      write: method(functions.digitalWrite),
      mode: method(functions.pinMode),
      getMode: method(functions.getPinMode),
      pulse: method(functions.digitalPulse),
      toString: method((pin) => find(pin).name),
      [Symbol.toPrimitive]: method((pin, hint: string) =>
        hint === "number" ? this.board.chip.pins.indexOf(find(pin).name) : find(pin).name,
      ),
    });
    for (const pin of new Set(this.pins.values())) {
      this.objects.set(pin, Object.create(prototype));
      this.byObject.set(this.objects.get(pin), pin);
    }
    const { objects } = this;
    const PinClass = function (pin: unknown) {
      return objects.get(find(pin));
    };
    PinClass.prototype = prototype;
    const named = Object.fromEntries([...this.pins].map(([name, pin]) => [name, objects.get(pin)]));
    return { ...functions, ...named, Pin: PinClass, HIGH: 1, LOW: 0 };
  }

  private pulse(pin: Pin, level: boolean, times: number[]): void {
    const { loop, realm } = this;
    if (times.some((ms) => !(ms >= 0))) throw realm.error("Pulse Time is less than 0 or not a number");
    const now = loop.clock.now;
    if (times.length === 1 && !times[0]) return loop.block(pin.pulsesEnd - now);
    const writeAt = (time: number, value: boolean): void =>
      loop.schedule.at(time, () => {
        pin.write(value);
        loop.stir();
      });
    if (pin.pulsesEnd > now) writeAt(pin.pulsesEnd, level);
    else pin.write(level);
    pin.pulsesEnd = Math.max(pin.pulsesEnd, now);
    times.forEach((ms, index) => writeAt((pin.pulsesEnd += ms), index % 2 ? level : !level));
    loop.stir();
  }

  private armWatch(pin: Pin): void {
    if (this.board.isEsp32) pin.setMode("input_pullup", pin.forced);
  }

  /** The pin that has the interrupt line which this one would need. */
  private rivalOf(pin: Pin): Pin | undefined {
    if (!this.board.chip.sharesWatches) return undefined;
    return [...this.watched.values()].find((other) => other !== pin && other.name.slice(1) === pin.name.slice(1));
  }

  private watch(callback: unknown, pin: Pin, { repeat, edge = "both", debounce }: WatchOptions): number | undefined {
    const { loop, realm } = this;
    const action = realm.toCallback(callback);
    const wanted = { rising: 1, falling: -1, both: 0, 1: 1, "-1": -1, 0: 0 }[edge];
    if (wanted === undefined) throw realm.error("'edge' in setWatch should be 1, -1, 0, 'rising', 'falling' or 'both'");
    const rival = this.rivalOf(pin);
    if (rival) {
      this.board.noteFault(
        `${pin.name} cannot be watched, because ${rival.name} is: on the ${this.board.profile.title}, pins with one number share a watch; move one of them`,
      );
    }
    if (rival || this.board.chip.unwatchablePins.includes(pin.name))
      return void this.board.record("WARNING: Unable to set watch\n");
    const id = ++this.lastId;
    if (![...this.watched.values()].includes(pin)) this.armWatch(pin);
    this.watched.set(id, pin);
    let settled = pin.signal.level;
    let lastTime: number | undefined;
    let bouncing: Alarm | undefined;
    const changed = (state: boolean, time: number): void => {
      if (state === settled) return;
      settled = state;
      const event = realm.object({ state, time, lastTime, pin: this.objects.get(pin) });
      lastTime = time;
      if (wanted === (state ? -1 : 1)) return;
      // Queued, because the script itself may be what moved the pin.
      loop.queue(() => {
        if (!this.watches.has(id)) return;
        if (!repeat) this.watches.get(id)!();
        action(event);
      });
    };
    const unwatch = pin.signal.watch((state) => {
      const time = this.board.time;
      bouncing?.cancel();
      if (debounce) bouncing = loop.clock.after(debounce, () => changed(state, time));
      else changed(state, time);
    });
    this.watches.set(id, () => {
      unwatch();
      bouncing?.cancel();
      this.watches.delete(id);
      this.watched.delete(id);
    });
    return id;
  }
}
