// Sends a program in pieces, each again until the device has it. Lines arrive in order or not at all, so the answer to
// one piece shows at once that those before it which have no answer are lost.
import { DeviceError } from "./errors.js";
import type { Session } from "./session.js";

/** As much as a line holds in Base64. It is a whole number of the flash's words. */
const PIECE_BYTES = 180;
/** A board holds about ten copies of a line while it checks it, and the Original has little memory. */
const ORIGINAL_PIECE_BYTES = 144;
/** Enough to keep the link busy while an answer is on its way. More would overflow a board that is taking a reading. */
const MOST_UNANSWERED = 2;
const ANSWER_MS = 1000;
const SILENCE_MS = 10_000;

/**
 * @param from The device has the bytes before this offset.
 * @param onSent Gets how many bytes the device has.
 */
export function sendPieces(
  session: Session,
  program: string,
  from: number,
  onSent: (bytes: number) => void,
): Promise<void> {
  const { clock } = session;
  const pieceBytes = session.hash === "SHA1" ? ORIGINAL_PIECE_BYTES : PIECE_BYTES;
  const pieceAt = (offset: number) => program.slice(offset, offset + pieceBytes);
  let sent = from - (from % pieceBytes);
  const unsent: number[] = [];
  for (let offset = sent; offset < program.length; offset += pieceBytes) unsent.push(offset);
  const unanswered: number[] = [];
  let heardAt = clock.now();
  let timer: { cancel(): void } | undefined;

  return new Promise((resolve, reject) => {
    function finish(error?: DeviceError): void {
      timer?.cancel();
      session.lineListeners.delete(onLine);
      session.endListeners.delete(onEnd);
      return error ? reject(error) : resolve();
    }

    function sendMore(): void {
      timer?.cancel();
      if (!unsent.length && !unanswered.length) return finish();
      while (unsent.length && unanswered.length < MOST_UNANSWERED) {
        unanswered.push(unsent[0]);
        session.send(["PUT", unsent[0], btoa(pieceAt(unsent.shift()!))], true);
      }
      timer = clock.after(session.msToSend(0) + ANSWER_MS, () => {
        if (clock.now() - heardAt > SILENCE_MS) return onEnd("the device stopped answering");
        unsent.unshift(...unanswered.splice(0));
        sendMore();
      });
    }

    function onLine([word, offset]: string[]): void {
      const place = unanswered.indexOf(Number(offset));
      if (word !== "GOT" || place < 0) return;
      heardAt = clock.now();
      unsent.unshift(...unanswered.splice(0, place));
      sent += pieceAt(unanswered.shift()!).length;
      onSent(sent);
      sendMore();
    }

    const onEnd = (reason: string) => finish(new DeviceError("NOT_CONNECTED", reason));
    if (session.endedBecause) return onEnd(session.endedBecause);
    session.lineListeners.add(onLine);
    session.endListeners.add(onEnd);
    onSent(sent);
    sendMore();
  });
}
