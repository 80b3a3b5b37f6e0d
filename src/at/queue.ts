import { failure, type RadioError } from "../errors";
import { CLOSES, MAKES_CALLS } from "../needs";
import { arm, type Timer } from "../timer";
import { expectReply, type Found, type Framer } from "./framer";
import type { Next, Step, Steps } from "./steps";

const MOST_CALLS = 64;
/** So many calls may wait without a look at the memory, which runs the garbage collector. */
const FEW_CALLS = 4;

/**
 * What an exchange waits for.
 * @internal
 */
export interface Expected {
  /** The pattern of the reply, as the framer takes it. */
  pattern?: string;
  /** The fewest bytes that the usual reply has, if that is known. */
  fewestBytes?: number;
  /** Sees each reply of a stream, and gives the milliseconds to wait for the next, or 0 after the last. */
  follow?(reply: string): number;
  /** Replaces the usual message boundaries. */
  boundaries?: RegExp;
  /** Replaces the framer's own way to find messages, for a stream that is binary. */
  cutter?(framer: Framer, quiet: boolean): Found;
  /** The exchange only waits, and ends with the reply `call` when another call is made. */
  yields?: boolean;
  /** The exchange only waits, and ends when the state pin falls. */
  endsWithBlink?: boolean;
}

/** @internal */
interface Call<Context, Result> {
  subject: Context;
  steps: Steps<Context>;
  outcome?(reply: string): Result;
  fulfil(result?: Result): void;
  refuse(error: RadioError): void;
  thrown?: RadioError;
}

/**
 * Runs calls one after another and step by step, and keeps one command in flight. As a timer it ends that exchange.
 * Only this file changes it.
 * @internal
 */
export interface Queue extends Timer {
  /** What the exchange in flight waits for. */
  awaited?: Expected;
  /** The call that runs, and those that wait. */
  calls: Call<unknown, unknown>[];
  reply: string;
  /** The exchange has had its extra time for bytes that the framer holds. */
  extended?: boolean;
  closed?: boolean;
  /** The calls that find the queue full share this, because a rejection of its own costs more than a waiting call. */
  refusal?: Promise<never>;
  framer: Framer;
  port: Serial;
  quietMs: number;
}

/** @internal */
export interface Queued {
  queue: Queue;
}

/** Every object has the interpreter's own events, which it runs from its event loop. */
interface Emitter {
  on?(event: string, listener: (queue: Queue) => void): void;
  emit?(event: string, queue: Queue): void;
}

export function closedError(): RadioError {
  return failure("CLOSED", "the radio is closed");
}

/** Takes what is not a plain step: a guard, a step that an error skips, or the end of the call. */
function unwind(queue: Queue, call: Call<unknown, unknown>): Next<unknown> {
  const step = call.steps.shift();
  const error = call.thrown;
  if (!step) {
    if (error) call.refuse(error);
    else call.fulfil(call.outcome && call.outcome(queue.reply));
    queue.calls.shift();
    if (MAKES_CALLS) queue.refusal = undefined;
  } else if (typeof step !== "function") {
    call.thrown = undefined;
    return step.guard(call.subject, error);
  }
}

/** Runs from the event loop alone, never inside a listener or the program's own call. */
function run(queue: Queue): void {
  for (let call; !queue.awaited && (call = queue.calls[0]);) {
    try {
      const isPlain = !call.thrown && typeof call.steps[0] === "function";
      let next = isPlain ? (call.steps.shift() as Step<unknown>) : /*@__NOINLINE__*/ unwind(queue, call);
      while (typeof next === "function") next = next(call.subject, queue.reply);
      if (typeof next === "string") queue.reply = next;
      else if (next) call.steps = next.concat(call.steps);
    } catch (thrown) {
      call.thrown = thrown as RadioError;
    }
  }
}

