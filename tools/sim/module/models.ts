/** Forms on which the sources disagree or are silent. Each can be set, so that a driver is tried against both. */
export interface Variants {
  /** What `AT+PARI1` means; `AT+PARI2` is the other. */
  parityOne: "even" | "odd";
  nulAfterName: boolean;
  /** `OK+NAME:` or `OK+Get:` before the name. */
  namePrefix: string;
  /** Answer `OK+BATT:`, `OK+TCON:`, `OK+ADC4:` and `OK+AD1?:` instead of `OK+Get:`. */
  namedBattery: boolean;
  namedTimeout: boolean;
  namedVoltage: boolean;
  namedWhiteList: boolean;
  /** The command for a beacon's power: `AT+MEA??`, or `AT+MEAS?` as the data sheets have it. */
  powerCommand: "MEA" | "MEAS";
  /** Whether its reply has `0x`. */
  powerWith0x: boolean;
  crlfAfterConnect: boolean;
  /** Whether a clone ends its answer to a query with an `OK` line. */
  okAfterQuery: boolean;
  /** Whether a clone prints its wake text when a peer wakes it. */
  announcesWake: boolean;
  /** The name under which a clone gives its address, in place of the command's. It then writes no colons. */
  addressName: string;
  /** The digits of a clone's passkey: 6 or 4. */
  passkeyDigits: number;
  /** Whether a clone has `NOTP`, and has it on, which puts `0x` and the peer's address behind `OK+CONN`. */
  addressInNotice: boolean;
  /** Whether a clone that is a central links to the first device of a scan, unasked. */
  linksAfterScan: boolean;
  /** Whether it has `AT+CONA`. Without, it meets that with silence, and dials only by the last scan's index. */
  dialsByAddress: boolean;
  /** How long a central that links by itself waits after a link before it looks for its peer again. */
  redialMs: number;
  /** Whether an advertised byte, or `AT+PACK`, is answered with the command's name instead of `OK+Set:`. */
  namedByte: boolean;
  namedPack: boolean;
  /** How a V7xx central confirms a subscription: `OK+DATA-OK` or `OK+SEND-OK`. */
  gattDone: string;
  /** What it prints before a value that it reads. */
  beforeValue: string;
  /** The length of the lines around its lists: 56 or 58. */
  asterisks: number;
  /** How long after a link has begun it refuses to list. */
  busyAfterLinkMs: number;
  /** The reply to the version command. */
  versionText: string;
}

/** What sets one kind of module apart. */
export interface Model {
  name: string;
  family: "genuine" | "bolutek" | "other";
  /** The HM-10 firmware whose commands it has; 0 outside that family. */
  level: number;
  /** Rates by the digit that selects them; 0 where there is none. */
  bauds: readonly number[];
  /** Factory settings that differ from the first generation's. */
  defaults: Record<string, string>;
  /** Milliseconds by the digit of `AT+ADVI`. */
  advertisingMs: readonly number[];
  /** The digits of `AT+TYPE` that ask for the passkey; the second also keeps a bond. */
  passkeyTypes: readonly string[];
  lastPin: number;
  /** The burst that drops a link. */
  hangUp?: string;
  /** The shortest burst that wakes it. */
  wakeBytes: number;
  wakeText: string;
  lostText: string;
  variants: Variants;
}

const HM10_BAUDS = [9600, 19200, 38400, 57600, 115200, 4800, 2400, 1200, 230400];
const HM19_BAUDS = [1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400];
const ADVERTISING_MS = [
  100, 152.5, 211.25, 318.75, 417.5, 546.25, 760, 852.5, 1022.5, 1285, 2000, 3000, 4000, 5000, 6000, 7000,
];
const MLT_NUMBERS = { advertisingMs: [100, 500, 750, 1000, 2000, 4000, 8000], passkeyTypes: ["1", "2"] };
const BOLUTEK_VERSION = "+VERSION=Firmware V3.0.6,Bluetooth V4.0 LE";

function genuine(name: string, level: number, changes: Partial<Model> = {}, variants: Partial<Variants> = {}): Model {
  const third = level >= 700;
  return {
    name,
    family: "genuine",
    level,
    bauds: HM10_BAUDS,
    defaults: { ...(level >= 603 && { NOTI: "1", MODE: "2" }), ...(third && { BAUD: "4" }) },
    advertisingMs: ADVERTISING_MS,
    passkeyTypes: ["2", "3"],
    lastPin: 11,
    hangUp: "AT",
    wakeBytes: level >= (third ? 702 : 607) ? 1 : 81,
    wakeText: third ? "OK+WAKE\r\n" : "OK+WAKE",
    lostText: third ? "OK+LOST\r\n" : "OK+LOST",
    ...changes,
    variants: {
      parityOne: third ? "odd" : "even",
      nulAfterName: false,
      namePrefix: "OK+NAME:",
      namedBattery: false,
      namedTimeout: level < 600,
      namedVoltage: level < 700,
      namedWhiteList: true,
      powerCommand: "MEA",
      powerWith0x: true,
      crlfAfterConnect: third,
      okAfterQuery: false,
      announcesWake: false,
      addressName: "",
      passkeyDigits: 6,
      addressInNotice: false,
      linksAfterScan: false,
      dialsByAddress: true,
      redialMs: 600,
      namedByte: true,
      namedPack: false,
      gattDone: "OK+DATA-OK",
      beforeValue: "",
      asterisks: 56,
      busyAfterLinkMs: 0,
      versionText: `HMSoft V${level}`,
      ...variants,
    },
  };
}

