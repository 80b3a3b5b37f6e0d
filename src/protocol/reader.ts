// The reader's end of the protocol, which the collector, the page and the gateway share. It has no clock and no I/O.
import { type Crc32, EARLIEST_TIME, makeLine, parseObject, PROTOCOL_VERSION, splitLines } from "./lines.js";

/** How often to call `poll`. */
export const POLL_MS = 2000;

const READINGS_PER_ACKNOWLEDGEMENT = 8;
/** A reader that has everything still asks now and then: a live line may be lost, and the node ends a silent link. */
const POLLS_WHEN_IDLE = 15;

export type Values = Record<string, number | string | boolean | null | undefined>;

export interface Reading {
  /** The log's id. With `sequence`, it names this reading for ever. */
  log: string;
  sequence: number;
  /** Seconds since 1970, or `null` if unknown. */
  time: number | null;
  /** Seconds since the reading was taken. Only when `time` is unknown because neither end has the date. */
  age?: number;
  values: Values;
}

/** Readings that a full log gave up, or that were damaged: `dropped` of them, ending at `sequence`. */
export interface Gap {
  log: string;
  sequence: number;
  dropped: number;
}

/** Readings that this reader had not kept and another has acknowledged: `taken` of them, ending at `sequence`. */
export interface Taken {
  log: string;
  sequence: number;
  taken: number;
}

/** `pin` is the reset pin, and `software` an upload or the app's own call. An ESP32 gives `crash` for `watchdog` and `memory`. */
export type RestartCause = "power" | "pin" | "software" | "watchdog" | "memory" | "crash";

/** How a node is doing. The counts are for the life of its log; one that a node does not keep is missing. */
export interface Health {
  intervalSeconds?: number;
  /** Readings that failed or could not be logged. */
  failedReadings?: number;
  /** The first 40 letters of the message of the last failure of any kind, and the first 72. */
  lastError?: string;
  errorMessage?: string;
  /** Where that error was made, as `build:line:column`. `hm10 locate` finds it in the source. */
  errorAt?: string;
  /** Why the board last started, where the chip can tell. */
  restartCause?: RestartCause;
  /** The fewest blocks of memory that were found free since then, or on an ESP32 since its last wake. */
  leastFreeBlocks?: number;
  /** Six hex digits that name the script, as `hm10 build` and `hm10 flash` print them. */
  build?: string;
  /** Starts of the board, the first included, that were no wake from sleep. */
  restarts?: number;
  /** Times that the module had restarted, had lost a setting or had to be reset. */
  moduleResets?: number;
  /** Pages of flash that do not work, and are skipped. */
  badPages?: number;
  /** Links in which the peer sent no valid request. */
  strangers?: number;
  /** A sleeping ESP32 answers only when it wakes. It wakes at least this often, and next in `wakeSeconds`. */
  napSeconds?: number;
  wakeSeconds?: number;
}

export interface LogStatus {
  log: string;
  /** The node no longer offers readings up to this one. */
  acknowledged: number;
  newest: number;
  /** How many times the log has erased a page of flash. */
  erases: number;
}

export interface ReaderHost {
  crc32: Crc32;
  /** Seconds since 1970. A time before 2020 counts as unknown. */
  now(): number;
  send(line: string): void;
  /** The last sequence number of this log that was kept on an earlier link, or 0. */
  recall(log: string): number;
  /** Called once for each, in order. Call `acknowledge` when it is safely kept. */
  onEntry(entry: Reading | Gap): void;
  onStatus(status: LogStatus): void;
  /** Called once in each link and after `changeInterval`, before the next `onStatus`. Not every node reports health. */
  onHealth?(health: Health): void;
  onTaken?(taken: Taken): void;
  /** The node speaks another version of the protocol. */
  onRefusal(message: string): void;
}

export interface Reader {
  /** Takes bytes from the node, one to a character. */
  receive(chunk: string): void;
  /** Lets the node erase this entry and all before it. */
  acknowledge(entry: { log: string; sequence: number }): void;
  /** Call it when the link is up, then every `POLL_MS`. It asks again for whatever was lost. */
  poll(): void;
  /** Asks the node to take a reading every so many seconds. `onHealth` shows whether it does. */
  changeInterval(seconds: number): void;
}

/** A whole number in plain digits, or NaN. */
function wholeNumber(text: string | undefined): number {
  const value = parseInt(text || "", 10);
  return value >= 0 && value <= 0xffffffff && "" + value === text ? value : NaN;
}

