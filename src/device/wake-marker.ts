// An ESP32 reports the cause of its last hardware reset, so it still says "woken from sleep" after a new script has been
// uploaded. The wake marker is a file that shows that the script which is starting is the one that went to sleep.

const FILE = "hm10.node";
const MARKER = "[1]";

/** Whether this start ends the script's own sleep. Call it only once. */
export function hasWoken(): boolean {
  // Every upload ends the script with this event, and deep sleep does not.
  E.on("kill", () => require("Storage").erase(FILE));
  return ESP32.getWakeupCause() > 0 && require("Storage").read(FILE) === MARKER;
}

export function writeWakeMarker(onError: (error: unknown) => void): void {
  try {
    // Storage leaves a file alone if it already holds the same bytes.
    require("Storage").write(FILE, MARKER);
  } catch (error) {
    onError(error);
  }
}
