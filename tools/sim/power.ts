import type { Board } from "./board/board.js";
import { checkKeys, checkRange } from "./core/checks.js";
import { isNewerChip } from "./module/models.js";
import type { Module } from "./module/module.js";

export interface PowerOptions {
  /** The battery's capacity. The default is 2,000 mAh. */
  capacityMah?: number;
  /** What one timer, watch, data event or promise step is taken to cost. The default is 5 ms. */
  callbackMs?: number;
  /** What an ESP32 is taken to spend on starting at each wake, beyond what is simulated. The default is 750 ms. */
  wakeMs?: number;
  /** Milliamps, to replace the data sheets' figures with measured ones. */
  currents?: Partial<Record<(typeof CURRENTS)[number], number>>;
}

export interface DevicePower {
  awakeMs: number;
  asleepMs: number;
  /** Of the time with power, from 0 to 1. */
  awakeShare: number;
  averageMilliamps: number;
}

/** An estimate from data-sheet currents and a cost for each callback, not a measurement. */
export interface PowerEstimate {
  board: DevicePower;
  module?: DevicePower;
  averageMilliamps: number;
  batteryDays: number;
}

const CURRENTS = ["running", "idle", "asleep", "wifi", "bluetooth", "moduleAwake", "moduleAsleep"] as const;
const MODULE_AWAKE = 8.5;
const FASTEST_ADVERTISING_MS = 100;

/** The data sheets give a range by firmware. Its top is taken for the fastest advertising, whose share falls with its rate. */
function asleepMilliamps({ model, settings }: Module): number {
  const level = isNewerChip(model) ? 0 : model.level;
  const [least, most] = level >= 605 ? [0.05, 0.2] : level >= 539 ? [0.06, 1.5] : [0.4, 1.5];
  return least + ((most - least) * FASTEST_ADVERTISING_MS) / model.advertisingMs[parseInt(settings.ADVI ?? "0", 16)];
}

function summarise(awakeMs: number, asleepMs: number, charge: number): DevicePower {
  const total = awakeMs + asleepMs || 1;
  return { awakeMs, asleepMs, awakeShare: awakeMs / total, averageMilliamps: charge / total };
}

export function estimatePower(board: Board, module: Module | undefined, options: PowerOptions): PowerEstimate {
  checkKeys("power option", options, ["capacityMah", "callbackMs", "wakeMs", "currents"]);
  checkKeys("current", options.currents ?? {}, CURRENTS);
  const { capacityMah = 2000, callbackMs = 5, wakeMs = 750 } = options;
  const ofRadio = { moduleAwake: MODULE_AWAKE, moduleAsleep: module ? asleepMilliamps(module) : 0 };
  const currents = { wifi: 0, bluetooth: 0, ...board.chip.milliamps, ...ofRadio, ...options.currents };
  for (const [name, value] of Object.entries({ capacityMah, callbackMs, wakeMs, ...currents }))
    checkRange(name, value, 0);

  // Callbacks, and most of a restart, take no virtual time, so their cost is taken out of the time asleep first.
  const time = board.meter.read();
  const startingMs = board.profile.sleep === "restart" ? board.meter.wakes * wakeMs : 0;
  const running = Math.min(board.loop.callbacks * callbackMs + startingMs, time.awake + time.asleep);
  const asleep = Math.max(0, time.asleep - running);
  const idle = time.awake + time.asleep - running - asleep;
  let charge = running * currents.running + idle * currents.idle + asleep * currents.asleep;
  for (const radio of ["wifi", "bluetooth"] as const)
    charge += board.meter.radios[radio].read().awake * currents[radio];
  const ofBoard = summarise(running + idle, asleep, charge);

  const radio = module?.meter.read();
  const ofModule =
    radio &&
    summarise(radio.awake, radio.asleep, radio.awake * currents.moduleAwake + radio.asleep * currents.moduleAsleep);
  const averageMilliamps = ofBoard.averageMilliamps + (ofModule?.averageMilliamps ?? 0);
  return { board: ofBoard, module: ofModule, averageMilliamps, batteryDays: capacityMah / averageMilliamps / 24 };
}
