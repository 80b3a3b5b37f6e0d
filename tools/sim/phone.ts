// The client on a simulated phone, for testing a device.
import type { Clock } from "../../client/clock.js";
import { connectDevice, type DeviceClient } from "../../client/device.js";
import type { Link } from "../../client/link.js";
import type { SessionOptions } from "../../client/session.js";
import type { Peer } from "./air/peer.js";
import type { Module } from "./module/module.js";
import type { Simulation } from "./simulation.js";

/** The date at which a simulation begins, for its phones: 15 January 2027. */
const FIRST_DATE = 1_800_000_000;
/** Longer than the client waits for anything but a handler or a backlog. */
const LIMIT_MS = 3_600_000;

export function clockOf(simulation: Simulation): Clock {
  return {
    now: () => simulation.now,
    date: () => FIRST_DATE + simulation.now / 1000,
    after: (ms, run) => simulation.after(ms, run),
  };
}

/** The link that a phone has now. */
export function linkOf(phone: Peer): Link {
  const onData = (packet: string) => link.onData?.(packet);
  const onEnd = () => {
    isOpen = false;
    phone.off("data", onData).off("disconnect", onEnd);
    link.onClose?.("the link was lost");
  };
  let isOpen = phone.connected;
  const link: Link = {
    send: (bytes) => void (isOpen && phone.write(bytes)),
    close: () => void (isOpen && phone.disconnect()),
  };
  phone.on("data", onData).on("disconnect", onEnd);
  return link;
}

/**
 * Links a phone to a module, unless it has a link, and begins a session. On the virtual clock, time passes while a
 * method of the result is awaited.
 */
export async function connectPhone(
  { simulation, phone, module }: { simulation: Simulation; phone: Peer; module: Module },
  options: SessionOptions = {},
): Promise<DeviceClient> {
  if (!phone.connected && !phone.connect(module)) throw new Error(`the phone cannot connect: ${phone.refusal}`);
  const drive = <Value>(promise: Promise<Value>) => simulation.resolve(promise, LIMIT_MS);
  const nonce = `${phone.address}${Math.round(simulation.now)}`.slice(-16);
  const device = await drive(connectDevice(linkOf(phone), { clock: clockOf(simulation), nonce, ...options }));
  const { request, fetchReadings, close } = device;
  device.request = (...given) => drive(request.apply(device, given));
  device.fetchReadings = (keep) => drive(fetchReadings.call(device, keep));
  device.close = async () => {
    await close.call(device);
    await simulation.waitFor(() => !phone.connected);
  };
  return device;
}
