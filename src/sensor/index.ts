// `espruino-hm10/sensor`. docs/sensor-node.md is its manual.
export { type CollectorOptions, startCollector } from "./collector";
export { eraseLog, startNode } from "./node";
export type { NodeOptions, SensorNode } from "./options";
export type { Gap, Health, Reading, Taken, Values } from "../protocol/reader";
