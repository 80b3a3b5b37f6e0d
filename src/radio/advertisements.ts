import { ask, timeOut } from "../at/channel";
import { signedByte } from "../at/codec";
import { lacks, nameOf } from "../at/dialect";
import { Field, nextRecord } from "../at/records";
import { Since } from "../at/releases";
import type { Steps } from "../at/steps";
import type { Core } from "./core";
import { SCAN_MS } from "./scan";

export interface Advertisement {
  address: string;
  /** 0 is public, 1 static random and 2 another random address. */
  addressType: number;
  /** In dBm. */
  rssi: number;
  /** As it was on the air, one character a byte: elements of a length, a type and a value. */
  data: string;
}

function advertisementIn(record: string): Advertisement {
  let address = "";
  for (let at = Field.Address; at < Field.Type; at++)
    address = ":" + record.charCodeAt(at).toString(16).padStart(2, "0") + address;
  return {
    address: address.substr(1),
    addressType: record.charCodeAt(Field.Type),
    rssi: signedByte(record.charCodeAt(Field.Signal)),
    data: record.slice(Field.Data, -2),
  };
}

/** One address can send several advertisements that differ, such as one with its name and one with its values. */
export function isNewAdvertisement(item: object, others: object[]): boolean {
  const next = item as Advertisement;
  for (const other of others as Advertisement[])
    if (other.data === next.data && other.address === next.address) return false;
  return true;
}

export function scanAdvertisements(core: Core, found: (advertisement: Advertisement) => void): Steps<Core> {
  const command = "AT+" + nameOf(core, "DISA", "scanAdvertisements") + "?";
  let begun = false;
  let ended = false;
  const follow = (token: string): number => {
    const isEnd = token.endsWith("E");
    // An end that comes first is left over from an earlier scan.
    ended = begun && isEnd;
    if (!isEnd) begun = true;
    if (token.length > Field.Data) found(advertisementIn(token));
    return ended ? 0 : SCAN_MS;
  };
  if (core.release && core.release < Since.ScanAdvertisements) lacks(core, "scanAdvertisements");
  return ask(command, { pattern: "OK.DIS", cutter: nextRecord, follow }, !core.release, () =>
    ended ? undefined : timeOut(core, command),
  );
}
