// A door contact on a battery. It sleeps, and calls for the gateway when the door moves.
import { connect } from "espruino-hm10";
import { key, options, port } from "espruino-hm10/board";
import { startNode } from "espruino-hm10/sensor";

pinMode(B3, "input_pullup");

const node = startNode(connect(port, options), {
  key,
  intervalSeconds: 600,
  read: () => ({ door: !!digitalRead(B3) }),
});

setWatch(() => node.readNow({ urgent: true }), B3, { repeat: true, edge: "both", debounce: 20 });
