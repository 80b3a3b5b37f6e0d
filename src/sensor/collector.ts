// Visits nodes in turn from a board whose module is a central, and hands on what they hold.
import { checkWhole, failure, refuse } from "../errors";
import { ignore } from "../flow";
import { central, type Radio } from "../index";
import { IS_ESP32 } from "../needs";
import { arm, type Timer } from "../timer";
import { checkKey } from "../device/check-options";
import { COLLECTS_SIGNED } from "../device/given";
import { createIntake, takeChunk } from "../device/intake";
import { type Naps, napsOf, untilDial } from "../protocol/naps";
import {
  createReader,
  type Gap,
  type Health,
  POLL_MS,
  type Reader,
  type Reading,
  type Taken,
} from "../protocol/reader";
import { createSignedLink } from "./signed-link";
import { createThrottle } from "./throttle";

/** Once a node has answered, this long without a new reading ends the visit. */
const STALL_MS = 10000;
/** So many links in a row without a new reading also end it. */
const FRUITLESS_LINKS = 5;

export interface CollectorOptions {
  /** The addresses of the nodes' modules. */
  nodes: string[];
  /** Gets each reading or gap once, in order. When it returns, the node may erase it; if it throws, the visit ends. */
  onEntry(entry: Reading | Gap, node: string): void;
  /** The nodes' key. A node that has none is fetched all the same, unless it had the key at an earlier visit. */
  key?: string;
  /** Between rounds. 300 by default. */
  pauseSeconds?: number;
  /** How long a node may take to answer once linked. 40 by default, which outlasts an ESP32's nap. */
  patienceSeconds?: number;
  /** Gets each failed visit; the collector carries on. */
  onError?(error: unknown, node: string): void;
  /** Gets a node's health at each visit. A node whose script predates health reports gives none. */
  onHealth?(health: Health, node: string): void;
  /** Told of readings that another reader has taken since this collector's last visit. */
  onTaken?(taken: Taken, node: string): void;
  /** While it gives false, no node is visited and nothing is acknowledged. */
  isHeard?(): boolean;
  /** Asks each node, which must have a key, a passkey or `readers`, to take a reading every so many seconds. */
  intervalSeconds?: number;
  /** The least time from one entry to the next, for an `onEntry` that fills a slow port. */
  spacingMs?: number;
}

