/** The classes that Espruino looks up for every method of a text, a list or a pattern, and those that the driver names most. */
const BUSY_CLASSES = ["String", "Array", "Object", "RegExp", "E", "Math"];

/** A shorter script has so few globals that a search through all of them is quick enough. */
const LONG_SCRIPT = 4000;

/**
 * Gives a statement to put before a minified app. Espruino adds a class or a port to the globals when it is first named, and
 * then searches for it from the start: for a port, at every byte that arrives. Those that are named first are found at once.
 */
export function busyGlobals(script: string, uarts: string[]): string {
  if (script.length < LONG_SCRIPT) return "";
  const words = new Set(script.match(/\w+/g));
  return `${[...uarts.filter((uart) => words.has(uart)), ...BUSY_CLASSES].join()};`;
}
