import type { Alarm } from "../core/clock.js";
import type { EventLoop } from "../interpreter/event-loop.js";
import type { Realm } from "../interpreter/realm.js";
import type { BoardState } from "./state.js";

const BUS_METHODS = {
  I2C: ["writeTo", "readFrom", "readReg"],
  SPI: ["send", "write"],
  OneWire: ["reset", "select", "skip", "write", "read", "search"],
};

/** Nothing is on the buses, and a made-up answer would hide that. One can be set up, but using it says how to go on. */
export function absentBuses(realm: Realm): Record<string, unknown> {
  const buses: Record<string, unknown> = {};
  for (const [kind, methods] of Object.entries(BUS_METHODS)) {
    const busOf = (name: string) => {
      const refuse = (): never => {
        throw realm.error(`${name} is not simulated; give the board a stand-in with board.provide({ ${name}: … })`);
      };
      return realm.object({ setup: () => {}, ...Object.fromEntries(methods.map((method) => [method, refuse])) });
    };
    buses[kind] = function () {
      return busOf(kind);
    };
    if (kind !== "OneWire") for (const number of [1, 2, 3]) buses[kind + number] = realm.keep(busOf(kind + number));
  }
  return buses;
}

/** An automatic watchdog is kicked by the idle loop, which never stalls here; a manual one restarts the board. */
export function watchdog(board: BoardState, loop: EventLoop, boot: () => void): object {
  let armed: { alarm: Alarm; ms: number; run: number } | undefined;
  const arm = (ms: number): void => {
    const run = board.restarts;
    armed?.alarm.cancel();
    const alarm = board.world.clock.after(ms, () => {
      if (loop.running && board.restarts === run) boot();
    });
    armed = { alarm, ms, run };
  };
  return {
    enableWatchdog(seconds: number, automatic = true): void {
      armed?.alarm.cancel();
      armed = undefined;
      board.sliceMs = automatic ? seconds * 500 : Infinity;
      if (!automatic) arm((seconds * 1000) / board.clockSpeed);
    },
    kickWatchdog(): void {
      if (armed?.run === board.restarts) arm(armed.ms);
    },
  };
}
