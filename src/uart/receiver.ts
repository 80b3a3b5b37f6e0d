import { COUNTS_OVERFLOWS } from "../needs";

/** Short enough that the 512 bytes which a port keeps hold it at 115200 baud. */
const BATCH_MS = 25;

/** A stream that has filled this many batches has lasted a second. Longer batches then save more than they delay. */
const SHORT_BATCHES = 40;
/** This stays below the 90 ms of quiet that end a reply from the air. */
const LONG_BATCH_MS = 75;
/** At a high baud, a long batch is cut to the time of 300 bytes, so that the port still has room to spare. */
const LONG_BATCH_BITS = 3000;

/**
 * Takes bytes from a port. An idle STM32 hands over each byte alone, and a call for each would take all its time.
 * So a burst's first chunk is taken at once and the rest in batches, until the line is quiet.
 * @internal
 */
export interface Receiver {
  /** The next burst takes at least this long after its first byte, and is of no use before then. */
  burstMs?: number;
  /** The length of a batch in a lasting stream. */
  longBatchMs?: number;
  /** When the last batch was taken, in seconds, while batches are being taken. */
  takenAt?: number;
  /** Waits for the next burst. */
  listen(): void;
  /** Takes the present batch now. */
  collect(): void;
  detach(): void;
}

/**
 * @param take Gets each chunk, and says whether what follows may wait for a batch.
 * @param polled The port makes batches itself.
 */
export function createReceiver(port: Serial, take: (text: string) => boolean, polled?: boolean): Receiver {
  let interval: number | undefined;
  /** The first byte of a burst whose length is known. */
  let first = "";
  let batches: number;

  const onChunk = (text: string): void => {
    const ms = polled || text[1] ? 0 : receiver.burstMs;
    const now = COUNTS_OVERFLOWS ? getTime() : 0;
    receiver.burstMs = batches = 0;
    if (ms) first = text;
    else if (!take(text) || polled || interval) return;
    // Only this makes a port keep its bytes: after `removeListener` it throws them away.
    port.removeAllListeners("data");
    interval = setInterval(receiver.collect, ms || BATCH_MS);
    if (COUNTS_OVERFLOWS) receiver.takenAt = now;
  };

  const receiver: Receiver = {
    listen: () => {
      receiver.detach();
      port.on("data", onChunk);
    },
    collect: () => {
      const text = first + port.read();
      const wasBatch = !first;
      first = "";
      if (COUNTS_OVERFLOWS && interval) receiver.takenAt = getTime();
      if (++batches === SHORT_BATCHES && interval) changeInterval(interval, receiver.longBatchMs!);
      const goesOn = text !== "" && take(text) && wasBatch;
      if (!goesOn && interval) receiver.listen();
    },
    detach: () => {
      if (interval) clearInterval(interval);
      interval = undefined;
      if (COUNTS_OVERFLOWS) receiver.takenAt = undefined;
      port.removeListener("data", onChunk);
    },
  };
  return receiver;
}

/**
 * Says how long the next burst will last, if that is known, so that it can be taken in one piece.
 * @inline
 */
export function expectBurst(receiver: Receiver, ms: number | undefined): void {
  receiver.burstMs = ms;
}

export function fitBatches(receiver: Receiver, baud: number): void {
  receiver.longBatchMs = Math.min(LONG_BATCH_MS, (LONG_BATCH_BITS * 1000) / baud);
}