/** Ends the exchange in flight, if there is one, and has the next step run. */
export function finish(queue: Queue & Emitter, error?: RadioError): void {
  if (!queue.awaited) return;
  if (error) queue.calls[0].thrown = error;
  queue.awaited = undefined;
  expectReply(queue.framer, undefined);
  arm(queue);
  queue.emit!("run", queue);
}

function expire(queue: Queue): void {
  // Held bytes may be a reply that only quiet can end, so the wait is extended. It is extended only once, or noise
  // would hold the queue for ever.
  if (queue.framer.held && !queue.extended) arm(queue, queue.quietMs + 1);
  else finish(queue);
  queue.extended = true;
}

export function createQueue(port: Serial, framer: Framer, quietMs: number): Queue {
  const queue: Queue & Emitter = { awaited: undefined, calls: [], reply: "", framer, port, quietMs, fire: expire };
  queue.on!("run", run);
  return queue;
}

/** A quarter of the memory must stay free, for a search for the module or for refused calls and their handlers. */
function isShortOfMemory(): boolean {
  const memory = process.memory();
  return memory.free < memory.total / 4;
}

/** Runs steps when the calls before them have ended. `outcome` makes the result from the last reply. */
export function enqueue<Context extends Queued, Result = void>(
  subject: Context,
  steps: Steps<Context>,
  outcome?: (reply: string) => Result,
): Promise<Result> {
  const queue: Queue & Emitter = subject.queue;
  const waiting = queue.calls.length;
  if (MAKES_CALLS && !(CLOSES && queue.closed) && waiting >= FEW_CALLS && (waiting >= MOST_CALLS || isShortOfMemory()))
    return (queue.refusal = queue.refusal || Promise.reject(failure("FULL", waiting + " calls are waiting")));
  return new Promise((fulfil, refuse) => {
    if (CLOSES && queue.closed) throw closedError();
    const call: Call<Context, Result> = {
      subject,
      steps,
      outcome,
      fulfil: fulfil as Call<Context, Result>["fulfil"],
      refuse,
    };
    if (queue.calls.push(call as Call<unknown, unknown>) === 1) queue.emit!("run", queue);
    if (queue.awaited && queue.awaited.yields) answer(queue, "call");
  });
}

/** Changes the pattern of the reply that is awaited. */
export function expect(queue: Queue, pattern: string): void {
  expectReply(queue.framer, new RegExp(pattern, "i"));
}

/** Writes a text as one burst. The next step gets the reply, or an empty string after `ms` of silence. */
export function exchange(queue: Queue, text: string, ms: number | undefined, expected: Expected): void {
  if (CLOSES && queue.closed) throw closedError();
  queue.port.write(text);
  queue.reply = "";
  queue.extended = false;
  queue.awaited = expected;
  if (expected.pattern) expect(queue, expected.pattern);
  arm(queue, ms);
}

/** Lets time pass. Like an exchange, it ends early with an error. */
export function pause(ms: number): Step<Queued> {
  return (context) => exchange(context.queue, "", ms, {});
}

export function answer(queue: Queue, reply: string): void {
  const expected = queue.awaited!;
  queue.reply = reply;
  queue.extended = false;
  const ms = expected.follow && expected.follow(reply);
  // `follow` can run the program's own code, which may have closed the radio.
  if (ms && queue.awaited) arm(queue, ms);
  else finish(queue);
}

/** Answers with a notice if the command in flight takes it for its reply, and says whether it did. */
export function offer(queue: Queue, notice: string): boolean {
  const shape = queue.framer.shape;
  if (!shape || !shape.test(notice)) return false;
  answer(queue, notice);
  return true;
}

/** Fails the calls that have yet to take a certain step. */
export function failWaiting<Context>(queue: Queue, step: Step<Context>, error: RadioError): void {
  for (const call of queue.calls) if (call.steps.includes(step as Step<unknown>)) call.thrown = error;
}

/** Fails the call that runs, and every later one. */
export function shut(queue: Queue): void {
  queue.closed = true;
  for (const call of queue.calls) call.thrown = closedError();
  finish(queue);
}
