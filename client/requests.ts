// Sends numbered requests, one at a time, and each again until it is answered. The device runs each number only once.
import { DeviceError } from "./errors.js";
import type { Session } from "./session.js";
import { decodeAll } from "./text.js";

/** A device has answered by then, even with the longest line. */
const ANSWER_MS = 450;
/** How often to ask after a request that the device says is still running. */
const WAITING_MS = 1000;
/** A device that is silent for this long has restarted, or is out of range. */
const SILENCE_MS = 20_000;

export function parseJson(fields: string[]): unknown {
  try {
    return decodeAll(JSON.parse(fields.join(" ")));
  } catch {
    throw new DeviceError("BAD_REPLY", "the device's answer is not valid JSON");
  }
}

export class Requests {
  private lastNumber = 0;
  private lastInTurn: Promise<unknown> = Promise.resolve();

  constructor(private readonly session: Session) {}

  /** Gives the answer's value, once the requests before it have ended. */
  make(verb: string, rest: (string | number)[]): Promise<unknown> {
    const answered = this.lastInTurn.then(() => this.exchange([verb, ++this.lastNumber, ...rest]));
    this.lastInTurn = answered.catch(() => {});
    return answered.then(([word, , ...fields]) => {
      if (word === "DONE") return parseJson(fields);
      throw new DeviceError(fields[0], String(parseJson(fields.slice(1))));
    });
  }

  /** Gives the fields of the line that answers. */
  private exchange(request: (string | number)[]): Promise<string[]> {
    const { session } = this;
    const { clock } = session;
    if (session.endedBecause) throw new DeviceError("NOT_CONNECTED", `nothing was sent: ${session.endedBecause}`);
    return new Promise((resolve, reject) => {
      let heardAt = clock.now();
      let timer: { cancel(): void };
      const send = (isRepeat: boolean): void => {
        if (clock.now() - heardAt > SILENCE_MS) return void session.close("the device stopped answering");
        timer = clock.after(ANSWER_MS + session.msToSend(request.join(" ").length), () => send(true));
        session.send(request, isRepeat);
      };
      const stop = (): void => {
        timer.cancel();
        session.lineListeners.delete(onLine);
        session.endListeners.delete(onEnd);
      };
      const onLine = (fields: string[]): void => {
        if (fields[1] !== `${request[1]}`) return;
        if (fields[0] === "WAIT") {
          heardAt = clock.now();
          timer.cancel();
          timer = clock.after(WAITING_MS, () => send(true));
        } else if (fields[0] === "DONE" || fields[0] === "FAIL") {
          stop();
          resolve(fields);
        }
      };
      const onEnd = (reason: string): void => {
        stop();
        reject(new DeviceError("UNKNOWN_OUTCOME", `${reason}, so the client cannot know whether the call has run`));
      };
      session.lineListeners.add(onLine);
      session.endListeners.add(onEnd);
      send(false);
    });
  }
}
