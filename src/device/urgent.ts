// Shows in the advertisement that something urgent waits, so that a client which only listens knows when to link.
import { enqueue } from "../at/queue";
import type { RadioError } from "../errors";
import { advertise } from "../index";
import { IS_ESP32 } from "../needs";
import { URGENT_FLAG } from "../protocol/advertised";
import { hangUp } from "../radio/hang-up";
import type { Check } from "./check";
import type { Journal } from "./journal";

export interface Urgency {
  /** Shows in the advertisement that there is news, until a client has fetched it. */
  urgent?: boolean;
}

function flagOf(journal: Journal): number {
  return journal.kept.unseen || journal.kept.urgent! > journal.acknowledged ? URGENT_FLAG : 0;
}

/** Whether the module advertises another flag than it should. One that has failed its check is left alone. */
export function isFlagStale(check: Check): boolean {
  return check.passed && check.journal.kept.shown !== flagOf(check.journal);
}

/** The module takes no command in a link, so this ends any link that is not being served. */
export function showFlag(check: Check, onUnsupported: (error: unknown) => void): Promise<void> {
  const journal = check.journal;
  const core = check.core;
  const flag = flagOf(journal);
  const onShown = (): void => {
    journal.kept.shown = flag;
    // Otherwise an ESP32 would set it again at every wake.
    if (IS_ESP32) journal.unsaved = true;
  };
  return enqueue(core, [hangUp(core)])
    .then(() => advertise(core.radio, { flag }))
    .then(onShown, (error: RadioError) => {
      if (error.code !== "UNSUPPORTED") throw error;
      onShown();
      if (flag) onUnsupported(error);
    });
}
