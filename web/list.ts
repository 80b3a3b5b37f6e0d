// The list of known devices.
import { unitOf } from "../src/protocol/units.js";
import { addressOf, type Device, type Devices, titleOf } from "./devices.js";
import { byId, create } from "./elements.js";
import { formatAge, formatValue } from "./format.js";
import { faultsOf } from "./health.js";
import { isSummarised } from "./store.js";
import { hasStopped } from "./summary.js";

const VALUES_SHOWN = 3;

function lastValuesOf(device: Device, devices: Devices): string {
  const stored = devices.logs.get(device.logs.at(-1)!);
  if (!stored || !isSummarised(stored)) return "";
  const summary = stored.summary!;
  const current = summary.latest.filter((one) => !hasStopped(one, summary)).slice(0, VALUES_SHOWN);
  return current.map(({ name, value }) => `${name} ${formatValue(value, unitOf(name))}`).join(" · ");
}

function itemOf(device: Device, devices: Devices): HTMLElement {
  const heading = create("span", { className: "name" }, titleOf(device));
  const seen = create("span", { className: "quiet" }, `Visited ${formatAge(device.seenAt)}`);
  const link = create("a", { className: "card", href: addressOf(device) });
  link.append(create("span", { className: "heading" }, heading, seen));
  const [values, faults] = [lastValuesOf(device, devices), faultsOf(device.health ?? {}).join(" · ")];
  if (values) link.append(create("span", { className: "quiet" }, values));
  if (faults) link.append(create("span", { className: "fault" }, faults));
  return create("li", {}, link);
}

/** Without `devices`, hides the list. */
export function showList(devices?: Devices): void {
  byId("home").hidden = !devices;
  byId("empty").hidden = !!devices?.all.length;
  byId("devices").replaceChildren(...(devices?.all.map((device) => itemOf(device, devices)) ?? []));
}

/** The services to look for besides an HM-10's: those of known devices, and the one that the user has typed. */
export function servicesWanted(devices: Devices): number[] {
  const typed = byId<HTMLInputElement>("service").value.trim();
  if (typed && !/^(0x)?[\da-f]{4}$/i.test(typed)) throw new Error("the service must be four hex digits, such as FFF0");
  const known = devices.all.flatMap((device) => device.services ?? []);
  return [...new Set(typed ? [parseInt(typed, 16), ...known] : known)];
}
