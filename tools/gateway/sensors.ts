// The sensors that Home Assistant shows for a node. The classes and units are pairs that its schemas accept.
import { createHash } from "node:crypto";
import { isoTime, printable } from "../../client/text.js";
import { unitOf } from "../../src/protocol/units.js";
import type { ValueStyle } from "./configuration.js";
import type { LatestValue } from "./latest.js";
import type { NodeState } from "./store.js";

export interface Sensor extends ValueStyle {
  /** Letters, digits, `_` and `-` only, so it is safe in a topic and in a template. */
  key: string;
  component: "sensor" | "binary_sensor";
  /** `null` is shown as unknown. */
  value: string | number | boolean | null;
}

const NUMBER_CLASSES = new Map([
  ["temperature", "temperature"],
  ["humidity", "humidity"],
  ["pressure", "atmospheric_pressure"],
  ["battery", "battery"],
  ["moisture", "moisture"],
  ["illuminance", "illuminance"],
  ["lux", "illuminance"],
  ["co2", "carbon_dioxide"],
  ["voltage", "voltage"],
  ["current", "current"],
  ["power", "power"],
  ["energy", "energy"],
  ["rssi", "signal_strength"],
]);
const BOOLEAN_CLASSES = ["door", "window", "motion", "occupancy", "smoke", "moisture"];
/** Classes that Home Assistant does not let be a `measurement`. */
const METERS = ["energy", "gas", "water", "volume"];

const COUNT = { stateClass: "total_increasing" };
const HEALTH: [field: string, ValueStyle][] = [
  ["intervalSeconds", { name: "Interval", deviceClass: "duration", unit: "s" }],
  ["failedReadings", { name: "Failed readings", ...COUNT }],
  ["lastError", { name: "Last error" }],
  ["restarts", { name: "Restarts", ...COUNT }],
  ["moduleResets", { name: "Module resets", ...COUNT }],
  ["badPages", { name: "Bad pages", ...COUNT }],
  ["strangers", { name: "Strangers", ...COUNT }],
  ["erases", { name: "Flash erases", ...COUNT }],
  ["dropped", { name: "Dropped readings", ...COUNT }],
  ["visited", { name: "Last visit", deviceClass: "timestamp" }],
];

/** A plain name is its own key. The hash keeps apart names that differ only in what cannot be in one. */
function keyOf(name: string): string {
  if (/^\w+$/.test(name)) return name;
  const hash = createHash("sha256").update(JSON.stringify(name)).digest("hex");
  return `${name.replace(/\W+/g, "_")}-${hash.slice(0, 8)}`;
}

/** `value` is what to show now, and `style` what the configuration says. */
export function valueSensor(name: string, type: LatestValue["type"], value: unknown, style: ValueStyle = {}): Sensor {
  const key = keyOf(name);
  const usual = name.toLowerCase();
  const title = style.name ?? (printable(name).trim() || key).replace(/^[a-z]/, (first) => first.toUpperCase());
  if (type === "boolean") {
    const deviceClass = style.deviceClass ?? BOOLEAN_CLASSES.find((known) => known === usual);
    return { key, name: title, component: "binary_sensor", deviceClass, value: value as boolean | null };
  }
  if (type === "text") {
    const text = value === null || typeof value === "string" ? value : JSON.stringify(value);
    return { key, name: title, component: "sensor", value: text };
  }
  const merged = { deviceClass: NUMBER_CLASSES.get(usual), unit: unitOf(name), ...style };
  const stateClass =
    style.stateClass ?? (METERS.includes(merged.deviceClass ?? "") ? "total_increasing" : "measurement");
  return {
    ...merged,
    key,
    name: title,
    component: "sensor",
    stateClass,
    value: typeof value === "number" ? value : null,
  };
}

/** One for each thing that the node reports, or that the gateway knows of it. */
export function healthSensors({ health, dropped, visited }: NodeState): Sensor[] {
  const known: Record<string, unknown> = { ...health, dropped, visited: isoTime(visited) };
  // A node that reports its health has no `lastError` until something fails.
  if ("intervalSeconds" in health) known.lastError ??= null;
  return HEALTH.filter(([field]) => field in known).map(([field, style]) => ({
    ...style,
    key: field,
    component: "sensor",
    value: known[field] as Sensor["value"],
  }));
}
