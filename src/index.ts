export { advertise, type AdvertisedValues } from "./radio/advertise";
export { beacon, type BeaconOptions } from "./radio/beacon";
export { central, type Central, type ScanOptions } from "./radio/central";
export { type Characteristic, gatt, type Gatt, type Property, type Service, type WriteOptions } from "./radio/gatt";
export { hibernate, type WakeCause } from "./radio/hibernate";
export { pio, type Pio } from "./radio/pio";
export { connect } from "./radio/radio";
export { remote, type Remote } from "./radio/remote";

export type {
  Climate,
  PinLevels,
  ReadValue,
  SettingName,
  SettingValue,
  Settings,
  WritableName,
} from "./at/setting-types";
export type { ErrorCode, RadioError } from "./errors";
export type { Advertisement } from "./radio/advertisements";
export type { Pipe, PipeEnd } from "./radio/pipe";
export type { Beacon, Device } from "./radio/scan";
export type { ModuleInfo, Options, Radio, RadioEvents, SettingAccess } from "./radio/types";
export type { Stats } from "./stats";