/** Runs a collector on this radio, for good. */
export function startCollector(radio: Radio, options: CollectorOptions): void {
  const nodes = options.nodes;
  const pause = options.pauseSeconds ?? 300;
  const patience = options.patienceSeconds ?? 40;
  const onError = options.onError || ignore;
  if (!Array.isArray(nodes) || !nodes.length) refuse("nodes", "a list of addresses");
  if (typeof options.onEntry !== "function") refuse("onEntry", "a function");
  checkWhole(pause, "pauseSeconds", 1, 86400);
  checkWhole(patience, "patienceSeconds", 1, 86400);
  if (options.intervalSeconds !== undefined) checkWhole(options.intervalSeconds, "intervalSeconds", 1, 86400);
  const spacing = checkWhole(options.spacingMs ?? 0, "spacingMs", 0, STALL_MS / 2);
  if (!COLLECTS_SIGNED && "key" in options) refuse("key", "seen by the build");
  const key = COLLECTS_SIGNED && "key" in options && checkKey(options.key);
  const hadKey: boolean[] = [];
  const isHeard = () => !options.isHeard || options.isHeard();
  const hub = central(radio);
  const lastKept: (Reading | Gap)[] = [];
  const naps: (Naps | undefined)[] = [];
  const intake = createIntake(radio.stats);
  let onLoss = ignore;
  const throttle = IS_ESP32 ? createThrottle(radio) : undefined;
  /** The number of the newest reading at the start of the visit. */
  let wanted: number | undefined;
  let fruitless = 0;
  let knowsHealth = false;
  radio.on("data", (chunk) => {
    takeChunk(intake, chunk);
    if (IS_ESP32 && intake.onLine) throttle!.hearChunk(chunk);
  });
  radio.on("disconnect", () => onLoss());
  // Each visit reports a missing module.
  radio.ready.catch(ignore);

  /** Resolves once the node confirms that everything wanted is acknowledged, or with true if that needs a new link. */
  function fetch(node: string, index: number): Promise<boolean | undefined> {
    return new Promise((resolve, reject) => {
      const linkedAt = getTime();
      let answered = false;
      let open = true;
      const end = (error?: unknown, again?: boolean) => {
        if (!open) return;
        open = false;
        onLoss = ignore;
        intake.onLine = undefined;
        arm(deadline);
        arm(polling);
        if (IS_ESP32) throttle!.endLink(!error && !again);
        if (error) reject(error);
        else resolve(again);
      };
      /** Passes a value to a listener, and says whether the visit goes on. */
      const handOn = <Value>(listener: ((value: Value, node: string) => void) | undefined, value: Value): boolean => {
        try {
          if (open && listener) listener(value, node);
        } catch (error) {
          end(error || failure("BAD_ARGUMENT", "a listener threw"));
        }
        if (spacing) arm(intake, spacing);
        return open;
      };
      const onHealth = (health: Health) => {
        knowsHealth = true;
        naps[index] = napsOf(health, getTime(), getTime() - linkedAt, naps[index]);
        handOn(options.onHealth, health);
      };
      const onProgress = () => arm(deadline, IS_ESP32 ? STALL_MS + throttle!.slackMs : STALL_MS);
      const deadline: Timer = { fire: () => end(failure("TIMEOUT", "the node stopped answering")) };
      const poll = () => {
        arm(polling, POLL_MS);
        reader.poll();
      };
      const polling: Timer = { fire: poll };
      const write = (line: string): void => {
        if (IS_ESP32 && open && throttle!.holdsBack(line)) return;
        if (open && line.length <= radio.space) radio.write(line);
      };
      const signed =
        COLLECTS_SIGNED &&
        key &&
        createSignedLink(key, {
          mustSign: hadKey[index],
          writeLine: write,
          handOnLine: (line) => reader.receive(line),
          onSigned: () => (hadKey[index] = true),
          onRefused: end,
        });
      const reader: Reader = createReader({
        crc32: E.CRC32,
        now: getTime,
        send: signed ? signed.sendLine : write,
        recall: (log) => (lastKept[index] && lastKept[index].log === log ? lastKept[index].sequence : 0),
        onEntry(entry) {
          if (!isHeard()) end();
          if (!handOn(options.onEntry, entry)) return;
          lastKept[index] = entry;
          onProgress();
          if (IS_ESP32) {
            fruitless = 0;
            throttle!.recordProgress();
          }
          reader.acknowledge(entry);
        },
        onStatus(status) {
          if (!open) return;
          const wasAnswered = answered;
          if (!answered) onProgress();
          answered = true;
          wanted = Math.min(wanted ?? status.newest, status.newest);
          // The first LOG comes unasked, and the health only with the answer to a request.
          if (status.acknowledged >= wanted && (knowsHealth || wasAnswered)) end();
        },
        onHealth: knowsHealth ? undefined : onHealth,
        onTaken: (taken) => handOn(options.onTaken, taken),
        onRefusal: (message) => end(failure("UNSUPPORTED", message)),
      });
      intake.onLine = signed ? signed.takeBytes : reader.receive;
      if (IS_ESP32)
        throttle!.beginLink(() => (++fruitless > FRUITLESS_LINKS ? deadline.fire(deadline) : end(undefined, true)));
      onLoss = () => end(failure("NOT_CONNECTED", "the link was lost"));
      arm(deadline, (patience + (naps[index] ? naps[index].period : 0)) * 1000);
      arm(polling, POLL_MS);
      if (options.intervalSeconds && !knowsHealth) reader.changeInterval(options.intervalSeconds);
      else reader.poll();
      // Bytes that came before this reader existed are handed on too, because the rest of that burst may be lost.
      arm(intake, 1);
    });
  }

  function dial(node: string): Promise<void> {
    intake.held = "";
    return hub.connect(node);
  }

  function hangUp(): Promise<unknown> {
    radio.discard();
    return radio.disconnect();
  }

  function goOn(index: number): void {
    const next = (index + 1) % nodes.length;
    setTimeout(plan, next ? 0 : pause * 1000, next);
  }

  function plan(index: number): void {
    const wait = naps[index] ? untilDial(naps[index], getTime()) : 0;
    if (wait === undefined || !isHeard()) return goOn(index);
    wanted = undefined;
    fruitless = 0;
    knowsHealth = false;
    setTimeout(visit, wait * 1000, index);
  }

  function visit(index: number): void {
    const node = nodes[index];
    let again: boolean | undefined;
    const proceed = () => (IS_ESP32 && again ? visit(index) : goOn(index));
    // The first hang-up ends a link that a restart left behind, or that came up after its visit had failed.
    hangUp()
      .then(() => (IS_ESP32 ? throttle!.prepareLink().then(() => dial(node)) : dial(node)))
      .then(() => fetch(node, index))
      .then((unfinished) => {
        again = unfinished;
        // What was kept is acknowledged before the link ends.
        return IS_ESP32 && again ? radio.disconnect() : undefined;
      })
      .catch((error) => onError(error, node))
      .then(hangUp)
      .then(proceed, proceed);
  }
  plan(0);
}
