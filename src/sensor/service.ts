// Serves whoever links to a node, and drops a peer that says nothing.
import type { Radio } from "../index";
import { arm, type Timer } from "../timer";
import { ignore } from "../flow";
import { HAS_ROOM } from "../needs";
import { type Care, distrust, isSafe } from "./care";
import { tally } from "./health";
import { LONGEST_LINE } from "../protocol/lines";
import type { Health } from "../protocol/reader";
import { createSender, type Sender } from "./sender";

/** A peer that sends no sound line only drains the battery and keeps readers out. To type a passkey takes longer. */
const FIRST_LINE_MS = 15000;
const PAIRING_MS = 30000;
/** A reader that is up to date asks every 32 s, and again after 4 s if that was lost. */
const NEXT_LINE_MS = 45000;
/** Readings wait for a reader's time, which may show that their dates are wrong. A terminal sends none. */
const UNASKED_MS = 4500;
/** A full send buffer lasts longer than this, and by then has room for a line or two. */
const REFILL_MS = 60;

/** @internal */
export interface Service {
  isServing(): boolean;
  /** To be called when there is a new reading. */
  sendNew(): void;
}

/** @param onFree A link has ended, or has been given up. */
export function startService(
  radio: Radio,
  care: Care,
  onFree: () => void,
  healthFor?: (interval: number) => Health,
): Service {
  const log = care.log;
  const paired = care.options.passkey !== undefined;
  let sender: Sender | undefined;
  let heard = false;

  function sendLine(): boolean {
    const line = sender!.nextLine();
    if (line) radio.write(line);
    return !!line;
  }

  const sending: Timer = {
    fire() {
      if (!sender) return;
      if (radio.space < LONGEST_LINE) arm(sending, REFILL_MS);
      // A line at a time, so that the pump and the peer's bytes get their turns.
      else if (sendLine()) arm(sending, 1);
    },
  };

  function stop(): void {
    if (HAS_ROOM && sender && !heard) tally(log, "strangers");
    // Its last acknowledgement may still be waiting.
    if (sender) setTimeout(sender.nextLine, 0);
    sender = undefined;
    arm(silence);
    radio.discard();
    onFree();
  }
  const silence: Timer = {
    fire() {
      stop();
      // A failure shows again before the next sleep.
      radio.disconnect().catch(ignore);
    },
  };

  function onRequest(): void {
    heard = true;
    arm(silence, NEXT_LINE_MS);
    arm(sending, 1);
  }

  function onConnect(): void {
    if (!isSafe(care)) return distrust(care);
    sender = createSender(log, onRequest, healthFor);
    heard = false;
    sendLine();
    arm(silence, paired ? PAIRING_MS : FIRST_LINE_MS);
    // A module that has lost its passkey would pass them on to anyone.
    arm(sending, paired ? 0 : UNASKED_MS);
  }

  radio.on("connect", onConnect);
  radio.on("data", (chunk) => sender && sender.hear(chunk));
  radio.on("disconnect", () => {
    // The pin of a module that has lost its settings blinks, and each blink looks like such a link.
    if (sender && !heard) distrust(care);
    stop();
  });
  if (radio.connected) onConnect();

  return {
    isServing: () => !!sender,
    sendNew() {
      if (!sending.running && (heard || !paired)) arm(sending, 1);
    },
  };
}
