// Holds what a peer sends, and hands it on a line at a time from the event loop. So the stack stays low, and no tick of
// the loop is so long that the port loses bytes unseen. What does not fit is counted, and the protocols send it again.
import { countDropped, type Stats } from "../stats";
import { arm, type Timer } from "../timer";

const MOST_BYTES = 768;

/** @internal */
export interface Intake extends Timer {
  held: string;
  stats: Stats;
  /** Nothing is handed on without it. */
  onLine?: (line: string) => void;
}

function handOn(intake: Intake): void {
  const end = intake.held.indexOf("\n") + 1 || intake.held.length;
  const line = intake.held.substr(0, end);
  intake.held = intake.held.substr(end);
  if (intake.held) arm(intake, 1);
  if (intake.onLine) intake.onLine(line);
}

export function createIntake(stats: Stats): Intake {
  return { held: "", stats, fire: handOn };
}

export function takeChunk(intake: Intake, chunk: string): void {
  if (intake.held.length + chunk.length > MOST_BYTES) countDropped(intake.stats, chunk.length);
  else intake.held += chunk;
  if (intake.onLine && !intake.running) arm(intake, 1);
}
