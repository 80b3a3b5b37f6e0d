// The sensor node: it samples, serves whoever connects, and sleeps in between.
import { checkWhole, type RadioError, refuse } from "../errors";
import { ignore } from "../flow";
import type { Radio, SettingValue } from "../index";
import { HAS_ROOM, IS_ESP32 } from "../needs";
import { coreOf } from "../radio/radio";
import { arm, type Timer } from "../timer";
import { pinConsole } from "../uart/console";
import { conclude, countReset, createCare, tend } from "./care";
import { now, restartClock } from "./clock";
import { healthOf, noteError, tally } from "./health";
import { EARLIEST_TIME, LONGEST_LINE } from "../protocol/lines";
import { erasePages, openLog } from "./log";
import { boardPages } from "./pages";
import type { Health } from "../protocol/reader";
import { type Read, takeReading } from "./sampler";
import { startService } from "./service";
import { hasWoken, leaveNote } from "./sleep-note";

/** An ESP32 in deep sleep cannot be flashed, so it stays up this long after power-on or a reset. */
const GRACE_MS = 10000;
/** A reader that leaves readings behind may be back at once, and should not have to wait out an ESP32's nap. */
const RETURN_MS = 2000;
/** The first reading waits for start-up, but not for the search for a dead module. */
const START_MS = 5000;
const SETTLE_MS = 1000;
/** Waking a little late beats waking twice. */
const MARGIN_MS = 20;
const DAY_SECONDS = 86400;
/** The most that an STM32 takes. */
const WATCHDOG_SECONDS = 26;
/** The most that an ESP32 takes. */
const LONGEST_NAP_SECONDS = 2100;

export interface NodeOptions {
  /** Takes one reading, which will get this sequence number, at this interval. At most 200 bytes as JSON. */
  read(sequence: number, intervalSeconds: number): ReturnType<Read>;
  /** Between readings. 60 by default. A paired reader can change it. */
  intervalSeconds?: number;
  /** How long `read` may take. 10 by default. */
  timeoutSeconds?: number;
  /** ESP32 only: the longest sleep, and so the longest that a reader waits for an answer. 30 by default. */
  napSeconds?: number;
  /** Six digits. Nobody is served until the module has been set to ask for them. */
  passkey?: string;
  /** Up to three addresses: only these may link. An empty list lets anyone again. Not on the Original. */
  readers?: string[];
  /** Like the setting, but left out where the module lacks it. 1285 saves most of its current. Not on the Original. */
  advertisingInterval?: SettingValue<"advertisingInterval">;
  /** Restarts a board whose script has been stuck for 26 s. True by default. */
  watchdog?: boolean;
  /** Called when a reading is safe in flash. */
  onLogged?(sequence: number): void;
  /** Gets every failure; the node carries on. `print` by default. */
  onError?(error: unknown): void;
}

function secondsOf(
  options: NodeOptions,
  name: "intervalSeconds" | "timeoutSeconds" | "napSeconds",
  usual: number,
): number {
  const seconds = options[name] ?? usual;
  checkWhole(seconds, name, 1, DAY_SECONDS);
  return seconds;
}

