// The node's end of the protocol. It streams without waiting and never repeats itself unasked: the reader says where
// to go back to. So a plain terminal sees each reading once, and the node needs no memory of what is in the air.
import { HAS_SESSIONS } from "../device/given";
import { generationOf } from "../device/records";
import type { Endpoint } from "../device/service";
import { type Fields, parseObject, PROTOCOL_VERSION } from "../protocol/lines";
import { setClock, timeOf } from "./clock";
import type { Log } from "./log";

/**
 * @param statusFor Gives the lines of the node's health for a reader that asks for this interval, or with 0 for no change.
 * @param takesCalls The peer may have come only to make a call, so no reading is sent before it has asked for them.
 */
export function createSender(log: Log, statusFor?: (interval: number) => Fields[], takesCalls?: boolean): Endpoint {
  let rewind = true;
  let sent = 0;
  let position = 0;
  /** An acknowledgement waits here, because to read flash inside the port's listener takes too much stack. */
  let confirmed = 0;
  /** Whether the reader's clock is far from the node's. It is undefined until the reader has given its time. */
  let clockMismatch: boolean | undefined;
  /** The interval that the reader has asked for, or -1 once that has been answered. */
  let asked = -1;
  let status: Fields[] = [];

  return {
    takeLine(fields) {
      if (fields[0] !== "GET" && fields[0] !== "ACK") return false;
      const sequence = parseInt(fields[2], 10);
      if (fields[1] === log.logId && sequence > confirmed && sequence <= log.newest) confirmed = sequence;
      if (fields[0] === "ACK") return true;
      rewind = true;
      // The dates of a backlog must not move while it is being sent. After that, the node follows the reader's clock.
      if (clockMismatch === undefined || (!clockMismatch && confirmed === log.newest))
        clockMismatch = setClock(log, parseInt(fields[3], 10));
      if (statusFor && fields[4]) asked = parseInt(fields[4], 10);
      return true;
    },
    nextFields() {
      log.acknowledge(confirmed);
      if (statusFor && asked >= 0) {
        status = statusFor(asked);
        asked = -1;
      }
      if (statusFor && status.length) return status.shift();
      if (rewind || sent < log.acknowledged) {
        sent = log.acknowledged;
        position = log.tail;
      }
      if (rewind) {
        rewind = false;
        const fields = ["LOG", PROTOCOL_VERSION, log.logId, sent, log.newest, generationOf(log.head) + 1];
        return HAS_SESSIONS && takesCalls ? fields.concat("calls") : fields;
      }
      // The first GET always settles whether there is a clock mismatch.
      if (HAS_SESSIONS && takesCalls && clockMismatch === undefined) return;
      const reading = log.readingFrom(position, sent);
      let dropped = (reading ? reading.sequence - 1 : log.newest) - sent;
      // A log may hold a reading that is not valid JSON. Some readers stop at one, and ask again from there for ever.
      if (reading && !dropped && sent === log.acknowledged && !parseObject(reading.json)) dropped = 1;
      if (dropped > 0) return ["DROP", (sent += dropped), dropped];
      if (!reading) return;
      sent = reading.sequence;
      position = reading.following;
      return [sent, timeOf(log, reading, clockMismatch), reading.json];
    },
  };
}
