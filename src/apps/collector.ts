// Visits sensor nodes in turn, and prints one line of JSON for each reading, gap, report of health and failed visit.
import { config, options, port } from "espruino-hm10/board";
import { connect } from "../index";
import { IS_ESP32, IS_LINUX } from "../needs";
import { type CollectorOptions, type Health, startCollector } from "../sensor/index";
import { closeBoard } from "./close-board";

/** The time that a 9600-baud port needs to empty its transmit queue. Printing faster would hold the script up. */
const LINE_MS = 135;
/** These members of the health are printed apart from the counts, as they travel. */
const DETAILS = "restartCause errorMessage errorAt leastFreeBlocks build";
const HIGH_BYTE = /\\u00[89A-F][0-9A-F]/;

/** Espruino's JSON escapes each byte of UTF-8 as if it were a character, which would garble text for its reader. */
function printJson(node: string, fields: object): void {
  const parts: string[] = [];
  for (let part of JSON.stringify(Object.assign({ node }, fields)).split("\\\\")) {
    for (let escape; (escape = HIGH_BYTE.exec(part));)
      part = part.split(escape[0]).join(String.fromCharCode(parseInt(escape[0].slice(2), 16)));
    parts.push(part);
  }
  print(parts.join("\\\\"));
}

const collectorOptions = config as CollectorOptions & { serialConsole?: boolean };
const usb = global.USB as Serial | undefined;
if (collectorOptions.serialConsole) collectorOptions.spacingMs = LINE_MS;
// Unplugged, an STM32 prints to Serial1 or to nowhere. Older firmware shows that only by moving the console.
else if (usb && !IS_ESP32 && !IS_LINUX)
  collectorOptions.isHeard = () => (usb.isConnected ? usb.isConnected() : E.getConsole() === "USB");
collectorOptions.onHealth = (health, node) => {
  const details: Record<string, unknown> = {};
  for (const name of DETAILS.split(" ") as (keyof Health)[]) {
    details[name] = health[name];
    delete health[name];
  }
  printJson(node, { health, details: details.build ? details : undefined });
};
collectorOptions.onTaken = (taken, node) => printJson(node, taken);
collectorOptions.onEntry = (entry, node) => printJson(node, entry);
collectorOptions.onError = (error, node) => {
  const failure = error as { code: string; message: string };
  printJson(node, { error: failure.code, message: failure.message });
};

closeBoard(port);
// Otherwise the console draws its prompt between the lines.
echo(false);
startCollector(connect(port, options), collectorOptions);
