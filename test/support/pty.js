import { closeSync } from "node:fs";
import { openPair } from "../../dist/tools/sim/pty.js";

function canOpenPty() {
  try {
    const { master, slave } = openPair();
    [master, slave].forEach((end) => closeSync(end));
    return true;
  } catch {
    return false;
  }
}

const SKIPPED = "skipped: a pty needs Linux or macOS and the optional package @lydell/node-pty";
const hasPty = canOpenPty();

/** A suite that needs a pty, and says so where there is none. */
export function describeWithPty(title, suite) {
  if (hasPty) return describe(title, suite);
  return describe(title, () => it(SKIPPED));
}

/** The same for one entry of `sideBySide`. */
export function withPty(title, test) {
  return hasPty ? { [title]: test } : { [`${title} (${SKIPPED})`]: undefined };
}
