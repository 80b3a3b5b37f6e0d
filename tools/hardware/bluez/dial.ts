// From an address to an HM-10's characteristic, with its notifications on.
import { type Clock, pause } from "../../../client/clock.js";
import { messageOf } from "../../user-error.js";
import { type BluezBus, dictionary, type Properties, TIMED_OUT } from "./bus.js";
import { hasForgotten, isNoModule, kindOf, needsPairing, notInRange, refusesPairing } from "./errors.js";

const CHARACTERISTIC = "0000ffe1-0000-1000-8000-00805f9b34fb";
/** How long to try for a link, as an HM-10 does. BlueZ itself would wait four times as long. */
const DIAL_MS = 10_000;
/** A slow link takes seconds to list its services. */
const SERVICES_MS = 15_000;
const RETRY_MS = 250;
/** BlueZ waits two seconds before it hangs up. */
const HANG_UP_MS = 5000;

export interface Dialler {
  bus: BluezBus;
  clock: Clock;
  /** The adapter's path. */
  adapter: string;
  hasPasskey: boolean;
}

/** Whether these are the properties of the characteristic that carries an HM-10's bytes. */
export const isPipe = (characteristic?: Properties) => characteristic?.UUID === CHARACTERISTIC;

export const devicePath = (adapter: string, address: string) =>
  `${adapter}/dev_${address.toUpperCase().replaceAll(":", "_")}`;

/** Scans for as long as `wait` takes. */
export async function discover({ bus, adapter }: Dialler, wait: () => Promise<unknown>): Promise<void> {
  // With a filter, BlueZ reports a device again whenever it is heard, and not only when its signal has changed much.
  const filter = dictionary({ Transport: ["s", "le"], DuplicateData: ["b", true] });
  await bus.call(adapter, "Adapter1", "SetDiscoveryFilter", { signature: "a{sv}", body: [filter] });
  await bus.call(adapter, "Adapter1", "StartDiscovery");
  await wait();
  await bus.call(adapter, "Adapter1", "StopDiscovery");
}

/** It also cancels a dial that is under way. */
export async function hangUp({ bus }: Dialler, device: string): Promise<void> {
  // It fails only if there is no link, no such device or no BlueZ, and the next call reports the last of those.
  await bus.call(device, "Device1", "Disconnect", { limitMs: HANG_UP_MS }).catch(() => {});
}

/** A first attempt often fails just as the link comes up, so this goes on trying. */
async function link(dialler: Dialler, address: string): Promise<void> {
  const { bus, clock, adapter } = dialler;
  const device = devicePath(adapter, address);
  const deadline = clock.now() + DIAL_MS;
  const left = () => deadline - clock.now();
  const state = () => bus.get(device, "Device1");

  // BlueZ keeps the link of a program that was killed.
  if (state()?.Connected) await hangUp(dialler, device);
  for (; left() > 0; await pause(clock, RETRY_MS)) {
    // BlueZ dials only a device that it has seen, and forgets one that it has not seen for half a minute.
    if (!state()) await discover(dialler, () => bus.until(state, left()));
    if (!state()) break;
    try {
      await bus.call(device, "Device1", "Connect", { limitMs: left() });
      // The answer may overtake the signal that the link is up.
      await bus.until(() => state()?.Connected, RETRY_MS);
      await bus.until(() => state()?.ServicesResolved || !state()?.Connected, SERVICES_MS);
      if (state()?.ServicesResolved) return;
    } catch (error) {
      if (!["Failed", "InProgress", "UnknownObject", "UnknownMethod", TIMED_OUT].includes(kindOf(error))) throw error;
      if (messageOf(error).includes("key-missing")) throw hasForgotten(address);
    }
    await hangUp(dialler, device);
  }
  throw notInRange();
}

async function subscribe({ bus, hasPasskey }: Dialler, device: string, address: string): Promise<string> {
  const wasPaired = bus.get(device, "Device1")?.Paired;
  try {
    if (hasPasskey && !wasPaired) await bus.call(device, "Device1", "Pair");
    const found = bus.list(device, "GattCharacteristic1").find(([, properties]) => isPipe(properties));
    if (!found) throw bus.get(device, "Device1")?.Connected ? isNoModule() : notInRange();
    await bus.call(found[0], "GattCharacteristic1", "StartNotify");
    return found[0];
  } catch (error) {
    const kind = kindOf(error);
    if (kind.startsWith("Authentication")) throw refusesPairing();
    if (kind === "NotPermitted" || kind === "NotAuthorized") throw wasPaired ? hasForgotten(address) : needsPairing();
    const isLost = ["Failed", "NotConnected", "ConnectionAttemptFailed", "UnknownObject", TIMED_OUT].includes(kind);
    throw isLost ? notInRange() : error;
  }
}

/** Gives the characteristic's path. After a failure there is no link. */
export async function dial(dialler: Dialler, address: string): Promise<string> {
  const { bus, adapter, hasPasskey } = dialler;
  const device = devicePath(adapter, address);
  const wasPaired = bus.get(device, "Device1")?.Paired;
  try {
    await link(dialler, address);
    return await subscribe(dialler, device, address);
  } catch (error) {
    await hangUp(dialler, device);
    if (!wasPaired || !hasPasskey || (error as { code?: string }).code !== "PAIRING_FAILED") throw error;
  }
  // A module that was reset has lost its side of the pairing, so BlueZ must drop its own.
  await bus.call(adapter, "Adapter1", "RemoveDevice", { signature: "o", body: [device] });
  await bus.until(() => !bus.get(device, "Device1"), HANG_UP_MS);
  if (bus.get(device, "Device1")?.Paired) throw hasForgotten(address);
  return dial(dialler, address);
}
