// How each family of modules is spoken to. The dialect is this file, dialect-search.ts, dialect-central.ts,
// dialect-gatt.ts and releases.ts. Nothing else in the driver knows one family or release from another.
import { fail } from "../errors";
import { NAMES_LINE_SETTING, NAMES_SETTINGS } from "../needs";
import { OLDEST_RELEASE } from "./definition";
import { CloneTest } from "./dialect-search";

/** @internal */
export interface Dialect {
  /** Ends each command. */
  lineEnd: string;
  /** Follows the name of a setting to ask for its value. */
  queryMark: string;
  /** The pattern of the reply that gives or repeats a command's value. `whole` is that of a value of known length. */
  valueReply(key: string, writes: boolean, whole: string): string;
  /** Stands just before the value. */
  valueMark: string;
  /** A value may have more or fewer digits than an HM-10's. */
  freeLengths?: boolean;
  /** The pattern of the reply to a command that has no value, which that command's name follows. */
  doneReply: string;
  /** How long to wait for a reply. */
  replyMs: number;
  /** The longest wait for a further line, if replies can have several. */
  nextLineMs?: number;
  /** Silence means that the module lacks a command, and not that it is gone. */
  mayBeSilent?: boolean;
  /** The only commands that it has, by the HM-10's names for them. */
  commands?: string;
  /** Some of them, each followed by its own name for it. */
  renamed?: string;
  /** The only settings that the driver may change unasked. */
  managed?: string;
  /** Settings for which no source says whether a new value applies at once, a little later, or only at a restart. */
  mayActOn?: string;
  /** Its own numbers for the choices of a command. An empty string is a gap, and an empty list means unknown. */
  numbering: Record<string, unknown[] | undefined>;
  /** The numbers that may mean 1200 baud. */
  slowBauds: string;
  factoryBaud: number;
  /** Begins the command that connects to an address; with a `?`, the address's type goes there. */
  dial: string;
  /** Ends a link, if any command can. */
  hangUp: string;
  /** What stands between the notice of a link and an address that may follow it unasked. */
  addressMark?: string;
  /** As a central it tells of a link in a line of its own, may link unasked, and may dial only by a scan's index. */
  isCloneCentral?: boolean;
  /** CRLF may follow the notice of a new link. */
  endsNotices?: boolean;
  /** What it prints when a peer wakes it, although notices are off. */
  announcement?: RegExp;
  /** A command wakes it, so that it needs no wake text. */
  wakesOnCommand?: boolean;
}

/**
 * A module, as far as its version tells.
 * @internal
 */
export interface Identity {
  /** The version as the module gives it; empty until it has. */
  versionText: string;
  /** The number of an HM-10 firmware, such as 540. Zero for any other, whose numbers say nothing of its commands. */
  release: number;
  dialect: Dialect;
}

/** Every baud at which commands work, the two that factories set first. At 1200 they stop. */
export const BAUDS = [115200, 9600, 57600, 38400, 19200, 230400, 4800, 2400];

/** The longest that a module has been seen to take over a reply, and a little more. */
export const LATENCY_MS = 180;

/** How long to wait for a reply. It is generous, because only a command that is ignored waits this long. */
export const REPLY_MS = 1000;

