// A device's text, on its way to a store, a page or a terminal.

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** A board's strings are bytes. Those that are not UTF-8 are left as they came. */
export function decodeText(bytes: string): string {
  if (!/[\x80-\xff]/.test(bytes) || /[\u0100-\uffff]/.test(bytes)) return bytes;
  try {
    return utf8.decode(Uint8Array.from(bytes, (character) => character.charCodeAt(0)));
  } catch {
    return bytes;
  }
}

/** Decodes every name and text in data that came as JSON. */
export function decodeAll<Data>(data: Data): Data {
  if (typeof data === "string") return decodeText(data) as Data;
  if (Array.isArray(data)) return data.map(decodeAll) as Data;
  if (typeof data !== "object" || data === null) return data;
  return Object.fromEntries(Object.entries(data).map(([name, value]) => [decodeText(name), decodeAll(value)])) as Data;
}

/** Text that cannot move a terminal's cursor or forge a line of the log. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, "?");
}

export function counted(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}

export function isoTime(seconds: number): string {
  return new Date(seconds * 1000).toISOString().replace(".000", "");
}
