// The part of the dialect that is spoken before the family is known: the texts that tell one from another.

/** An AT ends any link, so that the rest reach no peer. Clones wait for a line end, and some keep the AT until then. */
export function greetings(): string[] {
  return ["AT", "\r\n", "AT\r\n"];
}

/**
 * Each maker's query for the version, in the order in which to try them. NAME would tell the families apart too, but
 * some take that query as a new name.
 * @param answered The greeting that the module has answered, which shows the query that is likeliest to work.
 */
export function versionQueries(answered: string): string[] {
  const genuine = "AT+VERS?";
  const bolutek = "AT+VERSION\r\n";
  // A clone keeps a text with no line end and puts it before the next, so its own query follows one that has an end.
  const queries = [genuine, "AT+VER\r\n", bolutek, "AT+VERSION", "AT+VER"];
  return [answered === "AT" ? genuine : bolutek].concat(queries, queries);
}

/** A clone answers with the name of the command and `=`. Not all of them give their version in that form. */
export function isCloneVersionReply(reply: string): boolean {
  return /VERSION=/.test(reply);
}

/** Every clone answers this query in that form. The build writes an enum's texts in place, where they take no memory. */
export const enum CloneTest {
  Query = "AT+LADDR\r\n",
  /** A reply is known by its form alone, because clones shorten or change the name in it. */
  Reply = "\\+[\\w ]*=.*\n",
  /** Stands for the version of a clone that does not give one. */
  NoVersion = "unknown clone",
}

export function isCloneReply(line: string): boolean {
  return /^\+.*=/.test(line);
}

/** A JDY-08 ignores every greeting, and shows itself only in this way. */
export const enum StrangerTest {
  Query = "AT+VER",
  Reply = "JDY.*\n",
}
export const STRANGER_BAUD = 115200;