/** One link to one node. */
export function createReader(host: ReaderHost): Reader {
  let log = "";
  let handedOn = 0;
  let kept = 0;
  let told = 0;
  let newest = 0;
  let asked = false;
  let pollsToWait = 0;
  /** While it is set, each request asks for the node's health, and unless it is 0 for this interval. */
  let interval = host.onHealth && 0;
  /** The part of the health that comes on a line of its own, before the rest. */
  let details: Health | undefined;

  function request(): void {
    asked = true;
    told = kept;
    pollsToWait = 1;
    host.send(makeLine(host.crc32, ["GET", log || "-", kept, Math.round(host.now())].concat(interval ?? [])));
  }

  function onLog(fields: string[]): void {
    if (wholeNumber(fields[1]) !== PROTOCOL_VERSION) return host.onRefusal("the node speaks protocol " + fields[1]);
    const status = {
      log: fields[2],
      acknowledged: wholeNumber(fields[3]),
      newest: wholeNumber(fields[4]),
      erases: wholeNumber(fields[5]),
    };
    if (!status.log || !(status.acknowledged <= status.newest && status.erases >= 0)) return;
    const isNew = status.log !== log;
    log = status.log;
    newest = status.newest;
    if (isNew) handedOn = kept = host.recall(log);
    // A node that is behind its reader was put back to an older state: what it holds is not what was kept.
    if (handedOn > newest) handedOn = kept = 0;
    const taken = status.acknowledged - handedOn;
    if (handedOn && taken > 0 && host.onTaken) host.onTaken({ log, sequence: status.acknowledged, taken });
    handedOn = Math.max(handedOn, status.acknowledged);
    kept = Math.max(kept, status.acknowledged);

    pollsToWait = status.acknowledged === newest ? POLLS_WHEN_IDLE : 1;
    asked = false;
    // A node that was asleep has missed the first request.
    if (isNew && (kept > status.acknowledged || interval !== undefined)) request();
    host.onStatus(status);
  }

  function onHealth(fields: string[]): void {
    const health = parseObject<Health>(fields.slice(1).join(" "));
    if (!health || interval === undefined) return;
    interval = undefined;
    if (host.onHealth) host.onHealth(Object.assign(health, details || {}));
  }

  /** Whether the sequence numbers from `first` to `last` hold the one that is due. */
  function isDue(first: number, last: number): boolean {
    if (!(first <= last)) return false;
    if (log && first <= handedOn + 1) return last > handedOn;
    if (!asked) request();
    return false;
  }

  function handOn(entry: Reading | Gap): void {
    handedOn = entry.sequence;
    newest = Math.max(newest, handedOn);
    asked = false;
    pollsToWait = 1;
    host.onEntry(entry);
  }

  function onDrop(fields: string[]): void {
    const last = wholeNumber(fields[1]);
    if (isDue(last - wholeNumber(fields[2]) + 1, last)) handOn({ log, sequence: last, dropped: last - handedOn });
  }

  function onReading(fields: string[]): void {
    const sequence = wholeNumber(fields[0]);
    if (!fields[2] || !isDue(sequence, sequence)) return;
    const values = parseObject<Values>(fields.slice(2).join(" "));
    // Its checksum was right, so to ask again would only bring the same.
    if (!values) return handOn({ log, sequence, dropped: 1 });
    const age = fields[1][0] === "-" ? wholeNumber(fields[1].slice(1)) : NaN;
    const time = age >= 0 ? Math.floor(host.now()) - age : wholeNumber(fields[1]);
    const reading: Reading = { log, sequence, time: time >= EARLIEST_TIME ? time : null, values };
    if (reading.time === null && age >= 0) reading.age = age;
    handOn(reading);
  }

  return {
    receive: splitLines(host.crc32, (fields) => {
      if (fields[0] === "LOG") onLog(fields);
      else if (fields[0] === "DROP") onDrop(fields);
      else if (fields[0] === "DETAILS") details = parseObject(fields.slice(1).join(" "));
      else if (fields[0] === "HEALTH") onHealth(fields);
      else onReading(fields);
    }),
    acknowledge(entry) {
      if (entry.log !== log || entry.sequence <= kept || entry.sequence > handedOn) return;
      kept = entry.sequence;
      // The answer to a request confirms that the last acknowledgement arrived.
      if (kept === newest) request();
      else if (kept - told >= READINGS_PER_ACKNOWLEDGEMENT)
        host.send(makeLine(host.crc32, ["ACK", log, (told = kept)]));
    },
    poll() {
      if (pollsToWait-- <= 0) request();
    },
    changeInterval(seconds) {
      interval = seconds;
      request();
    },
  };
}
