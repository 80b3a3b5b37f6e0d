// Numbers and times, as the page shows them. The CSV has them as they came.

/** A board's sensors and its 32-bit floats give no more digits than this. A larger whole part is shown in full. */
const DECIMAL = new Intl.NumberFormat("en", { maximumSignificantDigits: 7 });
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });
const RELATIVE = new Intl.RelativeTimeFormat("en");
const SPANS = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
] as const;

export function formatNumber(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e15 || (size && size < 1e-6)) return Number(value.toPrecision(7)).toExponential();
  // Adding zero turns a negative zero into a plain one.
  return (size >= 1e6 ? WHOLE : DECIMAL).format(value + 0);
}

export function formatValue(value: unknown, unit?: string): string {
  if (value === null || value === undefined) return "no value";
  if (typeof value === "number") return formatNumber(value) + (unit ? ` ${unit}` : "");
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

export const formatMoment = (seconds: number): string => MOMENT.format(seconds * 1000);

export const secondsSince = (seconds: number): number => Date.now() / 1000 - seconds;

export function formatAge(seconds: number): string {
  const age = secondsSince(seconds);
  const span = SPANS.find(([, length]) => age >= length);
  return span ? RELATIVE.format(-Math.floor(age / span[1]), span[0]) : "just now";
}
