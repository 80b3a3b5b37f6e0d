// A thermostat that switches a heater by the chip's own thermometer. Its target and mode outlast a power cut.
import { connect } from "espruino-hm10";
import { key, name, options, port } from "espruino-hm10/board";
import { startDevice } from "espruino-hm10/device";

const HEATER = name === "esp32" ? D25 : B4;
/** The heater goes on this far below the target, and off this far above it. */
const MARGIN = 0.5;

let target = 20;
let mode = "off";
let heating = false;

function temperature(): number {
  const degrees = name === "esp32" ? (E.getTemperature() - 32) / 1.8 : E.getTemperature();
  return Math.round(degrees * 10) / 10;
}

const device = startDevice(connect(port, options), {
  key,
  controls: {
    target: {
      type: "number",
      min: 5,
      max: 30,
      step: 0.5,
      unit: "°C",
      restore: true,
      get: () => target,
      set: (value) => (target = value),
    },
    mode: { type: "select", options: ["off", "auto"], restore: true, get: () => mode, set: (value) => (mode = value) },
    temperature: { type: "sensor", unit: "°C", get: temperature },
    heating: { type: "sensor", get: () => heating },
  },
  commands: {
    status: () => ({ temperature: temperature(), target, mode, heating }),
  },
});

setInterval(() => {
  const wanted = mode === "auto" && temperature() < target + (heating ? MARGIN : -MARGIN);
  digitalWrite(HEATER, wanted);
  if (wanted === heating) return;
  heating = wanted;
  device.changed("heating");
}, 5000);
