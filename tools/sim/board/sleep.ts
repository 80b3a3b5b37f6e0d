import type { Alarm } from "../core/clock.js";
import { type EventLoop, Halt } from "../interpreter/event-loop.js";
import type { Pin } from "./pins.js";
import type { BoardState } from "./state.js";

/** An STM32 stays awake until its clock crystal has started, and for a while after USB was there. */
const SETTLE_MS = 2000;
/** An assumed time from an ESP32's wake signal to its script. */
const WAKE_BOOT_MS = 300;
const BY_PIN = 2;
const BY_TIMER = 4;

interface Control {
  halt(): void;
  boot(cause: number): void;
  needsClocks(): boolean;
}

/** Deep sleep, of the kind that resumes (STM32) and of the kind that restarts (ESP32). */
export class Sleep {
  /** What `ESP32.getWakeupCause` gives. */
  cause = 0;
  private allowed = false;
  private alarm?: Alarm;
  private unwatch?: () => void;
  private notBefore = 0;
  private asleepSince = 0;

  constructor(
    private readonly board: BoardState,
    private readonly loop: EventLoop,
    private readonly control: Control,
  ) {}

  /** Disarms whatever would have woken the board. */
  reset(): void {
    this.allowed = false;
    this.alarm?.cancel();
    this.unwatch?.();
    this.alarm = this.unwatch = undefined;
    this.notBefore = this.loop.clock.now + SETTLE_MS;
  }

  allow(allowed: boolean): void {
    this.allowed = allowed;
    this.loop.stir();
  }

  /** The script has nothing left to do. */
  rest(): void {
    const { board } = this;
    const { clock } = board.world;
    if (!this.allowed || board.usb) return;
    if (clock.now < this.notBefore) {
      this.alarm ??= clock.at(this.notBefore, () => this.loop.stir());
      return;
    }
    if (this.control.needsClocks()) return;
    board.enter("asleep");
    this.asleepSince = clock.now;
  }

  /** How much longer a sleep lasts that should end now. */
  oversleepMs(): number {
    const { asleep, chip, sliceMs } = this.board;
    if (!asleep || !chip.sliceExcessMs) return 0;
    return Math.floor((this.loop.clock.now - this.asleepSince) / sliceMs) * chip.sliceExcessMs;
  }

  forMs(ms: number): never {
    this.powerDown();
    if (ms < Infinity) this.alarm = this.loop.clock.after(ms / this.board.clockSpeed, () => this.wake(BY_TIMER));
    throw new Halt("the board is in deep sleep");
  }

  /** A level wakes it, not an edge: a pin that is already there wakes it at once. */
  untilLevel(pin: Pin, level: boolean): never {
    this.powerDown();
    if (pin.signal.level === level) this.wake(BY_PIN);
    else this.unwatch = pin.signal.watch((now) => now === level && this.wake(BY_PIN));
    throw new Halt("the board is in deep sleep");
  }

  /** Has a stopped board start again. */
  wake(cause = 0): void {
    this.reset();
    this.board.enter("awake");
    this.alarm = this.loop.clock.after(WAKE_BOOT_MS, () => this.control.boot(cause));
  }

  private powerDown(): void {
    this.control.halt();
    this.board.enter("asleep");
  }
}
