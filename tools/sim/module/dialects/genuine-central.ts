import type { Advertisement } from "../../air/air.js";
import type { PipeUuids } from "../../air/gatt-device.js";
import { toHex } from "../../core/checks.js";
import { has, isNewerChip } from "../models.js";
import type { Lifecycle } from "../lifecycle.js";
import { NO_ADDRESS } from "../settings.js";
import { type Command, signalText } from "./genuine-commands.js";

const APPLE_BEACON = "4C000215";

/** Scanning and connecting. All of it needs `AT+ROLE1` and `AT+IMME1`. */
export function centralCommands(module: Lifecycle): Command[] {
  const { model, central, radio, settings } = module;
  const newer = isNewerChip(model);
  const command = (form: RegExp, present: boolean, run: (match: RegExpExecArray) => string | undefined): Command => [
    form,
    present,
    (match, remote) => (!remote && module.isCentral && settings.IMME === "1" ? run(match) : undefined),
  ];
  const scan = (opening: string, record: (device: Advertisement) => string, limit?: number): string => {
    central.scan({ record, end: () => "OK+DISCE" }, limit);
    return opening;
  };
  const connect = (
    address: string | undefined,
    type: number | undefined,
    prefix: string,
    accepted: string,
    pipe?: PipeUuids,
  ): string => {
    if (central.connecting || !address) return `${prefix}E`;
    central.connect(address, type, `${prefix}F`, pipe);
    return prefix + accepted;
  };
  return [
    command(/^DISC\?$/, has(model, 521), () =>
      scan("OK+DISCS", (device) => deviceRecord(module, device), has(model, 535) ? Infinity : 6),
    ),
    command(/^DISI\?$/, has(model, 539), () =>
      scan(newer ? "OK+DISCS" : "OK+DISIS", (device) => (newer ? "OK+DIS0:" : "OK+DISC:") + beaconRecord(device)),
    ),
    command(/^DISA\?$/, has(model, 547), () => scan("OK+DISAS", rawRecord)),
    command(/^CONNL$/, true, () =>
      radio.lastPeer === NO_ADDRESS ? "OK+CONNN" : connect(radio.lastPeer, undefined, "OK+CONN", "L"),
    ),
    command(/^CONN([0-5])$/, has(model, 521), ([, index]) =>
      connect(central.found.splice(0)[Number(index)]?.address, undefined, "OK+CONN", index),
    ),
    command(/^CON([0-9A-Fa-f]{12})$/, true, ([, address]) => connect(address.toUpperCase(), 0, "OK+CONN", "A")),
    command(/^CO([012])([0-9A-Fa-f]{12})$/, has(model, 531), ([, type, address]) =>
      connect(address.toUpperCase(), Number(type), `OK+CO${type}${type}`, "A"),
    ),
    command(
      /^CO([N012])([0-9A-F]{12})([0-9A-F]{4})([0-9A-F]{4})$/,
      has(model, 603) && model.level < 700,
      ([, type, address, write, notify]) =>
        module.active.COMP === "1"
          ? connect(address, Number(type) || 0, `OK+CO${type}${type}`, "A", { write, notify })
          : undefined,
    ),
  ];
}

function deviceRecord({ model, settings }: Lifecycle, device: Advertisement): string {
  const head = `OK+DIS${has(model, 531) ? device.addressType : "C"}:${device.address}`;
  const rssi = signalText(device.rssi);
  if (isNewerChip(model)) return `${head}:${rssi}:${device.name}\r\n`;
  const show = Number(settings.SHOW);
  return head + (show & 2 ? `OK+RSSI:${rssi}\r\n` : "") + (show & 1 ? `OK+NAME:${device.name}\r\n` : "");
}

function beaconFields({ beacon }: Advertisement): string[] {
  if (!beacon) return [8, 32, 10].map((length) => "0".repeat(length));
  const numbers = toHex(beacon.major, 4) + toHex(beacon.minor, 4) + toHex(beacon.power & 0xff, 2);
  return [APPLE_BEACON, beacon.uuid.replaceAll("-", "").toUpperCase(), numbers];
}

function beaconRecord(device: Advertisement): string {
  return [...beaconFields(device), device.address, signalText(device.rssi)].join(":");
}

/** Each element is a length, a type and a value. A beacon leaves no room for another. */
function plainData(device: Advertisement): string {
  const element = (field: string): string => String.fromCharCode(field.length) + field;
  if (device.beacon) return element(Buffer.from(`FF${beaconFields(device).join("")}`, "hex").toString("latin1"));
  return element(`\x09${device.name}`) + (device.serviceData ? element(`\x16${device.serviceData}`) : "");
}

/** Binary: the address from its low byte, its type, the signal, and the advertisement behind its length. */
function rawRecord(device: Advertisement): string {
  const data = device.data ?? plainData(device);
  const head = [...Buffer.from(device.address, "hex").reverse(), device.addressType, device.rssi, data.length];
  return `OK+DISA:${Buffer.from(head).toString("latin1")}${data}\r\n`;
}
