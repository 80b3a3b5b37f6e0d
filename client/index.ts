// `espruino-hm10/client`, for a browser and for Node. docs/client.md is its manual.
export type { Description } from "../src/protocol/calls.js";
export type { Gap, Health, Reading, Taken } from "../src/protocol/reader.js";
export type { Clock } from "./clock.js";
export { connectDevice, type DeviceClient, type DeviceEvents } from "./device.js";
export { type ClientErrorCode, DeviceError } from "./errors.js";
export { type Image, readImage } from "./image.js";
export { importKey, type Key, type StoredKey } from "./key.js";
export type { Link } from "./link.js";
export type { SessionOptions } from "./session.js";
export { RollbackError, updateDevice, type UpdateOptions, type UpdateProgress } from "./update.js";
export type { Entry, Visit, VisitOptions } from "./visit.js";
export { openLink as openBluetooth } from "./web-bluetooth.js";
