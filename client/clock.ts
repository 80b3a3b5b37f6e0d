/** Where time comes from, so that the same code runs on the computer's clock and on a simulated one. */
export interface Clock {
  /** Milliseconds from any starting point. Setting the date does not change it. */
  now(): number;
  /** Seconds since 1970. */
  date(): number;
  after(ms: number, run: () => void): { cancel(): void };
}

export const realClock: Clock = {
  now: () => performance.now(),
  date: () => Date.now() / 1000,
  after(ms, run) {
    const timer = setTimeout(run, ms);
    return { cancel: () => clearTimeout(timer) };
  },
};

/** Waits for so long, but no longer than until `stop`. */
export function pause(clock: Clock, ms: number, stop?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = () => {
      timer.cancel();
      stop?.removeEventListener("abort", end);
      resolve();
    };
    const timer = clock.after(stop?.aborted ? 0 : ms, end);
    stop?.addEventListener("abort", end);
  });
}
