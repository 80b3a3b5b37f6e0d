import { READS_STATS } from "./needs";

/** Counts since `connect`. */
export interface Stats {
  /** Bytes of payload handed to the module. */
  sent: number;
  /** Bytes of payload that came from the module. */
  received: number;
  /** Bytes that a full receive buffer turned away, that `discard` or `close` threw out, or that were noise. */
  dropped: number;
  /** Commands that were sent again because the module ignored them. */
  retries: number;
  /** Commands that were never answered. */
  timeouts: number;
}

export function countDropped(stats: Stats, bytes: number): void {
  if (READS_STATS) stats.dropped += bytes;
}
