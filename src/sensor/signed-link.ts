// A collector's end of a session, for a node that has a key. src/device/session.ts is the other end.
import { createSigner, type Sign } from "../device/hmac";
import { failure } from "../errors";
import { IS_ORIGINAL } from "../needs";
import { FROM_DEVICE, type Hash, LONGEST_SESSION_LINE, SESSION_VERSION, TO_DEVICE } from "../protocol/calls";
import { checksum, type Fields, makeLine, splitLines } from "../protocol/lines";

/** What follows the text of a line: a star, the checksum and a newline. */
const ENDING_BYTES = 8;

/** @internal */
export interface SignedLink {
  /** Takes a line of the reader's. Until the node has answered, a greeting goes in its place. */
  sendLine(line: string): void;
  takeBytes(chunk: string): void;
}

/** @internal */
export interface LinkHost {
  /** The node has had the key before, so whatever answers without it is not that node. */
  mustSign: boolean;
  writeLine(line: string): void;
  /** Gets each line that the node has signed, or every line of a node that has no key. */
  handOnLine(line: string): void;
  onSigned(): void;
  onRefused(error: Error): void;
}

export function createSignedLink(key: string, host: LinkHost): SignedLink {
  // An ESP32's random numbers are the same at every start, so the clock's microseconds are part of this.
  const nonce = checksum(E.CRC32, "" + getTime()) + checksum(E.CRC32, getSerial() + E.hwRand());
  let sign: Sign | undefined;
  let challenge = "";
  let hasAnswered = false;
  let greetings = 0;
  let unsent = "";
  let lastHeard = 0;
  let lastSent = 0;

  const signatureOf = (direction: string, fields: Fields) =>
    sign!(direction + challenge + nonce + " " + fields.join(" "));
  const refuse = (reason: string) => host.onRefused(failure("UNSUPPORTED", "the node " + reason));

  /** Takes the signature and the counter off a line, and says whether both are right. */
  function verify(fields: string[]): boolean {
    if (fields.pop() !== signatureOf(FROM_DEVICE, fields)) return false;
    const counter = parseInt(fields.pop()!, 10);
    return counter > lastHeard && !!(lastHeard = counter);
  }

  /** It runs from the event loop, because the reader sends from deep in its own calls, where little stack is left. */
  function sendSigned(line: string): void {
    const counted = [line.slice(0, -ENDING_BYTES), ++lastSent];
    host.writeLine(makeLine(E.CRC32, counted.concat(signatureOf(TO_DEVICE, counted))));
  }

  function hearFirst(fields: string[]): void {
    const hash = fields[3] as Hash;
    if (fields[0] === "HELLO" && fields[3] !== "-") {
      if (fields[1] !== "" + SESSION_VERSION || !(hash === "SHA1" || (hash === "SHA256" && !IS_ORIGINAL)))
        return refuse("signs in a way that this collector cannot");
      sign = createSigner(key, hash);
      challenge = fields[4];
      if (!verify(fields)) return refuse("has another key");
      host.onSigned();
    } else if (host.mustSign) return refuse("had the key before, and answers without it");
    hasAnswered = true;
    if (unsent) link.sendLine(unsent);
  }

  const link: SignedLink = {
    sendLine(line) {
      if (!hasAnswered) {
        unsent = line;
        // A node that takes no calls ignores a greeting. If its own first line was lost, only a request gets an answer.
        host.writeLine(++greetings % 3 ? makeLine(E.CRC32, ["HELLO", nonce]) : line);
      } else if (sign) setTimeout(sendSigned, 0, line);
      else host.writeLine(line);
    },
    takeBytes: splitLines(
      E.CRC32,
      (fields) => {
        if (!hasAnswered) hearFirst(fields);
        else if (sign && !verify(fields)) return;
        if (hasAnswered && fields[0] !== "HELLO") host.handOnLine(makeLine(E.CRC32, fields));
      },
      LONGEST_SESSION_LINE,
    ),
  };
  return link;
}
