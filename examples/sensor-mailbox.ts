import { connect } from "espruino-hm10";
import { key, options, port } from "espruino-hm10/board";
import { startNode } from "espruino-hm10/sensor";

pinMode(B3, "input_pulldown");

const node = startNode(connect(port, options), {
  key,
  intervalSeconds: 900,
  read: () => ({ flap: digitalRead(B3) ? "open" : "shut" }),
  controls: {
    unlock: { type: "button", press: () => digitalPulse(B4, 1, 500) },
  },
});

setWatch(() => node.readNow({ urgent: !!digitalRead(B3) }), B3, { repeat: true, edge: "both", debounce: 20 });
