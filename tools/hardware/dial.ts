// `espruino-hm10/client/node`: links for a client that runs in Node.
import type { Link } from "../../client/link.js";
import type { Adapter, Say } from "./adapter.js";
import { ModuleAdapter } from "./module-adapter.js";
import { reachModule } from "./reach-module.js";

export interface PortOptions {
  /** An HM-10 on a USB-serial adapter, or behind an Espruino board. By default it is the only USB port. */
  port?: string;
  /** The passkey of the device's module, if it has one. */
  passkey?: string;
}

/** Opens an adapter for the sake of one link, and closes it again when that link is closed. */
export async function dialOnce(adapter: Adapter, address: string, say: Say): Promise<Link> {
  try {
    await adapter.open(say);
    const link = await adapter.connect(address);
    const hangUp = link.close.bind(link);
    link.close = async () => {
      await hangUp();
      await adapter.close();
    };
    return link;
  } catch (error) {
    await adapter.close();
    throw error;
  }
}

/** Links to the device at an address through an HM-10 on a port. The port is held until the link is closed. */
export function openPort(address: string, { port, passkey }: PortOptions = {}): Promise<Link> {
  const adapter = new ModuleAdapter({ reach: (say) => reachModule(port, {}, false, say), passkey });
  return dialOnce(adapter, address, () => {});
}
