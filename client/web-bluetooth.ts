// A link to an HM-10, over Web Bluetooth.
import { pause, realClock } from "./clock.js";
import type { Link } from "./link.js";

const SERVICE = 0xffe0;
const CHARACTERISTIC = 0xffe1;
const PACKET_BYTES = 20;
/** This leaves time to type a passkey. A browser may otherwise wait for ever. */
const CONNECT_MS = 30_000;
/** A write is refused while the system is busy with another. Each further try waits this much longer. */
const BUSY_MS = 40;
const MOST_WRITES = 6;

export interface BluetoothOptions {
  /** The module's setting `service`, or several to choose among. 0xffe0 is always tried too. */
  services?: number[];
  /** Gives up a connection that is pending. */
  signal?: AbortSignal;
  /** How long a connection may take. 30,000 by default. */
  timeoutMs?: number;
}

const servicesOf = ({ services = [] }: BluetoothOptions) => [...new Set([...services, SERVICE])];

function explain(error: Error): string {
  const needsPairing = /authori[sz]|authenticat|pair/i.test(error.message);
  const advice = needsPairing ? "; pair with its passkey in the system's Bluetooth settings first" : "";
  return (error.message || error.name).replace(/\.$/, "") + advice;
}

/** Lets the user choose a device, which a browser allows only just after a click. Gives nothing if they cancel. */
export function chooseDevice(options: BluetoothOptions = {}): Promise<BluetoothDevice | undefined> {
  const filters = servicesOf(options).map((service) => ({ services: [service] }));
  return navigator.bluetooth.requestDevice({ filters }).catch((error: Error) => {
    if (error.name === "NotFoundError" && /cancel/i.test(error.message)) return undefined;
    throw error;
  });
}

function unlessMissing(error: Error): undefined {
  if (error.name !== "NotFoundError") throw error;
}

/** The module's setting `characteristic` may have given it another UUID, but no other one notifies. */
async function findCharacteristic(server: BluetoothRemoteGATTServer, uuids: number[]) {
  for (const uuid of uuids) {
    const service = await server.getPrimaryService(uuid).catch(unlessMissing);
    const found =
      (await service?.getCharacteristic(CHARACTERISTIC).catch(unlessMissing)) ??
      (await service?.getCharacteristics())?.find(({ properties }) => properties.notify);
    if (found) return found;
  }
  throw new Error("the device has no serial service");
}

/** Connects to a device that was chosen. It can be called again after the link has ended. */
export function dial(device: BluetoothDevice, options: BluetoothOptions = {}): Promise<Link> {
  const { signal, timeoutMs = CONNECT_MS } = options;
  const gatt = device.gatt!;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    let isPending = true;
    const settle = (outcome: () => void): void => {
      if (!isPending) return;
      isPending = false;
      timer.cancel();
      signal?.removeEventListener("abort", cancel);
      outcome();
    };
    const giveUp = (error: Error) =>
      settle(() => {
        gatt.disconnect();
        reject(error);
      });
    const cancel = () => giveUp(signal!.reason);
    const timer = realClock.after(timeoutMs, () =>
      giveUp(new Error(`no answer in ${timeoutMs / 1000} s; is it in range, and free of other links?`)),
    );
    signal?.addEventListener("abort", cancel);

    const open = async () => {
      const server = await gatt.connect();
      // Some systems finish a connection that was given up, and a module takes only one.
      if (!isPending) return gatt.disconnect();
      const characteristic = await findCharacteristic(server, servicesOf(options));
      await characteristic.startNotifications();
      settle(() => resolve(pipe(device, characteristic)));
    };
    open().catch((error: Error) => giveUp(new Error(explain(error), { cause: error })));
  });
}

/** Lets the user choose a device, and connects to it. Gives nothing if they cancel. */
export async function openLink(options: BluetoothOptions = {}): Promise<Link | undefined> {
  const device = await chooseDevice(options);
  return device && dial(device, options);
}

function pipe(device: BluetoothDevice, characteristic: BluetoothRemoteGATTCharacteristic): Link {
  let isOpen = true;
  // The browser refuses a write while another is under way.
  let writing = Promise.resolve();

  async function write(packet: Uint8Array<ArrayBuffer>): Promise<void> {
    for (let tries = 1; isOpen; tries++) {
      try {
        return await (characteristic.properties.writeWithoutResponse
          ? characteristic.writeValueWithoutResponse(packet)
          : characteristic.writeValueWithResponse(packet));
      } catch (error) {
        if (tries === MOST_WRITES) end(`a write was refused: ${explain(error as Error)}`);
        else await pause(realClock, BUSY_MS * tries);
      }
    }
  }

  function end(reason: string): void {
    if (!isOpen) return;
    isOpen = false;
    characteristic.removeEventListener("characteristicvaluechanged", onValue);
    device.removeEventListener("gattserverdisconnected", onDisconnected);
    device.gatt!.disconnect();
    link.onClose?.(reason);
  }

  const link: Link = {
    name: device.name || undefined,
    send(text) {
      const bytes = Uint8Array.from(text, (character) => character.charCodeAt(0));
      for (let start = 0; start < bytes.length; start += PACKET_BYTES)
        writing = writing.then(() => write(bytes.slice(start, start + PACKET_BYTES)));
    },
    close: () => end("the link was closed"),
  };
  const onValue = () => {
    const { buffer, byteOffset, byteLength } = characteristic.value!;
    link.onData?.(String.fromCharCode(...new Uint8Array(buffer, byteOffset, byteLength)));
  };
  const onDisconnected = () => end("the link was lost");
  characteristic.addEventListener("characteristicvaluechanged", onValue);
  device.addEventListener("gattserverdisconnected", onDisconnected);
  return link;
}
