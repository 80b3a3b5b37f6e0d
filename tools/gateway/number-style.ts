// How Home Assistant is to show a number. It drops a sensor whose class and unit do not suit each other, so whatever is
// guessed from the value's name gives way to what the user has said. The tables follow its `sensor/const.py`.
import { isoTime } from "../../client/text.js";
import { unitOf } from "../../src/protocol/units.js";
import type { ValueStyle } from "./configuration.js";

const CLASS_BY_NAME = new Map([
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

/** The units of every class that is guessed, or that allows a unit that is guessed. */
const UNITS: [classes: string, units: string][] = [
  ["temperature temperature_delta", "°C °F K"],
  ["humidity battery moisture power_factor", "%"],
  ["atmospheric_pressure pressure", "mPa Pa hPa kPa bar cbar mbar mmHg inHg inH₂O psi"],
  ["illuminance", "lx"],
  ["carbon_dioxide carbon_monoxide volatile_organic_compounds_parts", "ppm"],
  ["voltage", "\u00b5V \u03bcV mV V kV MV"],
  ["current", "mA A"],
  ["power", "mW W kW MW GW TW"],
  ["energy energy_storage", "J kJ MJ GJ mWh Wh kWh MWh GWh TWh cal kcal Mcal Gcal"],
  ["signal_strength", "dB dBm"],
];

/** The classes that cannot be a `measurement`, and what they are instead. */
const STATE_CLASSES = new Map<string | undefined, string | undefined>([
  ...["energy", "reactive_energy", "gas", "water", "volume"].map((meter) => [meter, "total_increasing"] as const),
  ["monetary", "total"],
  ["wind_direction", "measurement_angle"],
  ["timestamp", undefined],
  ["date", undefined],
  ["enum", undefined],
]);

const stateClassOf = (deviceClass?: string) =>
  STATE_CLASSES.has(deviceClass) ? STATE_CLASSES.get(deviceClass) : "measurement";

function suits(deviceClass: string, unit = ""): boolean {
  return UNITS.some(([classes, units]) => classes.split(" ").includes(deviceClass) && units.split(" ").includes(unit));
}

function guessClass(name: string, { unit = unitOf(name), stateClass }: ValueStyle): string | undefined {
  const guess = CLASS_BY_NAME.get(name.toLowerCase());
  const isMeter = (kind?: string) => kind?.startsWith("total");
  if (!guess || !suits(guess, unit)) return undefined;
  return !stateClass || isMeter(stateClass) === isMeter(stateClassOf(guess)) ? guess : undefined;
}

/** `given` is what the configuration or the device says. */
export function numberStyle(name: string, given: ValueStyle): ValueStyle {
  const deviceClass = given.deviceClass ?? guessClass(name, given);
  const stateClass = given.stateClass ?? stateClassOf(deviceClass);
  const usualUnit = !deviceClass || suits(deviceClass, unitOf(name)) ? unitOf(name) : undefined;
  return { deviceClass, stateClass, unit: given.unit ?? (stateClass === "measurement_angle" ? "°" : usualUnit) };
}

/** A `timestamp` or a `date` is logged as seconds since 1970, and Home Assistant takes it only as text. */
export function showNumber(value: number, deviceClass?: string): number | string | null {
  if (deviceClass !== "timestamp" && deviceClass !== "date") return value;
  if (!(value >= 0 && value <= 0xffffffff)) return null;
  return deviceClass === "date" ? isoTime(value).split("T")[0] : isoTime(value);
}
