import type { Values } from "./values.js";

/** Bytes of stack, from the frames of the C functions in the Pico's and the Original's 2v29. */
export const FRAMES = {
  /** In use when the idle loop enters a script. */
  idle: 600,
  /** From a promise to its executor or to a handler. */
  promise: 400,
  /** From `require` to a module's top level. */
  require: 660,
};

/** The interpreter refuses to go on with less than this left. */
const RESERVE = 512;
/** What a measurement on a chip finds beyond the deepest call: its built-in, skipped code and an interrupt. */
const INNERMOST = 1200;

/** An estimate of the C stack that Espruino would be using. Scripts report each call to it; see `nesting.ts`. */
export class Stack {
  /** The most bytes so far. */
  deepest = 0;
  private depth = FRAMES.idle;
  /** While this unwinds the script, no `catch` or `finally` runs. Only a promise stops it. */
  private overflow?: Error;

  constructor(
    private readonly bytes: number,
    private readonly values: Values,
    private readonly onOverflow: () => void,
  ) {}

  /** The script has returned to the idle loop. */
  unwind(): void {
    this.depth = FRAMES.idle;
    this.overflow = undefined;
  }

  /** A promise has turned what was thrown into a rejection. */
  recover(): void {
    this.overflow = undefined;
  }

  /** Runs script code from inside a built-in. */
  within<Result>(bytes: number, action: () => Result): Result {
    const before = this.depth;
    this.depth += bytes;
    try {
      return action();
    } finally {
      this.depth = before;
    }
  }

  /** What a rewritten script calls. */
  helpers(): Record<string, unknown> {
    return {
      /** Gives the depth to go back to. */
      Enter: (bytes: number): number => {
        const before = this.depth;
        const depth = before + bytes;
        this.deepest = Math.max(this.deepest, depth + INNERMOST);
        if (depth > this.bytes - RESERVE) {
          this.onOverflow();
          throw (this.overflow = this.values.error("Too much recursion - the stack is about to overflow"));
        }
        this.depth = depth;
        return before;
      },
      Leave: (before: number, result: unknown): unknown => {
        this.depth = before;
        return result;
      },
      Try: (): number => {
        this.overflow = undefined;
        return this.depth;
      },
      Catch: (depth: number): void => {
        if (this.overflow) throw this.overflow;
        this.depth = depth;
      },
    };
  }
}
