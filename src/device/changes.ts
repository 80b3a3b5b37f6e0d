// Tells a client of the changes of controls, in order. The oldest is sent until the client says that it has seen it.
import { fail } from "../errors";
import { LONGEST_JSON } from "../protocol/calls";
import type { Endpoint } from "./service";

/** The line that reports one change. */
type Change = [word: "CHANGED", number: number, name: string, json: string];

/** @internal */
export interface Changes {
  unseen: Change[];
  lastNumber: number;
}

/** Of each control at most two changes wait, the first and the latest. So a door that opens and shuts shows both. */
export function addChange(changes: Changes, name: string, value: unknown): void {
  const json = "" + JSON.stringify(value ?? null);
  if (json.length > LONGEST_JSON) fail("FULL", name + " is over " + LONGEST_JSON + " bytes");
  let kept = 0;
  changes.unseen = changes.unseen.filter((change) => change[2] !== name || !kept++);
  changes.unseen.push(["CHANGED", ++changes.lastNumber, name, json]);
}

/** The endpoint of one session. A client reads the values when it begins, so it is not told of earlier changes. */
export function createChangeEndpoint(changes: Changes): Endpoint {
  let sent: Change | undefined;
  changes.unseen = [];
  return {
    takeLine(fields) {
      if (fields[0] !== "PING") return false;
      // A PING names the last change that the client has seen. If that is not the one that was sent, it was lost.
      if (sent && sent[1] === parseInt(fields[1], 10)) changes.unseen.shift();
      sent = undefined;
      return true;
    },
    nextFields: () => (sent ? undefined : (sent = changes.unseen[0])),
  };
}