/** Each entry whose pattern fits the version changes what those above it have set. */
function dialectOf(version: string, isClone: boolean): Dialect {
  // The HM-10 and HM-11, and look-alikes that speak as they do.
  const dialect: Dialect = {
    lineEnd: "",
    queryMark: "?",
    valueReply: hmValueReply,
    valueMark: ":",
    doneReply: "OK.",
    replyMs: REPLY_MS,
    numbering: {},
    slowBauds: "7",
    factoryBaud: 9600,
    dial: "CO?",
    hangUp: "AT",
  };
  const entry = (versions: RegExp, changes: Partial<Dialect>): void => {
    if (versions.test(version)) Object.assign(dialect, changes);
  };
  const number = (versions: RegExp, key: string, choices: unknown[]): void => {
    if (versions.test(version)) dialect.numbering[key] = choices;
  };

  if (!isClone) {
    // V6xx and V7xx were shipped side by side, so each line has its own first release that wakes on a few bytes.
    entry(/V60[7-9]|V6[1-9]|V70[2-9]|V7[1-9]/, { wakesOnCommand: true });
    entry(/V7/, { factoryBaud: 115200, endsNotices: true });
    // HM-16 to HM-19 have eight steps of power, whose dBm no source gives. The first two may count bauds either way.
    entry(/V1/, { slowBauds: "07", endsNotices: true });
    if (NAMES_SETTINGS) number(/V1/, "POWE", []);
    if (NAMES_LINE_SETTING) number(/V1/, "BAUD", ["", 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400]);
    return dialect;
  }

  // Bolutek's commands: CC41-A, BT05, AT-09 and others.
  entry(/^/, {
    lineEnd: "\r\n",
    queryMark: "",
    valueReply: () => CloneTest.Reply,
    valueMark: "=",
    freeLengths: true,
    doneReply: "OK\n|OK.",
    // It meets some commands with silence, so the wait is short. A late reply comes before that to the next greeting.
    replyMs: LATENCY_MS,
    // A line's time at 9600 baud, and one poll.
    nextLineMs: 230,
    mayBeSilent: true,
    commands:
      "NAME ROLE BAUD PARI UUID CHAR ADVI TYPE PASS IBEA IBE MARJ MINO MEA NOTI IMME PWRM ADDR VERS HELP RENEW DISC",
    renamed: "PASS PIN ADDR LADDR VERS VERSION RENEW DEFAULT DISC INQ",
    managed: "ROLE NOTI",
    mayActOn: "ROLE BAUD",
    slowBauds: "1",
    dial: "CONA0x",
    // It would pass AT on to its peer.
    hangUp: "",
    addressMark: "0x",
    isCloneCentral: true,
    endsNotices: true,
    announcement: /^\s*\+WAKE\r\nOK\r\n/,
  });
  // The MLT-BT05, and the JDY-09 that follows it, meet a command that they lack with silence.
  entry(/MLT|JDY/, { managed: "ROLE", hangUp: "AT+DISC\r\n" });
  if (NAMES_SETTINGS) {
    dialect.numbering = { ROLE: ["peripheral", "central"], ADVI: [], TYPE: ["none"] };
    number(/MLT/, "ADVI", [100, 500, 750, 1000, 2000, 4000, 8000]);
    number(/MLT/, "TYPE", ["none", "passkey", "bond"]);
  }
  if (NAMES_LINE_SETTING) {
    number(/^/, "BAUD", ["", "", 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400]);
    number(/BT05-V2/, "BAUD", [115200, 57600, 38400, 19200, 9600]);
  }
  return dialect;
}

/** A reply has `Get`, `Set` or the command's name. The usual ones end on their last byte; odd ones wait for quiet. */
function hmValueReply(key: string, writes: boolean, whole: string): string {
  const verb = writes ? "OK.Set" : "OK.Get";
  const usual = whole ? verb + ":" + whole + "|OK." + key.padEnd(4, ".") + ":" + whole + "|" : "";
  return usual + verb + ".*\n|OK." + key + ".*\n";
}

/** Gives a module the dialect of a version. With none, it is that of the oldest HM-10. */
export function adoptVersion(module: Identity, version: string, isClone: boolean): void {
  const number = parseInt(version.substr(-3), 10);
  module.dialect = dialectOf(version, isClone);
  module.versionText = version;
  module.release = !isClone && number >= OLDEST_RELEASE ? number : 0;
}

/** A version of the HM family ends on its last digit. */
export const HM_VERSION = "OK.Get:HM\\w+ V\\d\\d\\d|HM\\w+ V\\d\\d\\d";

/** A version of any maker's module. Neither `OK` nor an error holds a V, and noise seldom a digit after one. */
export const ANY_VERSION = HM_VERSION + "|.*V.*\\d.*\n";

/**
 * Whether a version is that of the HM family, and not that of a clone.
 * @inline
 */
export function isHmVersion(version: string): boolean {
  return version.startsWith("HM");
}

export function versionIn(reply: string): string {
  return reply.replace(/.*[:=]/, "").replace("+", "");
}

/** Whether a word is in one of a dialect's lists. Where there is no list, every word is. */
export function isListed(list: string | undefined, word: string): boolean {
  return !list || list.split(" ").includes(word);
}

export function lacks(module: Identity, what: string): never {
  fail("UNSUPPORTED", module.versionText + " lacks " + what);
}

/** Gives a module's own name for a command, or refuses one that its family does not have. */
export function nameOf(module: Identity, command: string, what: string): string {
  const dialect = module.dialect;
  if (!dialect.commands) return command;
  if (!isListed(dialect.commands, command)) lacks(module, what);
  const names = dialect.renamed!.split(" ");
  const place = names.indexOf(command);
  return place < 0 ? command : names[place + 1];
}

/** For the settings page. */
export function cloneCommands(): string | undefined {
  return dialectOf("", true).commands;
}
