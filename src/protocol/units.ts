// The units that values of the usual names are taken to have, for the page and the gateway alike.

const UNITS: Record<string, string> = {
  temperature: "°C",
  humidity: "%",
  pressure: "hPa",
  battery: "%",
  moisture: "%",
  illuminance: "lx",
  lux: "lx",
  co2: "ppm",
  voltage: "V",
  current: "A",
  power: "W",
  energy: "kWh",
  rssi: "dBm",
};

export function unitOf(name: string): string | undefined {
  const unit = UNITS[name.toLowerCase()];
  return typeof unit === "string" ? unit : undefined;
}
