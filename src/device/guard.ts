// The access guard: the settings of the module that decide who may link.
import { type Next, type Step, tolerate } from "../at/steps";
import { refuse } from "../errors";
import { applySettings } from "../radio/configure";
import type { Core } from "../radio/core";
import { hangUp } from "../radio/hang-up";
import { openFactoryLine } from "../radio/line";
import { HAS_PASSKEY, HAS_READERS } from "./given";
import type { SupervisorOptions } from "./options";

/** No module comes with this baud, so one that has fallen back to its factory settings cannot talk to the board. */
const GUARDED_BAUD = 19200;
const NO_PEER = "000000000000";

/** @internal */
export interface AccessGuard {
  /** Only some peers may be served. */
  restricts: boolean;
  /** The passkey with which a peer must pair, if there is one. */
  pairsWith?: string;
  /** Ends any link, before the module is checked. */
  endAnyLink: Step<Core>;
  /** Repairs the settings that follow the passkey. */
  repairRest?: Step<Core>;
  /** Whether the module talks at another baud than the guarded one, as it does after a factory reset. */
  hasLostBaud?(core: Core): boolean;
}

export function createGuard(options: SupervisorOptions): AccessGuard {
  const passkey = HAS_PASSKEY ? options.passkey : undefined;
  return { restricts: passkey !== undefined, pairsWith: passkey, endAnyLink: hangUp };
}

export function repairPasskey(core: Core, guard: AccessGuard): Next<Core> {
  if (HAS_PASSKEY && guard.pairsWith !== undefined)
    return applySettings(core, { passkey: guard.pairsWith, pairing: "bond" }, []);
}

function repairWhiteList(core: Core, readers: string[]): Next<Core> {
  return applySettings(
    core,
    {
      allowedPeer1: readers[0] || NO_PEER,
      allowedPeer2: readers[1] || NO_PEER,
      allowedPeer3: readers[2] || NO_PEER,
      whiteList: readers.length > 0,
    },
    [],
  );
}

/** A module that has fallen back to its factory settings hears a hang-up only at that baud. */
function hangUpAtFactoryBaud(core: Core): Next<Core> {
  openFactoryLine(core);
  return hangUp(core);
}

/** Adds the options `readers` and `advertisingInterval` to a guard, and the baud that gives a factory reset away. */
export function extendGuard(guard: AccessGuard, options: SupervisorOptions): void {
  const readers = HAS_READERS ? options.readers : undefined;
  const advertisingInterval = options.advertisingInterval;
  if (readers && !(Array.isArray(readers) && readers.length <= 3)) refuse("readers", "a list of up to three addresses");
  if (readers && readers.length) guard.restricts = true;
  if (guard.restricts) guard.endAnyLink = (core) => [hangUp(core), tolerate("TIMEOUT", hangUpAtFactoryBaud)];
  guard.hasLostBaud = (core) => core.line.baud !== (core.wanted.baud || GUARDED_BAUD);
  guard.repairRest = (core) => [
    () => readers && repairWhiteList(core, readers),
    () =>
      advertisingInterval && !core.wanted.advertisingInterval
        ? applySettings(core, { advertisingInterval }, []).concat(tolerate("UNSUPPORTED"))
        : undefined,
    // The baud comes last, so that a module which has it is known to have the other settings too.
    () => (guard.restricts ? applySettings(core, { baud: core.wanted.baud || GUARDED_BAUD }, []) : undefined),
  ];
}
