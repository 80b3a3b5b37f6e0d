var HM10 = require("HM10Device");
var radio = HM10.connect(Serial2, { tx: A2, rx: A3, statePin: A5 });

HM10.startDevice(radio, {
  key: "0123456789abcdef0123456789abcdef",
  commands: { light: () => Math.round(analogRead(A4) * 100) },
});
