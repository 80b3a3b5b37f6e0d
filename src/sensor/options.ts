import type { SupervisorOptions } from "../device/options";
import type { Values } from "../protocol/reader";

export interface NodeOptions extends SupervisorOptions {
  /** Takes one reading, which will get this sequence number, at this interval. At most 200 bytes as JSON. */
  read(sequence: number, intervalSeconds: number): Values | Promise<Values>;
  /** The time between readings. 60 by default. A paired reader can change it. */
  intervalSeconds?: number;
  /** Called when a reading is safe in flash. */
  onLogged?(sequence: number): void;
}
