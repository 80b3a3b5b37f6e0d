// Specialises the driver's files for one app before Rollup reads them. Rollup and Terser then drop what nothing refers to.
import { join } from "node:path";
import { libraryRoot } from "../../paths.js";
import { importLibrary } from "../config/settings.js";
import { Global } from "../config/source.js";
import { type Part, readMarkers, refuse } from "./markers.js";
import { type Names, OWN_SETTINGS, type Usage, analyseUsage } from "./usage.js";

export const DRIVER_INDEX = join(libraryRoot, "index.js");
const NEEDS = "needs.js";
export const NEEDS_FILE = join(libraryRoot, NEEDS);
const TABLE = join("at", "settings.packed.js");

/** Gives a file of the library as this app needs it. What stays keeps its place, so the file's map still holds. */
export type Specialise = (file: string, code: string) => string;

async function exportOf<Value>(file: string, name: string): Promise<Value> {
  return (await importLibrary<Record<string, Value>>(file))[name] ?? refuse(`${file} does not export ${name}`);
}

/** Reads all that the build relies on in the driver, and throws if any of it is missing or has another shape. */
export async function readDriver() {
  const exported = Object.keys(await importLibrary<object>("index.js"));
  const settings = await exportOf<Record<string, { kind: number }>>("at/settings.js", "SETTINGS");
  const rows = (await exportOf<string>(TABLE, "PACKED_SETTINGS")).split(";").slice(1, -1);
  if (rows.map(nameOf).join() !== Object.keys(settings).join()) refuse(`${TABLE} is not a row for each setting`);
  for (const [name, own] of Object.entries(OWN_SETTINGS)) {
    if (!exported.includes(name) || !own.every((setting) => setting in settings))
      refuse(`${name} or one of its settings is gone`);
  }
  return {
    ...readMarkers(libraryRoot, exported),
    index: DRIVER_INDEX,
    exported,
    settings,
    rows,
    constants: Object.keys(await importLibrary<object>(NEEDS)),
    checkOptions: await exportOf<(port: unknown, options: unknown) => unknown>("radio/options.js", "checkOptions"),
  };
}

type Driver = Awaited<ReturnType<typeof readDriver>>;

const nameOf = (row: string) => row.split(",")[0];

let loaded: Promise<Driver> | undefined;

/**
 * @param code The app's own code as one module.
 * @param firmware The board's `process.env.BOARD`.
 */
export async function specialiseDriver(
  code: string,
  firmware: string,
): Promise<{ specialise: Specialise; usage: Usage }> {
  const driver = await (loaded ??= readDriver());
  const usage = analyseUsage(code, driver);
  const { read, written } = usage;

  const kindsOf = (names: Names) => names?.map((name) => driver.settings[name]?.kind);
  const needed = new Map<string, unknown[] | undefined>(usage.members);
  needed.set("encoding", kindsOf(written)).set("decoding", kindsOf(read));
  // A setting is also read before it is written.
  const named = read && written && [...read, ...written];
  needed.set("reading", kindsOf(named));
  const isSpare = ({ group, keys }: Part) => !keys.some((key) => needed.get(group)?.includes(key) ?? true);
  const spare = driver.parts.filter(isSpare);

  const rows = driver.rows.filter((row) => named?.includes(nameOf(row)) ?? true);
  const rewritten = new Map<string, object>([
    [NEEDS_FILE, needsOf(usage, driver, firmware)],
    [join(libraryRoot, TABLE), { PACKED_SETTINGS: ["", ...rows, ""].join(";") }],
  ]);

  const specialise: Specialise = (file, text) => {
    const values = rewritten.get(file);
    if (values) return asModule(values);
    return spare.filter((part) => part.file === file).reduce(blankOut, text);
  };
  return { specialise, usage };
}

