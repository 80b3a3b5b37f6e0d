// A door lock. A pulse on the relay's pin opens it, and a contact tells whether the door stands open.
import { connect } from "espruino-hm10";
import { key, name, options, port } from "espruino-hm10/board";
import { startDevice } from "espruino-hm10/device";

const RELAY = name === "esp32" ? D25 : B4;
const CONTACT = name === "esp32" ? D26 : B3;

let openSeconds = 3;
let closing: number | undefined;

function lock(): void {
  closing = undefined;
  digitalWrite(RELAY, 0);
}

function unlock(): void {
  if (closing) clearTimeout(closing);
  closing = setTimeout(lock, openSeconds * 1000);
  digitalWrite(RELAY, 1);
}

lock();
pinMode(CONTACT, "input_pullup");

const device = startDevice(connect(port, options), {
  key,
  controls: {
    unlock: { type: "button", press: unlock },
    door: { type: "sensor", get: () => (digitalRead(CONTACT) ? "open" : "shut") },
    openSeconds: {
      type: "number",
      min: 1,
      max: 30,
      unit: "s",
      restore: true,
      get: () => openSeconds,
      set: (seconds) => (openSeconds = seconds),
    },
  },
});

setWatch(() => device.changed("door"), CONTACT, { repeat: true, edge: "both", debounce: 20 });
