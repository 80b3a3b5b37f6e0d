import { checkChoice, checkKeys, checkText, checkWhole, refuse } from "../errors";
import { badReply, parseDecimal } from "./channel";
import { Kind, OLDEST_RELEASE, Trait } from "./definition";
import { levelsOf } from "./notices";
import type { PinLevels } from "./setting-types";
import { PACKED_SETTINGS } from "./settings.packed";

/**
 * One row of the settings table, unpacked. Each look-up makes its own, which may then be fitted to a module.
 * @internal
 */
export interface Setting {
  title: string;
  key: string;
  form: Kind;
  traits: number;
  digits: number;
  firstRelease: number;
  choices: unknown[];
}

export function findSetting(name: string): Setting {
  const start = PACKED_SETTINGS.indexOf(";" + name + ",") + 1;
  const row = PACKED_SETTINGS.substring(start, PACKED_SETTINGS.indexOf(";", start)).split(",");
  if (!start || row[0] !== name || !row[1]) refuse(name, "the name of a setting");
  const form: Kind = +row[2] || 0;
  const choices: unknown[] = form === Kind.Flag ? [false, true] : form === Kind.Inverse ? [true, false] : [];
  for (const text of row.slice(6)) choices.push(/^-*\d/.test(text) ? parseFloat(text) : text);
  return {
    title: name,
    key: row[1],
    form,
    traits: +row[3] || 0,
    digits: +(row[4] || 1),
    firstRelease: OLDEST_RELEASE + (+row[5] || 0),
    choices,
  };
}

/** Hex digits in lower case, in groups of the given lengths. */
function formatHex(digits: string, separator: string, groups: number[]): string {
  let start = 0;
  const parts: string[] = [];
  for (const length of groups) {
    parts.push(digits.substr(start, length));
    start += length;
  }
  return parts.join(separator).toLowerCase();
}

export function formatAddress(digits: string): string {
  return formatHex(digits, ":", [2, 2, 2, 2, 2, 2]);
}

export function formatUuid(digits: string): string {
  return formatHex(digits, "-", [8, 4, 4, 4, 12]);
}

/** The digits of an address or UUID, typed in any case and with any separators. */
export function checkHex(value: unknown, name: string, count: number): string {
  const digits = typeof value === "string" && value.replace(/0x|[\W_]/gi, "").toUpperCase();
  return checkText(digits, name, count + " hex digits", /[^\dA-F]/, count, count);
}

function checkUuid(value: unknown, name: string): string {
  const digits = checkHex(value, name, 32);
  if (/00000000|ffffffff/.test(formatHex(digits, " ", [8, 8, 8, 8])))
    refuse(name, "four words from 00000001 to fffffffe");
  return digits;
}

function bitsOf(levels: unknown, name: string): number {
  let bits = 0;
  for (const pin of checkKeys(levels, name))
    bits |= checkChoice((levels as PinLevels)[+pin], "level", [false, true]) << (11 - checkWhole(+pin, "pin", 2, 11));
  return bits;
}

// A name that holds a notice could not be told from one when it is read back.
// eslint-disable-next-line no-control-regex
const NOT_IN_NAME = /[\x00-\x1f\x7f]|OK\+[CLSW]|^\?/;

/** Checks a value, and gives it in the module's notation, without any `0x`. */
export function encode(setting: Setting, value: unknown): string {
  const name = setting.title;
  if (setting.traits & Trait.ReadOnly) refuse(name, "left alone: it is read-only");
  let number: number;
  /* @needs encoding */ switch (setting.form) {
    case Kind.Name:
      return checkText(
        value,
        name,
        "1 to 12 bytes, with no control character, notice or leading ?",
        NOT_IN_NAME,
        1,
        12,
      );
    case Kind.Passkey:
      return checkText(value, name, "six digits, as text", /\D/, 6, 6);
    case Kind.Address:
      return checkHex(value, name, 12);
    case Kind.Uuid:
      return checkUuid(value, name);
    case Kind.Decimal:
      return ("" + checkWhole(value, name, 0, Math.pow(10, setting.digits) - 1)).padStart(setting.digits, "0");
    case Kind.Word:
      number = checkWhole(value, name, 1, 0xfffe);
      break;
    case Kind.Power:
      number = checkWhole(value, name, -128, -1) + 256;
      break;
    case Kind.Pins:
      number = bitsOf(value, name);
      break;
    default:
      number = checkChoice(value, name, setting.choices);
  }
  return number.toString(16).toUpperCase().padStart(setting.digits, "0");
}

export function signedByte(byte: number): number {
  return (byte << 24) >> 24;
}

/** Refuses a reply that is not so many hex digits, and gives their value. */
function hexValue(setting: Setting, raw: string, count: number): number {
  if (/[^\dA-F]/.test(raw) || raw.length !== count) badReply(setting.title, raw);
  return parseInt(raw, 16);
}

/**
 * Gives a value in real units.
 * @param freeLengths A passkey may have any number of digits.
 */
export function decode(setting: Setting, raw: string, freeLengths?: boolean): unknown {
  /* @needs decoding */ switch (setting.form) {
    case Kind.Name:
    case Kind.Text:
      return raw;
    case Kind.Decimal:
      return /^\d\d*$/.test(raw) ? parseInt(raw, 10) : badReply(setting.title, raw);
    case Kind.Celsius:
      return /^-*\d[\d.]*$/.test(raw) ? parseDecimal(raw) : badReply(setting.title, raw);
    case Kind.Passkey:
      hexValue(setting, raw, (freeLengths && raw.length) || 6);
      return raw;
    case Kind.Word:
      return hexValue(setting, raw, 4);
    case Kind.Power:
      return signedByte(hexValue(setting, raw, 2));
    case Kind.Pins:
      return levelsOf(hexValue(setting, raw, 3), 2);
    case Kind.Uuid:
      hexValue(setting, raw, 32);
      return formatUuid(raw);
    case Kind.Address:
      return hexValue(setting, raw, 12) ? formatAddress(raw) : undefined;
    case Kind.Climate:
      hexValue(setting, raw, 6);
      return { temperature: parseDecimal(raw.substr(0, 3)), humidity: parseDecimal(raw.substr(3)) };
    default: {
      const choice = setting.choices[hexValue(setting, raw, 1)];
      return choice === undefined || choice === "" ? badReply(setting.title, raw) : choice;
    }
  }
}
