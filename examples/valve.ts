// A garden valve, which closes by itself so that a lost command cannot flood the garden.
import { connect } from "espruino-hm10";
import { key, options, port } from "espruino-hm10/board";
import { startDevice } from "espruino-hm10/device";

let minutes = 10;
let closing: number | undefined;

function setValve(open: boolean): void {
  if (closing) clearTimeout(closing);
  closing = open ? setTimeout(closeByItself, minutes * 60_000) : undefined;
  digitalWrite(B4, open);
}

function closeByItself(): void {
  closing = undefined;
  setValve(false);
  device.changed("valve", { urgent: true });
}

setValve(false);

const device = startDevice(connect(port, options), {
  key,
  controls: {
    valve: { type: "switch", get: () => closing !== undefined, set: setValve },
    minutes: {
      type: "number",
      min: 1,
      max: 60,
      unit: "min",
      restore: true,
      get: () => minutes,
      set: (value) => (minutes = value),
    },
  },
});
