import type { CallOptions, Device } from "../device/control-types";
import type { SupervisorOptions } from "../device/options";
import type { Urgency } from "../device/urgent";
import type { Values } from "../protocol/reader";

export interface NodeOptions extends SupervisorOptions, CallOptions {
  /** Takes one reading, which will get this sequence number, at this interval. At most 200 bytes as JSON. */
  read(sequence: number, intervalSeconds: number): Values | Promise<Values>;
  /** The time between readings. 60 by default. With a `key`, `passkey` or `readers`, a reader can change it. */
  intervalSeconds?: number;
  /** Called when a reading is safe in flash. */
  onLogged?(sequence: number): void;
}

/** What `startNode` gives. */
export interface SensorNode extends Device {
  /** Takes a reading at once. Calls that come too fast are joined into one later reading. */
  readNow(options?: Urgency): void;
}
