import { ask, hexPattern, timeOut } from "../at/channel";
import { formatAddress, formatUuid, signedByte } from "../at/codec";
import { nameOf } from "../at/dialect";
import { addressTypeIn, devicePattern, endsScan, indexIn, Scan, scanCommand } from "../at/dialect-central";
import { boundaryPattern } from "../at/notices";
import { expect, type Expected } from "../at/queue";
import { Since } from "../at/releases";
import { type Guard, type Steps } from "../at/steps";
import type { Core } from "./core";
import { ensure } from "./restart";

export interface Device {
  address: string;
  /** 0 is public, 1 static random and 2 another random address. */
  addressType: number;
  /** In dBm, where the firmware reports it. */
  rssi?: number;
  name?: string;
}

export interface Beacon {
  address: string;
  uuid: string;
  major: number;
  minor: number;
  /** The signal that the beacon claims at one metre, in dBm. */
  power: number;
  rssi: number;
}

/** The longest that a scan can be set to is 9 s, all of which may be silent. */
export const SCAN_MS = 11000;

/** No more of a clone's list is kept, so that a crowd of devices costs bounded memory. */
const MOST_INDEXES = 32;

/** The module gives up an attempt to connect after about 10 s. */
export const CONNECT_MS = 12000;

/**
 * Runs a scan, and passes on each token of it as it arrives. A token that ends in a colon is followed by a name.
 * @param since The first firmware that has this scan.
 */
function stream(
  core: Core,
  command: string,
  pattern: string,
  since: number,
  take: (token: string, isName: boolean) => void,
): Steps<Core> {
  const tokens = pattern + "|" + Scan.End;
  let begun = false;
  let nameDue = false;
  let ended = false;
  const expected: Expected = {
    // Whatever comes before the start is left over from an earlier scan.
    pattern: Scan.Start,
    // Nothing connects during a scan, so a name that looks like a notice is only a name.
    boundaries: boundaryPattern(),
    follow: (token) => {
      // A command must not go out while a clone is about to have a link, so the scan lasts until it has, or has failed.
      if (ended) {
        expect(core.queue, Scan.End);
        return CONNECT_MS;
      }
      const isName = nameDue;
      nameDue = !isName && token.endsWith(":");
      ended = !isName && endsScan(token);
      // A name may hold anything, so until its line ends no token is looked for.
      if (!begun || isName || nameDue) expect(core.queue, nameDue ? ".*\n" : tokens);
      if (!begun && token.startsWith("ERROR")) return 0;
      begun = true;
      take(token, isName);
      if (!ended) return SCAN_MS;
      expect(core.queue, Scan.UnaskedDial);
      return core.dialect.isCloneCentral ? core.dialect.nextLineMs! : 0;
    },
  };
  const keepResult: Guard<Core> = {
    guard: (_core, error) => {
      if (error && !(ended && error.code === "CONNECTED")) throw error;
      if (!ended) timeOut(core, command);
    },
  };
  return (ask(command, expected, core.release < since) as Steps<Core>).concat(keepResult);
}

/** Scans on a clone only for one device's number. Like any scan, it waits for a link that the clone attempts unasked. */
export function scanForIndex(core: Core, take: (record: string) => void): Steps<Core> {
  const follow = (line: string): number => {
    take(line);
    return endsScan(line) || line.startsWith("ERROR") ? core.dialect.nextLineMs! : CONNECT_MS;
  };
  return ask(scanCommand(core), { pattern: Scan.CloneLine, follow });
}

export function scanDevices(core: Core, found: (device: Device) => void): Steps<Core> {
  const address = hexPattern(12);
  const records: string[] = (core.scanRecords = []);
  let device: Device | undefined;

  const take = (token: string, isName: boolean): void => {
    const digits = isName ? null : new RegExp(address, "i").exec(token);
    if (digits) {
      if (core.dialect.isCloneCentral && indexIn(token) <= MOST_INDEXES) records.push(token);
      if (device) found(device);
      device = { address: formatAddress(digits[0]), addressType: addressTypeIn(token) };
    }
    if (!device) return;
    const signal = isName ? null : /-\d\d*/.exec(token);
    if (signal) device.rssi = parseInt(signal[0], 10);
    if (isName && token.trim()) device.name = token.trim();
  };
  return [
    // The scan is to show names, and where it can also the signal.
    ensure("SHOW", core.release && core.release < Since.SignalInScan ? "1" : "3"),
    () => stream(core, scanCommand(core), devicePattern(), Since.Scan, take),
    () => device && found(device),
  ];
}

export function scanBeacons(core: Core, found: (beacon: Beacon) => void): Steps<Core> {
  return stream(core, "AT+" + nameOf(core, "DISI", "scanBeacons") + "?", Scan.Beacon, Since.ScanBeacons, (token) => {
    const fields = token.split(":");
    // Other devices are listed too, with zeros.
    if (fields.length !== 6 || !/[^0]/.test(fields[2])) return;
    found({
      address: formatAddress(fields[4]),
      uuid: formatUuid(fields[2]),
      major: parseInt(fields[3].substr(0, 4), 16),
      minor: parseInt(fields[3].substr(4, 4), 16),
      power: signedByte(parseInt(fields[3].substr(8), 16)),
      rssi: parseInt(fields[5], 10),
    });
  });
}
