import type { Alarm } from "../core/clock.js";
import type { EventLoop } from "../interpreter/event-loop.js";
import type { Realm } from "../interpreter/realm.js";

interface Timer {
  alarm?: Alarm;
  due: number;
  /** Absent for a time-out. */
  periodMs?: number;
  run(): void;
}

const SHORTEST_MS = 0.1;

export class Timers {
  private readonly timers = new Map<number, Timer>();
  private lastId = 0;

  /** @param board `oversleepMs` is how long the board will stay asleep although a timer is due. */
  constructor(
    private readonly loop: EventLoop,
    private readonly board: { clockSpeed: number; oversleepMs(): number },
  ) {}

  get size(): number {
    return this.timers.size;
  }

  get nextDue(): number {
    let next = Infinity;
    for (const timer of this.timers.values()) next = Math.min(next, timer.due);
    return next;
  }

  clear(): void {
    for (const timer of this.timers.values()) timer.alarm?.cancel();
    this.timers.clear();
  }

  globals(realm: Realm): object {
    const delay = (ms: unknown): number => Math.max(Number(ms) || 0, SHORTEST_MS) / this.board.clockSpeed;
    const add =
      (repeats: boolean) =>
      (callback: unknown, ms: unknown, ...values: unknown[]): number => {
        const action = realm.toCallback(callback);
        this.loop.checkRunning();
        const timer: Timer = { due: 0, periodMs: repeats ? delay(ms) : undefined, run: () => action(...values) };
        this.timers.set(++this.lastId, timer);
        this.arm(this.lastId, timer, this.loop.clock.now + delay(ms));
        return this.lastId;
      };
    const remove =
      (name: string) =>
      (...ids: number[]): void => {
        this.loop.stir();
        if (!ids.length) return this.clear();
        if (ids[0] === undefined) throw realm.error(`${name}(undefined) not allowed. Use ${name}() instead`);
        this.timers.get(ids[0])?.alarm?.cancel();
        this.timers.delete(ids[0]);
      };
    return {
      setTimeout: add(false),
      setInterval: add(true),
      clearTimeout: remove("clearTimeout"),
      clearInterval: remove("clearInterval"),
      changeInterval: (id: number, ms: unknown): void => {
        const timer = this.timers.get(id);
        if (!timer) throw realm.error("Unknown Interval");
        timer.periodMs = delay(ms);
        this.arm(id, timer, this.loop.clock.now + timer.periodMs);
      },
    };
  }

  private arm(id: number, timer: Timer, due: number): void {
    const { loop } = this;
    timer.alarm?.cancel();
    timer.due = due;
    const run = () =>
      loop.post(() => {
        // It may have been cleared or changed while a blocking write held it back.
        if (!this.timers.has(id) || timer.due !== due) return;
        if (timer.periodMs) this.arm(id, timer, Math.max(due + timer.periodMs, loop.clock.now));
        else this.timers.delete(id);
        timer.run();
      });
    timer.alarm = loop.clock.at(due, () => {
      const lateMs = this.board.oversleepMs();
      if (lateMs > 0) timer.alarm = loop.clock.after(lateMs, run);
      else run();
    });
    loop.stir();
  }
}
