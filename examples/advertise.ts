// Shows the board's temperature and the module's battery to any scanner, with no link. The module must be V544 or later.
import { advertise, connect } from "espruino-hm10";
import { options, port } from "espruino-hm10/board";

const radio = connect(port, options);

function show(): void {
  radio
    .get("battery")
    .then((battery) => advertise(radio, { battery, temperature: Math.round(E.getTemperature()) & 255 }))
    .then(() => radio.sleep())
    .catch((error) => print(error.message));
}

show();
setInterval(show, 60_000);