/** Runs a sensor node on this radio, for good. Throws if the log cannot be opened. */
export function startNode(radio: Radio, options: NodeOptions): void {
  if (IS_ESP32) pinConsole(coreOf(radio).port);
  const configured = secondsOf(options, "intervalSeconds", 60);
  const timeout = secondsOf(options, "timeoutSeconds", 10);
  const longestNap = IS_ESP32 ? Math.min(secondsOf(options, "napSeconds", 30), LONGEST_NAP_SECONDS) : 0;
  if (typeof options.read !== "function") refuse("read", "a function");
  if (radio.space < LONGEST_LINE) refuse("txBuffer", "larger");
  if (options.readers && !(HAS_ROOM && Array.isArray(options.readers) && options.readers.length <= 3))
    refuse("readers", HAS_ROOM ? "a list of up to three addresses" : "left out on this board");

  const log = openLog(boardPages());
  const kept = log.kept;
  if (options.watchdog !== false) E.enableWatchdog(WATCHDOG_SECONDS);
  const woken = IS_ESP32 && hasWoken();
  // What a reader asked for holds until the app itself is given another interval.
  if (HAS_ROOM && kept.interval && kept.interval[1] !== configured) kept.interval = undefined;
  let interval = HAS_ROOM && kept.interval ? kept.interval[0] : configured;
  // Every other start takes a reading, for the power may not last until the next is due.
  let sampledSlot = woken ? slotOf(log.newestStamp + (log.newestStamp < EARLIEST_TIME ? log.clockOffset : 0)) : -1;
  let sampling = false;
  let radioBusy = true;

  function slotOf(seconds: number): number {
    return Math.floor(seconds / interval);
  }

  function until(period: number): number {
    return Math.ceil((period - (now(log) % period)) * 1000) + MARGIN_MS;
  }

  function onError(error: unknown): void {
    if (HAS_ROOM) noteError(log, error);
    (options.onError || print)(error);
  }

  function healthFor(asked: number): Health {
    if (asked >= 1 && asked <= DAY_SECONDS && asked !== interval && care.guarded) {
      kept.interval = [(interval = asked), configured];
      sampledSlot = slotOf(now(log));
      log.unsaved = true;
      arm(ticker, 1);
    }
    // The date, once learnt, should outlast a power cut in this visit.
    save();
    const health = healthOf(log, interval);
    if (IS_ESP32) {
      health.napSeconds = Math.min(longestNap, interval);
      health.wakeSeconds = Math.round(until(health.napSeconds) / 1000);
    }
    return health;
  }

  function save(): void {
    try {
      if (log.unsaved) log.save();
    } catch (error) {
      onError(error);
    }
  }

  function onSampled(error: unknown): void {
    sampling = false;
    arm(ticker, 1);
    service.sendNew();
    if (HAS_ROOM && error) tally(log, "failed");
    if (error) onError(error);
    else if (options.onLogged) options.onLogged(log.newest);
  }

  function rest(): void {
    const checkAt = care.checkAt;
    radioBusy = true;
    if (HAS_ROOM) countReset(care);
    save();
    if (IS_ESP32) leaveNote(onError);
    // The sleep should end first, so that a reading is taken with the board fully awake.
    arm(ticker, until(interval) + SETTLE_MS);
    const ms = IS_ESP32 ? Math.min(until(interval), until(Math.min(longestNap, interval))) : until(interval);
    tend(care, ms, (cause, error) => {
      radioBusy = false;
      // Without its module the board can still sleep, but not with a wiring that cannot wake it.
      const maySleep = !error || care.checkAt !== checkAt;
      // A link is announced a moment after it ends the sleep, and to sleep again at once would end it.
      if (maySleep) arm(ticker, cause === "time" || (!cause && !radio.connected) ? 1 : SETTLE_MS);
      if (error) onError(error);
    });
  }

  /** Does whatever is due. It may be called at any time. */
  function tick(): void {
    const slot = slotOf(now(log));
    arm(ticker, until(interval));
    if (sampling) return;
    if (slot !== sampledSlot) {
      sampledSlot = slot;
      sampling = true;
      takeReading(log, (sequence) => options.read(sequence, interval), timeout * 1000, onSampled);
    } else if (!radioBusy && !service.isServing()) rest();
  }

  function begin(): void {
    tick();
    setTimeout(
      () => {
        radioBusy = false;
        tick();
      },
      IS_ESP32 && !woken ? GRACE_MS : 0,
    );
  }

  const ticker: Timer = { fire: tick };
  const care = createCare(coreOf(radio), log, options, woken);
  if (!woken) {
    if (HAS_ROOM) tally(log, "starts");
    restartClock(log);
  }
  const onFree = () => arm(ticker, IS_ESP32 && care.secured && log.acknowledged < log.newest ? RETURN_MS : 1);
  const service = startService(radio, care, onFree, HAS_ROOM ? healthFor : undefined);
  arm(ticker, START_MS);
  // A module that was dead before this nap gets no time, unless its pin shows life.
  const pin = IS_ESP32 && care.misses && coreOf(radio).options.statePin;
  if (pin && !digitalRead(pin)) {
    radio.ready.catch(ignore);
    return begin();
  }
  // Start-up takes the most memory, and may find a link that the driver has not yet announced.
  radio.ready.then(begin, (error: RadioError) => {
    if (error.code === "NO_MODULE") {
      conclude(care, false);
      onError(error);
    }
    begin();
  });
}

/** Erases the log, whatever its format. The next `startNode` begins a new one. */
export function eraseLog(): void {
  erasePages(boardPages());
}
