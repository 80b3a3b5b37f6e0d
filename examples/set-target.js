// node set-target.js PORT ADDRESS
import { connectDevice } from "espruino-hm10/client";
import { openPort } from "espruino-hm10/client/node";

const [port, address] = process.argv.slice(2);
const thermostat = await connectDevice(await openPort(address, { port }), { key: process.env.HM10_KEY });
try {
  console.log(await thermostat.set("target", 21.5));
} finally {
  await thermostat.close();
}
