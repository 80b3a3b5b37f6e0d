// The sensors that Home Assistant shows for a node.
import { isoTime, printable } from "../../client/text.js";
import type { ValueStyle } from "./configuration.js";
import type { LatestValue } from "./latest.js";
import { numberStyle, showNumber } from "./number-style.js";
import type { NodeState } from "./store.js";
import { keyOf } from "./topics.js";

export interface Entity extends ValueStyle {
  /** What `keyOf` makes of its name. */
  key: string;
  component: "sensor" | "binary_sensor" | "switch" | "number" | "select" | "button";
  /** `null` is shown as unknown. A button has none. */
  value?: string | number | boolean | null;
  takesCommands?: boolean;
  /** More members of its discovery message. */
  more?: object;
}

const BOOLEAN_CLASSES = ["door", "window", "motion", "occupancy", "smoke", "moisture"];

const COUNT = { stateClass: "total_increasing" };
const HEALTH: [field: string, ValueStyle][] = [
  ["intervalSeconds", { name: "Interval", deviceClass: "duration", unit: "s" }],
  ["failedReadings", { name: "Failed readings", ...COUNT }],
  ["lastError", { name: "Last error" }],
  ["restarts", { name: "Restarts", ...COUNT }],
  ["restartCause", { name: "Cause of last restart" }],
  ["errorAt", { name: "Position of last error" }],
  ["leastFreeBlocks", { name: "Least free memory", unit: "blocks", stateClass: "measurement" }],
  ["build", { name: "Build" }],
  ["moduleResets", { name: "Module resets", ...COUNT }],
  ["badPages", { name: "Bad pages", ...COUNT }],
  ["strangers", { name: "Strangers", ...COUNT }],
  ["erases", { name: "Flash erases", ...COUNT }],
  ["dropped", { name: "Dropped readings", ...COUNT }],
  ["visited", { name: "Last visit", deviceClass: "timestamp" }],
];

export function titleOfValue(name: string, style: ValueStyle): string {
  return style.name ?? (printable(name).trim() || keyOf(name)).replace(/^[a-z]/, (first) => first.toUpperCase());
}

/** `value` is what to show now, and `style` what the configuration says. */
export function valueSensor(name: string, type: LatestValue["type"], value: unknown, style: ValueStyle = {}): Entity {
  const key = keyOf(name);
  const usual = name.toLowerCase();
  const title = titleOfValue(name, style);
  if (type === "boolean") {
    const deviceClass = style.deviceClass ?? BOOLEAN_CLASSES.find((known) => known === usual);
    return {
      key,
      name: title,
      component: "binary_sensor",
      deviceClass,
      value: typeof value === "boolean" ? value : null,
    };
  }
  if (type === "text") {
    const text = value === null || typeof value === "string" ? value : JSON.stringify(value);
    return { key, name: title, component: "sensor", value: text };
  }
  const { deviceClass, unit, stateClass } = numberStyle(name, style);
  const shown = typeof value === "number" ? showNumber(value, deviceClass) : null;
  return { key, name: title, component: "sensor", deviceClass, unit, stateClass, value: shown };
}

/** One for each thing that the node reports, or that the gateway knows of it. */
export function healthSensors({ health, dropped, visited }: NodeState): Entity[] {
  const known: Record<string, unknown> = {
    ...health,
    ...("erases" in health && { dropped }),
    visited: isoTime(visited),
  };
  // A node that reports its health has no `lastError` until something fails.
  if ("intervalSeconds" in health || "restarts" in health)
    known.lastError = known.errorMessage ?? known.lastError ?? null;
  return HEALTH.filter(([field]) => field in known).map(([field, style]) => ({
    ...style,
    key: field,
    component: "sensor",
    value: known[field] as Entity["value"],
  }));
}
