// The framing of the protocol, for both ends: lines of fields, each with a checksum.

export const PROTOCOL_VERSION = 1;
/** The most JSON that one reading may take. */
export const LONGEST_VALUES = 200;
/** Those values with their sequence number, time and checksum. */
export const LONGEST_LINE = 232;
/** 1 January 2020. A clock that shows less was never set. */
export const EARLIEST_TIME = 1577836800;
/** In 2097. A later stamp could look like blank flash. */
export const LATEST_TIME = 0xf0000000;

const CHECKSUM_DIGITS = 6;
/** In every line to a device, the last field begins within so many bytes. */
const SPLIT_BYTES = 48;

/** The usual CRC-32 of a byte string, signed or not. */
export type Crc32 = (bytes: string) => number;

/** What a line holds, with a space between each two. */
export type Fields = (string | number)[];

export function checksum(crc32: Crc32, text: string): string {
  return (crc32(text) >>> 8).toString(16).padStart(CHECKSUM_DIGITS, "0");
}

export function makeLine(crc32: Crc32, fields: Fields): string {
  const text = fields.join(" ");
  return text + "*" + checksum(crc32, text) + "\n";
}

export function parseObject<Parsed>(json: string): Parsed | undefined {
  try {
    return json[0] === "{" ? JSON.parse(json) : undefined;
  } catch {
    return undefined;
  }
}

/** Each field takes a board's memory, and a peer can send hundreds. So here the end of a long line stays one field. */
export function firstFields(text: string): string[] {
  const fields = text.substr(0, SPLIT_BYTES).split(" ");
  fields.push(fields.pop() + text.substr(SPLIT_BYTES));
  return fields;
}

/**
 * Gives a function that takes received bytes, and passes on the fields of each line whose checksum is right.
 * @param longest The longest line that is expected, if that is not `LONGEST_LINE`.
 * @param split Makes the fields, if not every space is to part two.
 */
export function splitLines(
  crc32: Crc32,
  onLine: (fields: string[]) => void,
  longest?: number,
  split?: (text: string) => string[],
): (chunk: string) => void {
  let unfinished = "";
  return (chunk) => {
    const lines = (unfinished + chunk).split("\n");
    unfinished = lines.pop()!.slice(0, (longest || LONGEST_LINE) + 1);
    for (const received of lines) {
      const line = received.trim();
      const text = line.slice(0, -CHECKSUM_DIGITS - 1);
      if (text + "*" + checksum(crc32, text) === line) onLine(split ? split(text) : text.split(" "));
    }
  };
}
