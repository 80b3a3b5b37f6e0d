// What the errors of D-Bus and BlueZ mean to a user, and what to do about each.
import { messageOf, UserError } from "../../user-error.js";
import { NOT_IN_RANGE } from "../adapter.js";
import { CLOSED } from "./bus.js";

export const NO_ADAPTER = "this computer has no Bluetooth adapter; plug one in, or use an HM-10 with --port";
export const isOff = (name: string) =>
  `the Bluetooth adapter ${name} is off; run: rfkill unblock bluetooth && bluetoothctl power on`;
const NO_BLUEZ = "BlueZ is not running; install the package bluez, and run: sudo systemctl start bluetooth";
const NO_BUS =
  "the system's D-Bus is not running, so BlueZ cannot be reached; in a container, mount /run/dbus, or use --port";
const NO_PERMISSION = "this user may not use Bluetooth; run: sudo usermod -aG bluetooth $USER, and then log in again";

/** The last part of the error's name on D-Bus, such as `NotReady`. */
export const kindOf = (error: unknown) => String((error as { type?: string }).type).replace(/.*\./, "");

const failure = (code: string, message: string) => Object.assign(new UserError(message), { code });

/** A device that did not answer, or took no link. */
export const notInRange = () => failure("CONNECT_FAILED", NOT_IN_RANGE);

export const needsPairing = () =>
  failure("PAIRING_FAILED", "the device needs pairing; give its passkey with --passkey");

export const refusesPairing = () =>
  failure("PAIRING_FAILED", "the device refused to pair; check that the passkey is the one that it was given");

export const hasForgotten = (address: string) =>
  failure(
    "PAIRING_FAILED",
    `the device has forgotten its pairing; give --passkey, or run: bluetoothctl remove ${address}`,
  );

export const isNoModule = () => failure("CONNECT_FAILED", "it is no HM-10, since it lacks the characteristic FFE1");

/** For an error that is no fault of one device. */
export function explain(error: unknown, adapter: string): UserError {
  if (error instanceof UserError) return error;
  const { code } = error as { code?: string };
  const kind = kindOf(error);
  if (kind === CLOSED) return new UserError(messageOf(error));
  if (kind === "AccessDenied" || code === "EACCES") return new UserError(NO_PERMISSION);
  if (code === "ENOENT" || code === "ECONNREFUSED") return new UserError(NO_BUS);
  // Where BlueZ is installed but cannot start, the error is that of whatever tried to start it.
  if (/ServiceUnknown|NameHasNoOwner|Spawn|systemd1/.test(String((error as { type?: string }).type)))
    return new UserError(NO_BLUEZ);
  if (kind === "NotReady") return new UserError(isOff(adapter));
  return new UserError(`Bluetooth failed: ${messageOf(error)}`);
}
