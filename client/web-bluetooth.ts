// A link to an HM-10, over Web Bluetooth.
import type { Link } from "./link.js";

const SERVICE = 0xffe0;
const CHARACTERISTIC = 0xffe1;
const PACKET_BYTES = 20;

/** Lets the user choose a device. Gives nothing if they cancel. */
export async function openLink(): Promise<Link | undefined> {
  const device = await navigator.bluetooth
    .requestDevice({ filters: [{ services: [SERVICE] }] })
    .catch((error: Error) => {
      if (error.name !== "NotFoundError" || !/cancel/i.test(error.message)) throw error;
    });
  if (!device) return undefined;
  const server = await device.gatt!.connect();
  try {
    const characteristic = await (await server.getPrimaryService(SERVICE)).getCharacteristic(CHARACTERISTIC);
    await characteristic.startNotifications();
    return pipe(device, characteristic);
  } catch (error) {
    server.disconnect();
    throw error;
  }
}

function pipe(device: BluetoothDevice, characteristic: BluetoothRemoteGATTCharacteristic): Link {
  // The browser refuses a write while another is under way.
  let writing = Promise.resolve();
  const write = (packet: Uint8Array<ArrayBuffer>) =>
    characteristic.properties.writeWithoutResponse
      ? characteristic.writeValueWithoutResponse(packet)
      : characteristic.writeValueWithResponse(packet);
  const link: Link = {
    name: device.name || undefined,
    send(text) {
      const bytes = Uint8Array.from(text, (character) => character.charCodeAt(0));
      for (let start = 0; start < bytes.length; start += PACKET_BYTES) {
        // The reader asks again for whatever a failed write costs.
        writing = writing.then(() => write(bytes.slice(start, start + PACKET_BYTES))).catch(() => {});
      }
    },
    close: () => device.gatt!.disconnect(),
  };
  const onValue = () => {
    const { buffer, byteOffset, byteLength } = characteristic.value!;
    link.onData?.(String.fromCharCode(...new Uint8Array(buffer, byteOffset, byteLength)));
  };
  const onDisconnected = () => {
    characteristic.removeEventListener("characteristicvaluechanged", onValue);
    link.onClose?.("the link has ended");
  };
  characteristic.addEventListener("characteristicvaluechanged", onValue);
  device.addEventListener("gattserverdisconnected", onDisconnected, { once: true });
  return link;
}
