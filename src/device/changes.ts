// Tells a client of the changes of controls, in order. The oldest is sent until the client says that it has seen it.
import { fail } from "../errors";
import { LONGEST_JSON } from "../protocol/calls";
import { HAS_URGENT } from "./given";
import type { Journal } from "./journal";
import type { Endpoint } from "./service";
import { endRest, type Supervisor } from "./supervisor";

/** The line that reports one change. */
type Change = [word: "CHANGED", number: number, name: string, json: string];

/** @internal */
export interface Changes {
  unseen: Change[];
  lastNumber: number;
  /** The controls that have had an urgent change since a client last saw everything. */
  urgentNames?: string[];
}

/** Is called before an urgent change is added. */
export function markUrgent(changes: Changes, name: string, supervisor: Supervisor): void {
  const journal = supervisor.check.journal;
  const names = changes.urgentNames || [];
  if (names.includes(name)) return;
  changes.urgentNames = names.concat(name);
  // An earlier change would keep the first place, and this one would give way to the next.
  changes.unseen = changes.unseen.filter((change) => change[2] !== name);
  journal.kept.unseen = journal.unsaved = true;
  endRest(supervisor);
}

/** Of each control at most two changes wait, the first and the latest. So a door that opens and shuts shows both. */
export function addChange(changes: Changes, name: string, value: unknown): void {
  const json = "" + JSON.stringify(value ?? null);
  if (json.length > LONGEST_JSON) fail("FULL", name + " is over " + LONGEST_JSON + " bytes");
  let kept = 0;
  changes.unseen = changes.unseen.filter((change) => change[2] !== name || !kept++);
  changes.unseen.push(["CHANGED", ++changes.lastNumber, name, json]);
}

/** The endpoint of one session. A client reads the values when it begins, so it is told of no earlier changes but urgent ones. */
export function createChangeEndpoint(changes: Changes, journal: Journal): Endpoint {
  const urgentOnes = () => changes.unseen.filter((change) => (changes.urgentNames || []).includes(change[2]));
  let sent: Change | undefined;
  changes.unseen = HAS_URGENT ? urgentOnes() : [];
  return {
    takeLine(fields) {
      if (fields[0] !== "PING") return false;
      // A PING names the last change that the client has seen. If that is not the one that was sent, it was lost.
      if (sent && sent[1] === parseInt(fields[1], 10) && (!HAS_URGENT || sent === changes.unseen[0]))
        changes.unseen.shift();
      sent = undefined;
      if (HAS_URGENT && journal.kept.unseen && !urgentOnes().length) {
        changes.urgentNames = journal.kept.unseen = undefined;
        journal.unsaved = true;
      }
      return true;
    },
    nextFields: () => (sent ? undefined : (sent = changes.unseen[0])),
  };
}
