import { SerialPort } from "serialport";
import { UserError } from "../user-error.js";

interface PortInfo {
  path: string;
  vendorId?: string;
  manufacturer?: string;
}

export class SeveralPorts extends UserError {}

/** Picks the only USB serial port, or says which there are. */
export function pickPort(ports: PortInfo[]): string {
  const usb = ports.filter((port) => port.vendorId);
  if (usb.length === 1) return usb[0].path;
  const names = (usb.length ? usb : ports).map(({ path, manufacturer }) =>
    manufacturer ? `${path} (${manufacturer})` : path,
  );
  if (usb.length) throw new SeveralPorts(`there are several ports; choose one with --port: ${names.join(", ")}`);
  const others = names.length ? `; the other ports are ${names.join(", ")}` : "";
  throw new UserError(`no USB serial port was found; plug the device in, or name its port with --port${others}`);
}

export async function findPort(): Promise<string> {
  // Listing needs udev on Linux, which a container lacks.
  return pickPort(await SerialPort.list().catch(() => []));
}
