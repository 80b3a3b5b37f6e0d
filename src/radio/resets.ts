// Signs that the module has lost power or its settings, which a device counts as part of its health.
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
