// `espruino-hm10/device`. docs/devices.md is its manual.
export type { Command, Control, Device } from "./control-types";
export { type DeviceOptions, startDevice } from "./device";
