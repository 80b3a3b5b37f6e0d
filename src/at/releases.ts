// The part of the dialect that says which HM-10 firmware has what. A setting's first release is in its row of the table.

/** The first release that has each feature. The build writes these numbers in place, so an unused one costs nothing. */
export const enum Since {
  Scan = 521,
  /** Older firmware may lack one of the settings that the driver changes of its own accord. */
  ManagedSettings = Scan,
  EraseBonds = 524,
  /** `AT+PIO??`, which reads all pins in any mode. */
  ReadAllPins = 527,
  /** `AT+FLAG`. One source says V531, so that on V530 silence decides. */
  AdvertisedFlag = 530,
  /** `AT+NOTP`, which puts the peer's address behind the notice of a link. */
  PeerInNotice = 534,
  ScanBeacons = 539,
  /** `AT+COMP`, which lets a central use the UUIDs of another maker. */
  OtherUuids = 542,
  /** `AT+TEMP`, `AT+HUMI` and `AT+BATT` with a byte to advertise. */
  AdvertisedReadings = 544,
  /** `AT+128B`, which chooses between short and long UUIDs. */
  UuidLength = 546,
  ScanAdvertisements = 547,
  SignalInScan = 550,
  /** The command that connects takes the UUIDs of two characteristics. */
  UuidsInDial = 603,
  /** Commands during a link. They replace the three ways to other UUIDs above. */
  Gatt = 700,
  /** `AT+SET_WAY`, which sends payload to a handle. */
  PipeByHandle = 701,
  /** One source says V703, but firmware that lacks the command would pass it to the device. */
  Indications = 705,
}

/** The command that deploys a beacon. V520 alone has the older one. The newer one restarts the module. */
export function deployCommand(release: number): string {
  return release === 520 ? "BUSHU" : "DELO2";
}

/** Whether a release has `AT+PACK`. V6xx and V7xx were shipped side by side, so each line has its own first one. */
export function hasPack(release: number): boolean {
  return release >= (release < Since.Gatt ? 607 : 702);
}
