// Logs the board's temperature and the module's battery, and serves them to any reader.
import { config, name, options, port } from "espruino-hm10/board";
import { connect } from "../index";
import { IS_ESP32 } from "../needs";
import { coreOf } from "../radio/radio";
import { State } from "../radio/state";
import { type NodeOptions, startNode, type Values } from "../sensor/index";
import { arm, type Timer } from "../timer";
import { closeBoard } from "./close-board";

/** Asking wakes the module and keeps the board up, so it is done about once an hour. */
const BATTERY_SECONDS = 3600;
/** A module that does not answer must not cost the temperature. */
const BATTERY_WAIT_MS = IS_ESP32 ? 20000 : 5000;
/** What the many ESP32 chips that lack the sensor always give. It would read as 53.3 °C. */
const NO_THERMOMETER = 128;

const nodeOptions = config as NodeOptions;
closeBoard(port);
const radio = connect(port, options);

function temperature(): number | undefined {
  // The C3's firmware has no thermometer, and the ESP32's counts in Fahrenheit.
  if (name === "esp32-c3") return undefined;
  if (name !== "esp32") return Math.round(E.getTemperature() * 10) / 10;
  const fahrenheit = E.getTemperature();
  return fahrenheit === NO_THERMOMETER ? undefined : Math.round(((fahrenheit - 32) / 1.8) * 10) / 10;
}

/** An ESP32 may find a reader waiting at every wake, so it asks when that has left. */
let afterLink: (() => void) | undefined;
if (IS_ESP32) {
  nodeOptions.timeoutSeconds = 25;
  radio.on("disconnect", () => afterLink && afterLink());
}

nodeOptions.read = (sequence, intervalSeconds) => {
  const values: Values = { temperature: temperature() };
  // To ask a missing module would start a search, and the node itself times those.
  const isMissing = coreOf(radio).status.state === State.Searching;
  if (isMissing || (sequence - 1) % Math.ceil(BATTERY_SECONDS / intervalSeconds)) return values;
  return new Promise((resolve) => {
    const finish = (battery?: number) => {
      arm(patience);
      if (IS_ESP32) afterLink = undefined;
      resolve(Object.assign(values, { battery }));
    };
    const patience: Timer = { fire: () => finish() };
    arm(patience, BATTERY_WAIT_MS);
    const ask = () => void radio.get("battery").then(finish, () => finish());
    if (IS_ESP32 && radio.connected) afterLink = ask;
    else ask();
  });
};

startNode(radio, nodeOptions);
