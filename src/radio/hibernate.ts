import { enqueue, exchange } from "../at/queue";
import { always, type Next, type Steps, tolerate } from "../at/steps";
import { checkWhole, fail } from "../errors";
import { attempt } from "../flow";
import { FIRMWARE, IS_ESP32, IS_LINUX, LACKS_STATE_PIN } from "../needs";
import type { Core } from "./core";
import { hangUp } from "./hang-up";
import { coreOf, sleep } from "./radio";
import { admit } from "./start-up";
import { refuseLink } from "./transmit";
import type { Radio } from "./types";

/** What ended the board's sleep: its time, a peer, or another call to the radio. */
export type WakeCause = "time" | "connection" | "call";

/** The ESP32 takes the time as a 32-bit count of microseconds. */
const ESP32_MOST_MS = 35 * 60000;

/** How often a board that its pin cannot wake looks for a peer. */
const NAP_MS = 10000;

/** The pins that stay powered in deep sleep. */
function canWakeEsp32(pin: Pin): boolean {
  const number = parseInt(("" + pin).replace("D", ""), 10);
  if (FIRMWARE.includes("C3")) return number <= 5;
  return number >= 32 || [0, 2, 4, 12, 13, 14, 15, 25, 26, 27].includes(number);
}

/** The script restarts when this sleep ends. Espruino can arm the timer or the pin, but not both. */
function sleepEsp32(core: Core, pin: Pin, ms?: number): void {
  const waiting = core.outbox.used;
  if (waiting) fail("NOT_CONNECTED", waiting + " unsent bytes would be lost; discard them first");
  try {
    if (!ms) ESP32.deepSleepExt0(pin, 1);
  } catch {
    // Up to 2v29, the C3 refuses every pin.
  }
  ESP32.deepSleep(Math.min(ms || NAP_MS, ESP32_MOST_MS) * 1000);
}

function setDeep(deep: boolean): void {
  if (!IS_LINUX) setDeepSleep(deep);
}

function doze(core: Core, pin: Pin | undefined, ms?: number): Next<Core> {
  if (core.queue.calls.length > 1) return "call";
  if (IS_ESP32) return sleepEsp32(core, pin!, ms);
  exchange(core.queue, "", ms, { yields: true });
  // The UART is deaf until deep sleep is off, so that must not wait until the link has been confirmed.
  const watch = pin && setWatch(() => setDeep(false), pin, { repeat: true, edge: "rising" });
  setDeep(true);
  return [
    always(() => {
      if (watch) clearWatch(watch);
      setDeep(false);
    }),
  ];
}

function cannotWake(reason: string): never {
  fail("UNSUPPORTED", "a peer cannot wake the board: " + reason);
}

function checkWiring(core: Core): void {
  const pin = core.options.statePin;
  if (LACKS_STATE_PIN && !pin && !IS_LINUX) cannotWake("its UART is deaf in deep sleep, so wire PIO1 as statePin");
  if (IS_ESP32 && !canWakeEsp32(pin!)) cannotWake(pin + " is not an RTC pin");
}

function lull(core: Core): Next<Core> {
  if (core.options.statePin && core.known.NOTI === "1") cannotWake("notify must be off");
  // A link may have come up just behind the module's reply.
  return [sleep, refuseLink];
}

/** Puts the board to sleep, and with `withModule` the module first. Otherwise that is left as it is, even in a link. */
export function descend(core: Core, ms: number | undefined, withModule: boolean): Promise<WakeCause> {
  return enqueue(
    core,
    ([checkWiring] as Steps<Core>).concat(
      withModule ? [hangUp(core), admit, lull] : [],
      () => doze(core, core.options.statePin, ms),
      tolerate("CONNECTED", "connection"),
    ),
    (cause) => (cause as WakeCause) || "time",
  );
}

/**
 * Sends the bytes that wait, ends any link, and puts module and board to sleep until `ms` have passed or a peer
 * connects. On an ESP32 it never resolves, because waking restarts the script.
 */
export function hibernate(radio: Radio, ms?: number): Promise<WakeCause> {
  return attempt(() => {
    const core = coreOf(radio);
    if (ms !== undefined) checkWhole(ms, "ms", 1, 0x7fffffff);
    return descend(core, ms, true);
  });
}
