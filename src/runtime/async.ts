// What runs an `async` function. The build turns its body into a state machine, which runs from one `await` to the next.
// The Original has stack for only some twenty calls, so nothing here calls a machine through a built-in such as `apply`.

/** Why a machine stopped in the middle of its work. Babel writes the numbers for `return` and for a jump. */
const RESUME = 0;
const THROW = 1;
const JUMP = 3;
const FINISHED = -1;

/** The states at which a `try` statement's parts begin, and the one after it. Inner statements are listed first. */
type Try = [start: number, handler?: number, finalizer?: number, after?: number] & {
  /** What goes on once the `finally` block has run. */
  pending?: [kind: number, value: unknown];
};

/** One call of an `async` function. The names of one letter are those that Babel's machines use. */
interface Task {
  /** The state to run next. */
  n: number;
  /** The state that is running. Only a machine with a `try` keeps it. */
  p: number;
  /** What the last `await` gave, the error for a `catch`, or in the end the function's result. */
  v?: unknown;
  a: typeof leave;
  f: typeof endFinally;
  tries: Try[];
  machine?(task: Task): unknown;
  /** What the machine last gave: a value to wait for, a loop body's task, or `leave` if it can go on at once. */
  outcome: unknown;
  hasThrown?: boolean;
  /** For the body of a loop, the task that it is part of. */
  caller?: Task;
  settle?: [resolve: (value: unknown) => void, reject: (reason: unknown) => void];
}

/** Picks the next state after an `await`, a `throw`, a `return`, or a jump to the state `value`. */
function leave(this: Task, kind: number, value?: unknown): unknown {
  this.v = value;
  if (kind === RESUME) return leave;
  for (const entry of this.tries) {
    if (this.p < entry[0]) continue;
    if (kind === THROW && entry[1] && this.p < entry[1]) {
      this.n = entry[1];
      return leave;
    }
    const finalizer = entry[2];
    if (!finalizer) continue;
    const isInFinally = this.p >= finalizer;
    const first = isInFinally ? finalizer : entry[0];
    const last = isInFinally ? entry[3]! - 1 : finalizer;
    if (kind === JUMP && (value as number) > first && (value as number) <= last) continue;
    // To leave a `finally` block early cancels whatever was waiting for it.
    entry.pending = isInFinally ? undefined : [kind, value];
    if (isInFinally) continue;
    this.n = finalizer;
    return leave;
  }
  this.n = kind === JUMP ? (value as number) : FINISHED;
  this.hasThrown = kind === THROW;
  return leave;
}

function endFinally(this: Task, finalizer: number): unknown {
  const entry = this.tries.find((candidate) => candidate[2] === finalizer)!;
  const pending = entry.pending;
  if (pending) return this.a(pending[0], pending[1]);
  this.n = entry[3]!;
  return leave;
}

export function createTask(machine: Task["machine"], tries?: Try[]): Task {
  return { n: 0, p: 0, a: leave, f: endFinally, outcome: leave, machine, tries: tries || [] };
}

/** Runs a task until it has to wait. The first call gives the function's promise. */
export function proceed(task: Task): Promise<unknown> | undefined {
  let promise: Promise<unknown> | undefined;
  if (!task.caller && !task.settle) promise = new Promise((resolve, reject) => (task.settle = [resolve, reject]));
  for (;;) {
    const outcome = task.outcome as Task | undefined;
    if (task.n === FINISHED) {
      // The machine's scope holds the task, and Espruino is slow to free a circle.
      task.machine = undefined;
      if (!task.caller) break;
      task.caller.outcome = task.caller.a(task.hasThrown ? THROW : RESUME, task.v);
      task = task.caller;
    } else if (task.outcome === leave) {
      task.outcome = task.machine!(task);
    } else if (outcome && outcome.a === leave) {
      outcome.caller = task;
      task = outcome;
    } else {
      wait(task);
      return promise;
    }
  }
  task.settle![task.hasThrown ? 1 : 0](task.v);
  return promise;
}

function wait(task: Task): void {
  Promise.resolve(task.outcome).then(
    (value) => {
      task.v = value;
      task.outcome = task.machine!(task);
      proceed(task);
    },
    (error) => {
      task.outcome = task.a(THROW, error);
      proceed(task);
    },
  );
}
