// A session begins with a client's HELLO. With a key, each line of it is numbered and signed, in both directions, and
// the signature covers a challenge that no other session has. So no recorded line is ever accepted a second time.
import { HAS_UPDATES, IS_ESP32 } from "../needs";
import { FROM_DEVICE, SESSION_VERSION, SIGNATURE_LETTERS, TO_DEVICE } from "../protocol/calls";
import { firstFields } from "../protocol/lines";
import { HAS_KEY } from "./given";
import { HASH, type Sign } from "./hmac";
import type { Journal } from "./journal";
import type { Endpoint } from "./service";

/**
 * The chip's serial number tells devices apart, the journal's name and count tell starts apart, and the clock tells
 * the sessions of one start apart. The random number only adds to that: an ESP32 gives the same ones at every start.
 */
function newChallenge(sign: Sign, journal: Journal): string {
  return sign([getSerial(), journal.logId, journal.kept.starts, getTime(), E.hwRand()].join(" "));
}

/**
 * The endpoint of one link, which passes on only the lines of the present session.
 * @param offers What the device has, such as `calls,log`.
 * @param createInner Is called for each session.
 */
export function createSession(
  sign: Sign | undefined,
  journal: Journal,
  offers: string,
  createInner: () => Endpoint,
): Endpoint {
  let inner: Endpoint | undefined;
  let nonce: string | undefined;
  let challenge = "-";
  let greetingDue = false;
  let lastHeard = 0;
  let lastSent = 0;

  const signed = (direction: string, text: string) => text + " " + sign!(direction + challenge + nonce + " " + text);

  return {
    takeLine(fields) {
      if (fields[0] === "HELLO" && fields[1]) {
        // A client repeats its HELLO if the answer is lost, and that must not begin the session again.
        if (fields[1] !== nonce) {
          nonce = fields[1];
          if (HAS_KEY && sign) challenge = newChallenge(sign, journal);
          lastHeard = 0;
          inner = undefined;
        }
        greetingDue = true;
        return !sign;
      }
      if (!nonce) return false;
      if (HAS_KEY && sign) {
        const line = fields.join(" ");
        const text = line.slice(0, -SIGNATURE_LETTERS - 1);
        const end = text.lastIndexOf(" ");
        const counter = parseInt(text.substr(end + 1), 10);
        if (!(counter > lastHeard) || line !== signed(TO_DEVICE, text)) return false;
        lastHeard = counter;
        fields = firstFields(text.substr(0, end));
      }
      // This is made only now, so that nothing but the greeting goes to a peer that has not shown the key.
      if (!inner) inner = createInner();
      return inner.takeLine(fields);
    },
    nextFields() {
      const fields = greetingDue
        ? [
            "HELLO",
            SESSION_VERSION,
            offers + (HAS_UPDATES ? ",updates" : "") + (IS_ESP32 ? ",slow" : ""),
            sign ? HASH : "-",
            challenge,
          ]
        : inner && inner.nextFields();
      greetingDue = false;
      return HAS_KEY && sign && fields ? [signed(FROM_DEVICE, fields.join(" ") + " " + ++lastSent)] : fields;
    },
  };
}

/** Two protocols on one link. What the first has to send goes first. */
export function joinEndpoints(first: Endpoint, second: Endpoint): Endpoint {
  return {
    takeLine: (fields) => first.takeLine(fields) || second.takeLine(fields),
    nextFields: () => first.nextFields() || second.nextFields(),
  };
}
