// The entity that Home Assistant shows for each control. The limits here are those of the schemas in its `mqtt` component.
import type { ValueStyle } from "./configuration.js";
import type { Control } from "./devices.js";
import type { LatestValue } from "./latest.js";
import { type Entity, titleOfValue, valueSensor } from "./sensors.js";

const SMALLEST_STEP = 0.001;

/** Home Assistant's own default is 1, which would put most values of a small range out of reach. */
function stepOf({ min, max, step }: Extract<Control, { type: "number" }>): number {
  const usual = Number.isInteger(min) && Number.isInteger(max) && max - min > 1 ? 1 : 0.01;
  return Math.max(step ?? usual, SMALLEST_STEP);
}

/** Nothing for a sensor that has given no value yet, since the value decides what kind of entity it is. */
export function controlEntity(
  control: Control,
  type: LatestValue["type"],
  value: unknown,
  style: ValueStyle = {},
): Entity | undefined {
  const key = control.name;
  const entity = { key, name: titleOfValue(key, style), takesCommands: true };
  // Home Assistant logs an error for a state that does not suit the entity, and goes on showing the old one.
  const shownIf = (suits: boolean) => (suits ? (value as Entity["value"]) : null);
  switch (control.type) {
    case "sensor":
      return type && valueSensor(key, type, value, { ...(control.unit && { unit: control.unit }), ...style });
    case "switch":
      return { ...entity, component: "switch", value: shownIf(typeof value === "boolean") };
    case "number": {
      const { min, max } = control;
      const suits = typeof value === "number" && value >= min && value <= max;
      const unit = style.unit ?? (control.unit || undefined);
      return { ...entity, component: "number", unit, more: { min, max, step: stepOf(control) }, value: shownIf(suits) };
    }
    case "select": {
      const { options } = control;
      return { ...entity, component: "select", more: { options }, value: shownIf(options.includes(value as string)) };
    }
    case "button":
      return { ...entity, component: "button" };
  }
}
