import { checkKeys } from "../errors";
import { NAMES_LINE_SETTING } from "../needs";
import { ask, askFreely, type Channel, hexPattern, transact } from "./channel";
import { decode, encode, findSetting, type Setting } from "./codec";
import { Kind, Trait } from "./definition";
import { ANY_VERSION, HM_VERSION, lacks, nameOf, versionIn } from "./dialect";
import { eachOf, type Next, type Step, tolerate } from "./steps";

/**
 * A setting that is not as it should be.
 * @internal
 */
export interface Change {
  setting: Setting;
  before: string;
  after: string;
}

function transferWord(channel: Channel, setting: Setting, key: string, value?: string): Next<Channel> {
  const form = setting.form;
  const prefix = form === Kind.Word || form === Kind.Power ? "0x" : "";
  const whole =
    form === Kind.Name
      ? ".".repeat((value || "").length)
      : (form === Kind.Uuid ? "0x" : prefix) + hexPattern(setting.digits);
  const optional = (setting.traits & Trait.Optional) > 0 || !channel.release;
  return transact(channel, key, whole, optional, value && prefix + value);
}

/** A UUID takes four commands, of which only those that differ are written. */
function transferUuid(channel: Channel, setting: Setting, change?: Change): Next<Channel> {
  let raw = "";
  const keep: Step<Channel> = (_channel, word) => (raw += word);
  return eachOf([0, 8, 16, 24], (start, index): Next<Channel> => {
    const value = change && change.after.substr(start, 8);
    if (change && value === change.before.substr(start, 8)) return;
    return [() => transferWord(channel, setting, setting.key + index, value), keep];
  });
}

/** Reads a setting, or writes it if there is a change. */
export function transfer(channel: Channel, setting: Setting, change?: Change): Next<Channel> {
  /* @needs reading */ switch (setting.form) {
    case Kind.Uuid:
      return transferUuid(channel, setting, change);
    case Kind.Text: {
      const command = "AT+" + setting.key + channel.dialect.queryMark;
      if (setting.key === "HELP") return askFreely(channel, command);
      return ask(command, { pattern: channel.line ? ANY_VERSION : HM_VERSION }, false, (_channel, reply) =>
        versionIn(reply),
      );
    }
    case Kind.Power:
      if (setting.key === "MEA" && !change) return readPower(channel, setting);
      break;
  }
  return /*@__NOINLINE__*/ transferWord(channel, setting, setting.key, change && change.after);
}

/** The firmware images call this one MEA, and the data sheets MEAS. */
function readPower(channel: Channel, setting: Setting): Next<Channel> {
  return [
    () => transferWord(channel, setting, "MEA"),
    tolerate("UNSUPPORTED", () => transferWord(channel, setting, (setting.key = "MEAS"))),
  ];
}

/**
 * Sources disagree on how bauds and parities are numbered. The list to use is the one that explains the line on which
 * the module has just answered.
 */
function readLineSetting(channel: Channel, setting: Setting, usual: unknown[]): Next<Channel> {
  const other = setting.key === "PARI" ? ["none", "odd", "even"] : usual;
  const working = channel.line![setting.title];
  return [
    () => transfer(channel, setting),
    (_channel, raw) => {
      if (setting.choices[+raw] === working) return;
      if (other[+raw] === working) setting.choices = other;
      else if (setting.choices !== usual) lacks(channel, "known numbers for " + setting.title);
    },
  ];
}

/** Fits a setting to a module, and reads it in the module's notation. */
function read(channel: Channel, setting: Setting): Next<Channel> {
  const usual = setting.choices;
  const own = channel.dialect.numbering[setting.key];
  if (own) setting.choices = own;
  if ((own && !own.length) || (channel.release && channel.release < setting.firstRelease))
    lacks(channel, setting.title);
  setting.key = nameOf(channel, setting.key, setting.title);
  return NAMES_LINE_SETTING && channel.line && channel.line[setting.title]
    ? readLineSetting(channel, setting, usual)
    : transfer(channel, setting);
}

export function getSetting(channel: Channel, name: string): Promise<unknown> {
  try {
    const setting = /*@__NOINLINE__*/ findSetting(name);
    return channel.inTurn([() => /*@__NOINLINE__*/ read(channel, setting)], (raw) =>
      /*@__NOINLINE__*/ decode(setting, raw, channel.dialect.freeLengths),
    );
  } catch (error) {
    return Promise.reject(error);
  }
}

/** One setting, as `configure` takes them. */
export function asSettings(name: string, value: unknown): Record<string, unknown> {
  const settings: Record<string, unknown> = {};
  settings[name] = value;
  return settings;
}

/** Checks every setting, and gives a copy that the caller can no longer change. */
export function checkSettings(settings: unknown, channel?: Channel): Record<string, unknown> {
  const copy: Record<string, unknown> = {};
  for (const name of checkKeys(settings, "settings")) {
    const setting = findSetting(name);
    const value = (copy[name] = (settings as Record<string, unknown>)[name]);
    // A module that has been found may have choices of its own.
    const own = channel && channel.dialect.numbering[setting.key];
    if (!(value && own && own.includes(value))) encode(setting, value);
  }
  return copy;
}

/** Reads each setting, and lists those that differ. Nothing is written, so one that is missing harms no other. */
export function findChanges(settings: Record<string, unknown>, changes: Change[]): Step<Channel> {
  return eachOf(Object.keys(settings), (name): Next<Channel> => {
    const setting = findSetting(name);
    return [
      (channel) => read(channel, setting),
      (channel, before) => {
        if (setting.choices.length && !setting.choices.includes(settings[name]))
          lacks(channel, name + " " + settings[name]);
        const after = encode(setting, settings[name]);
        if (after !== before) changes.push({ setting, before, after });
      },
    ];
  });
}
