// Signs that the module has lost power or its settings, which a device counts as part of its health.
import type { Next } from "../at/steps";
import type { Core } from "./core";

/** @inline */
export function noteReset(core: Core): void {
  core.wasReset = true;
}

/** Says whether the module has been reset since the last time that this was asked. */
export function takeReset(core: Core): boolean {
  const wasReset = !!core.wasReset;
  core.wasReset = false;
  return wasReset;
}

/** The step that follows whatever may have restarted the module. It sets the advertised values again. */
export function readvertise(core: Core): Next<Core> {
  return core.advertised && core.advertised.setAgain;
}
