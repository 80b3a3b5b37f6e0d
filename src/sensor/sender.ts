// The node's end of the protocol. It streams without waiting and never repeats itself unasked: the reader says where
// to go back to. So a plain terminal sees each reading once, and the node needs no memory of what is in the air.
import { HAS_ROOM } from "../needs";
import { setClock, timeOf } from "./clock";
import { makeLine, parseObject, PROTOCOL_VERSION, splitLines } from "../protocol/lines";
import type { Log } from "./log";
import type { Health } from "../protocol/reader";
import { turnOf } from "./records";

/** @internal */
export interface Sender {
  /** Takes bytes from the peer. */
  hear(chunk: string): void;
  /** Acts on what was heard, and gives the next line to send, if there is one. */
  nextLine(): string | undefined;
}

/**
 * One link.
 * @param onRequest Called for each sound line from the peer.
 * @param healthFor Gives the node's health to a peer that asks for this interval, or with 0 for none.
 */
export function createSender(log: Log, onRequest: () => void, healthFor?: (interval: number) => Health): Sender {
  let rewind = true;
  let sent = 0;
  let position = 0;
  /** An acknowledgement waits here, because to read flash inside the port's listener takes too much stack. */
  let confirmed = 0;
  let disputed: boolean | undefined;
  /** The interval that was asked for, until that has been answered. */
  let asked = -1;

  function nextFields(): (string | number)[] | undefined {
    log.acknowledge(confirmed);
    if (HAS_ROOM && asked >= 0) {
      const health = healthFor!(asked);
      asked = -1;
      return ["HEALTH", JSON.stringify(health)];
    }
    if (rewind || sent < log.acknowledged) {
      sent = log.acknowledged;
      position = log.tail;
    }
    if (rewind) {
      rewind = false;
      return ["LOG", PROTOCOL_VERSION, log.logId, sent, log.newest, turnOf(log.head) + 1];
    }
    const reading = log.readingFrom(position, sent);
    let dropped = (reading ? reading.sequence - 1 : log.newest) - sent;
    // The first release logged readings that are no JSON. A reader stops at one, and asks again from there.
    if (reading && !dropped && sent === log.acknowledged && !parseObject(reading.json)) dropped = 1;
    if (dropped > 0) return ["DROP", (sent += dropped), dropped];
    if (!reading) return;
    sent = reading.sequence;
    position = reading.following;
    return [sent, timeOf(log, reading, disputed), reading.json];
  }

  return {
    hear: splitLines(E.CRC32, (fields) => {
      if (fields[0] === "GET") {
        rewind = true;
        if (disputed === undefined) disputed = setClock(log, parseInt(fields[3], 10));
        if (HAS_ROOM && healthFor && fields[4]) asked = parseInt(fields[4], 10);
      } else if (fields[0] !== "ACK") return;
      const sequence = parseInt(fields[2], 10);
      if (fields[1] === log.logId && sequence > confirmed && sequence <= log.newest) confirmed = sequence;
      onRequest();
    }),
    nextLine() {
      const fields = nextFields();
      return fields && makeLine(E.CRC32, fields);
    },
  };
}
