// A device with one control: a switch for the board's LED. Only a client that has the key in hm10.key can use it.
import { connect } from "espruino-hm10";
import { key, options, port } from "espruino-hm10/board";
import { startDevice } from "espruino-hm10/device";

let isOn = false;

startDevice(connect(port, options), {
  key,
  controls: {
    led: { type: "switch", get: () => isOn, set: (on) => digitalWrite(LED1, (isOn = on)) },
  },
});
