// The part of the page that shows how a device is doing.
import { counted } from "../client/text.js";
import type { Health } from "../src/protocol/reader.js";
import type { Device } from "./devices.js";
import { byId, create, say } from "./elements.js";
import { formatMoment, formatNumber } from "./format.js";

const NO_HEALTH =
  "This node gives no health report. One on an Espruino Original has no room for it, and its interval cannot be changed from here.";

const TROUBLES = [
  ["failedReadings", "failed reading"],
  ["moduleResets", "module reset"],
  ["badPages", "bad flash page"],
] as const;

const CAUSES = new Map([
  ["power", "The power came on"],
  ["pin", "The reset pin"],
  ["software", "A new program, or the program's own request"],
  ["watchdog", "The watchdog, because the program was stuck"],
  ["memory", "The program ran out of memory"],
  ["crash", "A crash, the watchdog or a lack of memory"],
]);
const BAD_CAUSES = ["watchdog", "memory", "crash"];

/** A few words for each fault. */
export function faultsOf(health: Health): string[] {
  const faults = TROUBLES.filter(([field]) => health[field]).map(([field, noun]) => counted(health[field]!, noun));
  if (BAD_CAUSES.includes(health.restartCause!)) faults.push("restarted by a fault");
  if (health.lastError && !faults.length) faults.push("an error");
  return faults;
}

function detailsOf(health: Health): [term: string, text: string | undefined, isFault?: boolean][] {
  const { restartCause, errorAt, leastFreeBlocks } = health;
  return [
    ["Last restart", CAUSES.get(restartCause!) ?? restartCause, BAD_CAUSES.includes(restartCause!)],
    ["Last error", health.errorMessage ?? health.lastError, true],
    ["Thrown at", errorAt && `${errorAt}, which hm10 locate finds in the source`],
    ["Least memory", leastFreeBlocks === undefined ? undefined : `${formatNumber(leastFreeBlocks)} blocks free`],
    ["Build", health.build],
  ];
}

/** @param isLive The report has come over the link that is up. */
export function showHealth(device: Device | undefined, isLive: boolean): void {
  const health = device?.health;
  byId("care").hidden = health === undefined;
  byId("troubled").hidden = !faultsOf(health ?? {}).length;
  byId("details").replaceChildren();
  say(byId("reported"), health && !isLive ? `As reported on ${formatMoment(device.healthAt!)}` : "");
  if (!health) return say(byId("health"), health === null ? NO_HEALTH : "");

  const faults = faultsOf(health).map((text) => create("strong", { className: "fault" }, text));
  // The owner's first link, before the key was entered, counts as a stranger's, so that is not marked as a fault.
  const notes = [...faults, ...(health.strangers ? [counted(health.strangers, "stranger's link")] : [])];
  const parts = (notes.length ? notes : ["no faults"]).flatMap((part) => [" · ", part]);
  byId("health").hidden = false;
  byId("health").replaceChildren(counted(health.restarts ?? 0, "start"), ...parts);
  for (const [term, text, isFault] of detailsOf(health))
    if (text)
      byId("details").append(create("dt", {}, term), create("dd", { className: isFault ? "fault" : "" }, String(text)));
}