export function asModule(values: object): string {
  return Object.entries(values)
    .map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};`)
    .join("\n");
}

export function boardNeeds(firmware: string, hasUpdates = false): object {
  return {
    FIRMWARE: firmware,
    IS_ESP32: firmware.startsWith("ESP32"),
    IS_LINUX: firmware === "LINUX",
    IS_ORIGINAL: firmware === "ESPRUINOBOARD",
    HAS_UPDATES: hasUpdates,
    HAS_ROOM: firmware !== "ESPRUINOBOARD" || hasUpdates,
  };
}

/** An app's own code knows its board before the usage analysis, so that what it does on other boards asks nothing of the driver. */
export function specialiseForBoard(firmware: string, hasUpdates: boolean): Specialise {
  return (file, text) => (file === NEEDS_FILE ? asModule(boardNeeds(firmware, hasUpdates)) : text);
}

function blankOut(code: string, { start, end }: Part): string {
  return code.slice(0, start) + code.slice(start, end).replace(/./g, " ") + code.slice(end);
}

/** The members of a radio that put nothing in its queue. */
const AT_ONCE =
  "write space discard available read stats ready connected peer asleep on addListener removeListener".split(" ");

/** The constants of `src/needs.ts`. */
function needsOf(
  { options, connects, members, events, read, written, atStartUp, opensPipes, countsResets, advertises }: Usage,
  driver: Driver,
  firmware: string,
): object {
  const mayHave = (names: Names, ...wanted: string[]) => names?.some((name) => wanted.includes(name)) ?? true;
  const mayMakeCall = ([maker, names]: [string, Names]) =>
    names?.some((name) => maker !== "connect" || !AT_ONCE.includes(name)) ?? true;
  const lacksPin = !connects?.every(([, given]) => (given as { statePin?: unknown } | undefined)?.statePin);
  const needs = {
    ...boardNeeds(firmware),
    CHECKS_OPTIONS: !connects?.every(([port, given = {}]) => passes(driver, port, given)),
    HAS_STATE_PIN: mayHave(options, "statePin"),
    LACKS_STATE_PIN: lacksPin,
    HAS_RESET_PIN: mayHave(options, "resetPin"),
    HAS_PASSIVE: mayHave(options, "passive"),
    HAS_LOSS_SILENCE: mayHave(options, "lossSilenceMs"),
    WRITES_SETTINGS: written?.length !== 0 || mayHave(members.get("connect"), "set", "configure"),
    RESTRICTS_LINKS: mayHave(atStartUp, "pairing", "whiteList"),
    READS_STATS: mayHave(members.get("connect"), "stats"),
    COUNTS_OVERFLOWS: mayHave(members.get("connect"), "stats"),
    KEEPS_PAYLOAD: mayHave(members.get("connect"), "read", "available", "stats"),
    NAMES_SETTINGS: read?.length !== 0 || written?.length !== 0,
    NAMES_LINE_SETTING: [read, written].some((names) => mayHave(names, "baud", "parity", "stopBits")),
    WRITES_ROLE: mayHave(written, "role", "autoStart", "baud") || members.get("central")?.length !== 0,
    COUNTS_RESETS: countsResets,
    ADVERTISES: advertises,
    MAKES_CALLS: advertises || mayHave(written, "beacon") || [...members].some(mayMakeCall),
    CLOSES: mayHave(members.get("connect"), "close"),
    HEARS_PIO: mayHave(events, "pio"),
    NAMES_PEER: [read, written].some((names) => mayHave(names, "notifyPeer")),
    USES_NOTICES: lacksPin || [read, written].some((names) => mayHave(names, "notify", "notifyPeer")),
    MAY_BE_CENTRAL: mayHave(written, "role") || members.get("central")?.length !== 0,
    SCANS_ADVERTISEMENTS: mayHave(members.get("central"), "scanAdvertisements"),
    OPENS_PIPES: opensPipes,
    FILTERS_PAYLOAD: opensPipes || members.get("gatt")?.length !== 0,
  };
  if (Object.keys(needs).sort().join() !== driver.constants.join())
    refuse(`${NEEDS} has other constants than ${Object.keys(needs).join(", ")}`);
  return needs;
}

/** Runs the driver's own check. If that fails the check stays in the script, because the app may want to catch its error. */
function passes(driver: Driver, port: unknown, options: unknown): boolean {
  if (!(port instanceof Global) || !/^(Serial|Loopback)/.test(port.name)) return false;
  try {
    driver.checkOptions({ setup: () => {} }, options);
    return true;
  } catch (error) {
    if ((error as { code?: string }).code === "BAD_ARGUMENT") return false;
    throw error;
  }
}
