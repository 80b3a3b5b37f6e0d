// Runs a client's requests, each once. A request has a number, and the client sends it again until it is answered. The
// answer to the last one is kept, so a repeated request gets that answer and does not run again.
import { failure, type RadioError } from "../errors";
import { LONGEST_JSON, LONGEST_NAME } from "../protocol/calls";
import type { Fields } from "../protocol/lines";
import { arm } from "../timer";
import { runWithin } from "./deadline";
import type { Endpoint } from "./service";
import type { Supervisor } from "./supervisor";

/** JSON writes a byte as up to six, so this much of any message fits a line. */
const SAFE_LETTERS = 30;

/** Gets a request's third field, and the rest of its line. What it gives, or promises, is the answer. */
export type Verb = (subject: string, rest: string) => unknown;

/** @internal */
export interface Requests {
  verbs: Record<string, Verb>;
  timeoutMs: number;
  /** Only one request runs at a time, whichever link it came from, so that no peer can fill the memory with them. */
  isRunning: boolean;
  /** Has the service send what there is to send. */
  flush(): void;
}

/** Every object inherits `clone`, `on` and more, so a name from a peer is looked for only among a table's own keys. */
export function ownMember<Value>(table: Record<string, Value> | undefined, name: string): Value | undefined {
  if (table && Object.keys(table).includes(name)) return table[name];
}

function failureLine(number: number, error: unknown): Fields {
  const code: unknown = (error as RadioError).code;
  const isWord = typeof code === "string" && code !== "" && code.length <= LONGEST_NAME && !/\W/.test(code);
  const message = ("" + ((error as Error).message || error)).substr(0, LONGEST_JSON);
  const json = JSON.stringify(message);
  const fitting = json.length > LONGEST_JSON ? JSON.stringify(message.substr(0, SAFE_LETTERS)) : json;
  return ["FAIL", number, isWord ? code : "FAILED", fitting];
}

/** The endpoint of one session. */
export function createRequestEndpoint(requests: Requests, supervisor: Supervisor): Endpoint {
  let last = 0;
  let answer: Fields | undefined;
  let due: Fields | undefined;

  function finish(error: unknown, result?: unknown): void {
    const json = "" + JSON.stringify(result ?? null);
    if (json.length > LONGEST_JSON)
      error = failure("FULL", "it ran, but its result is over " + LONGEST_JSON + " bytes");
    due = answer = error ? failureLine(last, error) : ["DONE", last, json];
    requests.isRunning = false;
    requests.flush();
    arm(supervisor, 1);
    // A caller's mistake is no fault of the device.
    if (error && (error as RadioError).code !== "BAD_ARGUMENT") supervisor.complain(error);
  }

  return {
    takeLine(fields) {
      // A client that has nothing to ask sends this, so that it keeps the link.
      if (fields[0] === "PING") return true;
      const verb = ownMember(requests.verbs, fields[0]);
      const number = parseInt(fields[1], 10);
      if (!verb || !(number >= last && number > 0)) return false;
      if (requests.isRunning) due = number === last && answer ? answer : ["WAIT", number];
      else if (number === last) due = answer;
      else {
        last = number;
        answer = undefined;
        requests.isRunning = true;
        runWithin(() => verb(fields[2], fields.slice(3).join(" ")), fields[2], requests.timeoutMs, finish);
      }
      return true;
    },
    nextFields() {
      const fields = due;
      due = undefined;
      return fields;
    },
  };
}
