// The four bytes that an HM-10 advertises as service data. It holds them in RAM, so the driver keeps a copy.
import { ask, type Channel } from "../at/channel";
import { lacks, nameOf } from "../at/dialect";
import { hasPack, Since } from "../at/releases";
import { always, eachOf, type Next, type Step, type Steps } from "../at/steps";
import { checkChoice, checkKeys, checkWhole, type RadioError } from "../errors";
import { attempt, ignore } from "../flow";
import type { Core } from "./core";
import { coreOf, sleep } from "./radio";
import { ensure } from "./restart";
import { State } from "./state";
import type { Radio } from "./types";

/** Each is a whole number from 0 to 255. What is left out stays as it was last given. */
export interface AdvertisedValues {
  flag?: number;
  temperature?: number;
  humidity?: number;
  battery?: number;
}

/** In the order of the advertisement, with a gap for a byte that has not been given. */
type Bytes = (number | undefined)[];

/** @internal */
export interface Advertised {
  /** What the module has taken. */
  bytesSet: Bytes;
  /** They are being sent, so a greeting on the way need not send them too. */
  isSending?: boolean;
  /** A link has kept them from being set again. */
  isOwed?: boolean;
  /** Sets them again. It gives no error, because it is part of a call that has another purpose. */
  setAgain: Step<Core>;
  afterLink(): void;
}

const enum Place {
  Flag,
  Temperature,
  Humidity,
  Battery,
}

/** As the value of `AT+TEMP` or `AT+BATT`, a question mark is the query. */
const QUESTION_MARK = 63;

/** The firmware repeats the command, and the data sheets say `OK+Set`. A byte of 0, 10 or 13 ends the reply. */
function give(key: string, value: string, optional: boolean): Steps<Channel> {
  return ask("AT+" + key + value, { pattern: "OK." + key + ".*\n|OK.Set.*\n" }, optional);
}

/** `AT+PACK` takes hex digits, but only for all bytes at once, with the UUID before them. */
function pack(core: Core, bytes: Bytes): Steps<Channel> {
  let digits = "00B0";
  for (const byte of bytes) digits += (byte || 0).toString(16).toUpperCase().padStart(2, "0");
  return give("PACK", digits, !core.release);
}

/** Refuses what the firmware lacks before anything is sent. Where its release does not tell, silence does. */
function send(core: Core, bytes: Bytes): Steps<Core> {
  const release = core.release;
  const needsPack = bytes[Place.Temperature] === QUESTION_MARK || bytes[Place.Battery] === QUESTION_MARK;
  nameOf(core, "FLAG", "advertised values");
  if (release && release < Since.AdvertisedFlag) lacks(core, "advertised values");
  if (
    release &&
    release < Since.AdvertisedReadings &&
    bytes.slice(Place.Temperature).some((byte) => byte !== undefined)
  )
    lacks(core, "advertised values other than flag");
  if (release && needsPack && !hasPack(release)) lacks(core, "a way to advertise a temperature or battery of 63");
  const giveOne = (key: string, place: number): Next<Core> => {
    const byte = bytes[place];
    if (byte !== undefined) return give(key, String.fromCharCode(byte), release <= Since.AdvertisedFlag);
  };
  return [
    // Otherwise the module puts its own level in that byte.
    () => (bytes[Place.Battery] === undefined ? undefined : ensure("BATC", "0")),
    needsPack ? () => pack(core, bytes) : eachOf(["FLAG", "TEMP", "HUMI", "BATT"], giveOne),
  ];
}

function sendAll(advertised: Advertised, bytes: Bytes): Steps<Core> {
  advertised.isSending = true;
  return [
    (core) => send(core, bytes),
    always(() => (advertised.isSending = false)),
    () => {
      advertised.bytesSet = bytes;
      advertised.isOwed = false;
    },
  ];
}

function createAdvertised(core: Core): Advertised {
  const oweIfLinked = (_core: Core, error?: RadioError): void => {
    if (error && error.code === "CLOSED") throw error;
    advertised.isOwed = !!error && error.code === "CONNECTED";
  };
  const setAgain: Step<Core> = () => {
    if (advertised.isSending || advertised.bytesSet.every((byte) => byte === undefined)) return;
    return sendAll(advertised, advertised.bytesSet).concat({ guard: oweIfLinked });
  };
  // The program has not asked for this call, so it must not leave a sleeping module awake.
  const catchUp: Step<Core> = () => {
    if (advertised.isOwed) return core.status.state === State.Asleep ? [setAgain, sleep] : setAgain;
  };
  const advertised: Advertised = {
    bytesSet: [],
    setAgain,
    afterLink: () => {
      if (advertised.isOwed) core.inTurn([catchUp]).catch(ignore);
    },
  };
  return advertised;
}

/** Sets the bytes that the module advertises, and has the driver set them again when the module restarts. */
export function advertise(radio: Radio, values: AdvertisedValues): Promise<void> {
  return attempt(() => {
    const core = coreOf(radio);
    const names = ["flag", "temperature", "humidity", "battery"];
    const given: Bytes = [];
    for (const name of checkKeys(values, "values")) {
      const value = values[name as keyof AdvertisedValues];
      const place = checkChoice(name, "key " + name, names);
      if (value !== undefined) given[place] = checkWhole(value, name, 0, 255);
    }
    const advertised = (core.advertised = core.advertised || createAdvertised(core));
    // Those of earlier calls go out too, since a module that has lost power gives no sign of it.
    const merge = (_name: string, place: number): number | undefined => given[place] ?? advertised.bytesSet[place];
    return core.inTurn([() => sendAll(advertised, names.map(merge))]);
  });
}
