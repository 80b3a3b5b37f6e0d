/* global document */
import { connectDevice, openBluetooth } from "espruino-hm10/client";

const [key, button, status] = document.querySelectorAll("input, button, output");

button.onclick = async () => {
  try {
    const link = await openBluetooth();
    if (!link) return;
    const lock = await connectDevice(link, { key: key.value });
    await lock.press("unlock").finally(() => lock.close());
    status.value = "Unlocked";
  } catch (error) {
    status.value = error.message;
  }
};
