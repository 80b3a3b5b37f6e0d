import { ask, perform, requireResync } from "../at/channel";
import { checkHex } from "../at/codec";
import { LATENCY_MS } from "../at/dialect";
import { Dial, dialByIndexCommand, dialCommand, indexIn, isDialFailure } from "../at/dialect-central";
import { boundaryPattern } from "../at/notices";
import { expect, type Expected } from "../at/queue";
import { type Next, type Step, type Steps, tolerate } from "../at/steps";
import { checkWhole, fail } from "../errors";
import { attempt, report } from "../flow";
import { IS_ESP32, IS_LINUX, OPENS_PIPES, SCANS_ADVERTISEMENTS } from "../needs";
import { type Advertisement, isNewAdvertisement, scanAdvertisements } from "./advertisements";
import type { Core } from "./core";
import { openPipe, type Pipe } from "./pipe";
import { coreOf } from "./radio";
import { ensure, restartIfDue } from "./restart";
import { type Beacon, CONNECT_MS, type Device, scanBeacons, scanDevices, scanForIndex } from "./scan";
import { refuseLink } from "./transmit";
import type { Radio } from "./types";

export interface ScanOptions<Found> {
  /** How many to keep, the first that are found: 255 by default, or 32 on the small boards. */
  limit?: number;
  /** Sees each one as it is found, also beyond the limit. */
  each?: (found: Found) => void;
}

/** The module as the one that connects. Scanning and connecting switch it to that role, and it stays so. */
export interface Central {
  scan(options?: ScanOptions<Device>): Promise<Device[]>;
  scanBeacons(options?: ScanOptions<Beacon>): Promise<Beacon[]>;
  /** Gives each advertisement that differs from those before it, so that one address may stand twice. */
  scanAdvertisements(options?: ScanOptions<Advertisement>): Promise<Advertisement[]>;
  /**
   * Connects to an address, or to the last peer, and resolves once the link is up.
   * The address's type is by default the one that the last scan saw, or else public.
   * `pipe` names the characteristics of a device that has others than an HM-10.
   */
  connect(address?: string, addressType?: number, pipe?: Pipe): Promise<void>;
  /** Forgets the last peer. */
  forget(): Promise<void>;
}

function becomeCentral(): Steps<Core> {
  return [ensure("IMME", "1", true), ensure("ROLE", "1", true), restartIfDue({})];
}

function collect<Found extends { address: string; addressType?: number }>(
  core: Core,
  options: ScanOptions<Found> | undefined,
  scan: (core: Core, found: (item: Found) => void) => Next<Core>,
): Promise<Found[]> {
  const each = options && options.each;
  const limit = checkWhole((options && options.limit) ?? (IS_ESP32 || IS_LINUX ? 255 : 32), "limit", 0, 65535);
  const items: Found[] = [];
  const types: Record<string, number> = {};
  const keep = (item: Found): void => {
    const digits = item.address.split(":").join("").toUpperCase();
    if (
      items.length < limit &&
      (!(digits in types) || (SCANS_ADVERTISEMENTS && "data" in item && isNewAdvertisement(item, items)))
    ) {
      types[digits] = item.addressType || 0;
      items.push(item);
    }
    try {
      if (each) each(item);
    } catch (error) {
      report(error);
    }
  };
  return core.inTurn([becomeCentral, () => scan(core, keep)], () => {
    core.addressTypes = types;
    return items;
  });
}

/** Gives a command that connects, and waits for the link. */
function requestLink(core: Core, command: string): Steps<Core> {
  const expected: Expected = {
    pattern: Dial.Reply,
    boundaries: boundaryPattern(Dial.EarlyNotice),
    follow: (reply) => {
      if (reply.startsWith("ERROR")) return 0;
      // Before the request is accepted, a failure may be that of an earlier one.
      if (isDialFailure(reply)) return expected.boundaries ? LATENCY_MS + core.quietMs : 0;
      expected.boundaries = undefined;
      expect(core.queue, Dial.Outcome);
      return CONNECT_MS;
    },
  };
  refuseLink(core);
  // The link is what ends this exchange, so it has failed if it gets any further.
  return ask(command, expected, false, (_channel, reply) => {
    // What looked like a failure may have been a link whose payload was one letter.
    requireResync(core);
    fail("CONNECT_FAILED", command + " gave " + reply);
  }).concat(tolerate("CONNECTED"));
}

/** The last scan's list is lost when the module restarts, so if it does not serve, a new one is made. */
function dialByIndex(core: Core, digits: string): Steps<Core> {
  let index = 0;
  const take = (record: string): void => {
    if (new RegExp(digits, "i").test(record)) index = indexIn(record);
  };
  const dialIndex: Step<Core> = () =>
    requestLink(core, dialByIndexCommand(index || fail("CONNECT_FAILED", "a scan did not find " + digits)));
  const withNewScan: Step<Core> = () => {
    index = 0;
    return scanForIndex(core, take).concat(dialIndex);
  };
  for (const record of core.scanRecords || []) take(record);
  return index ? [dialIndex, tolerate("UNSUPPORTED", withNewScan)] : [withNewScan];
}

/** Without digits, connects to the last peer. */
function dial(core: Core, digits: string | undefined, type: number | undefined): Steps<Core> {
  const steps = requestLink(core, dialCommand(core, digits, type));
  return core.dialect.isCloneCentral ? steps.concat(tolerate("UNSUPPORTED", () => dialByIndex(core, digits!))) : steps;
}

function connect(core: Core, address?: string, addressType?: number): Promise<void> {
  const digits = address === undefined ? address : checkHex(address, "address", 12);
  if (addressType !== undefined) checkWhole(addressType, "addressType", 0, 2);
  return core.inTurn([becomeCentral, () => dial(core, digits, addressType ?? (core.addressTypes || {})[digits!])]);
}

function connectToPipe(
  core: Core,
  address: string | undefined,
  addressType: number | undefined,
  pipe: Pipe,
): Promise<void> {
  const digits = checkHex(address, "address", 12);
  if (addressType !== undefined) checkWhole(addressType, "addressType", 0, 2);
  const dialWith = (suffix: string) => (): Steps<Core> => [
    becomeCentral,
    () => dial(core, digits + suffix, addressType ?? (core.addressTypes || {})[digits]),
  ];
  return core.inTurn([openPipe(pipe, dialWith)]);
}

export function central(radio: Radio): Central {
  const core = coreOf(radio);
  return /* @needs calls */ {
    scan: (options) => attempt(() => collect(core, options, scanDevices)),
    scanBeacons: (options) => attempt(() => collect(core, options, scanBeacons)),
    scanAdvertisements: (options) => attempt(() => collect(core, options, scanAdvertisements)),
    connect: OPENS_PIPES
      ? (address, addressType, pipe) =>
          attempt(() =>
            pipe === undefined ? connect(core, address, addressType) : connectToPipe(core, address, addressType, pipe),
          )
      : (address, addressType) => attempt(() => connect(core, address, addressType)),
    forget: () => core.inTurn([perform("CLEAR")]),
  };
}