function newerChip(name: string, version: number): Model {
  return genuine(
    name,
    609,
    { bauds: HM19_BAUDS, defaults: { BAUD: "3", NOTI: "1" }, wakeBytes: 81, lostText: "OK+LOST\r\n" },
    { namePrefix: "OK+Get:", crlfAfterConnect: true, versionText: `OK+Get:HMSoft V${version}` },
  );
}

function bolutek(name: string, versionText: string, hangUp?: string): Model {
  const changes: Partial<Model> = {
    family: "bolutek",
    bauds: [0, ...HM19_BAUDS],
    defaults: { BAUD: "4", NAME: name === "AT-09" ? "BT05" : name },
    hangUp,
    wakeText: "+WAKE\r\nOK\r\n",
    lostText: "OK+LOST\r\n",
    ...(name === "MLT-BT05" && MLT_NUMBERS),
  };
  const habits = { okAfterQuery: name === "AT-09", announcesWake: name === "BT05" };
  return genuine(name, 0, changes, { versionText, crlfAfterConnect: true, ...habits });
}

function other(name: string, versionText: string, bauds: number[], index: string): Model {
  const defaults = { BAUD: index, NAME: name };
  return genuine(name, 0, { family: "other", bauds, defaults, hangUp: undefined }, { versionText });
}

const NAMED: Record<string, (level: number) => Model> = {
  "HM-11": (level) => genuine("HM-11", level, { lastPin: 3 }),
  HMSensor: (level) => {
    const model = genuine("HMSensor", level);
    return { ...model, defaults: { ...model.defaults, ADVI: "9" } };
  },
  "HM-16": () => newerChip("HM-16", 110),
  "HM-17": () => newerChip("HM-17", 110),
  "HM-18": () => newerChip("HM-18", 114),
  "HM-19": () => newerChip("HM-19", 114),
  V005: () => genuine("V005", 540, {}, { namePrefix: "OK+Get:", versionText: "HMSoft V005" }),
  "CC41-A": () => bolutek("CC41-A", BOLUTEK_VERSION),
  BT05: () => bolutek("BT05", BOLUTEK_VERSION),
  "MLT-BT05": () => bolutek("MLT-BT05", "MLT-BT05-V4.4", "AT+DISC\r\n"),
  "AT-09": () => bolutek("AT-09", BOLUTEK_VERSION),
  "JDY-08": () => other("JDY-08", "JDY-08-V3.3", [115200, 57600, 38400, 19200, 9600], "0"),
  "JDY-10": () => other("JDY-10", "+JDY-10-V2.3", [115200, 57600, 38400, 19200, 14400, 9600, 4800, 2400, 1200], "0"),
  "JDY-23": () => other("JDY-23", "+VER:JDY-23-V81-02", [115200, 57600, 38400, 19200, 9600, 4800, 2400], "4"),
  "SH-M08": () => other("SH-M08", "OK:SH-VM1.23", HM10_BAUDS, "0"),
  "ZS-040": () => other("ZS-040", "ERROR", HM10_BAUDS, "4"),
};

/** One name for each kind of module. Any `V5xx`, `V6xx` or `V7xx` works as well. */
export const models: readonly string[] = ["V520", "V540", "V609", "V709", ...Object.keys(NAMED)];

const FIRMWARE = /^V[567]\d\d$/;

export function findModel(name: string, firmware?: string): Model {
  if (firmware !== undefined && !(FIRMWARE.test(firmware) && (name === "HM-11" || name === "HMSensor"))) {
    throw new Error(`firmware must be like "V609", and goes only with the models HM-11 and HMSensor`);
  }
  if (FIRMWARE.test(name)) return genuine(name, Number(name.slice(1)));
  if (Object.hasOwn(NAMED, name)) return NAMED[name](Number((firmware ?? "V540").slice(1)));
  throw new Error(`unknown model "${name}"; choose any V5xx, V6xx or V7xx, or ${Object.keys(NAMED).join(", ")}`);
}

/** Whether a model has what came with firmware `since`. V7xx forked from V6xx, so it may have its own first version. */
export function has(model: Model, since: number, sinceThird = 700): boolean {
  return model.level >= (model.level >= 700 ? sinceThird : since);
}

export function isNewerChip(model: Model): boolean {
  return /^HM-1[6-9]$/.test(model.name);
}
