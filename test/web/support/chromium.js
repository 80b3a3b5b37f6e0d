import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const onPath = (name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
const executablePath = process.env.CHROMIUM || ["chromium", "chromium-browser"].flatMap(onPath).find(existsSync);

export const hasChromium = !!executablePath;

export const PHONE = { viewport: { width: 390, height: 844 }, deviceScaleFactor: 2, isMobile: true, hasTouch: true };

/** A suite that needs Chromium, and says so where there is none. */
export function describeInChromium(title, suite) {
  if (executablePath) return describe(title, suite);
  return describe(title, () => it("skipped: chromium is not on PATH (set CHROMIUM to name another)"));
}

const args = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--disable-gpu",
];

export const launchChromium = () => chromium.launch({ executablePath, args });

/** A browser with a profile in a folder. Any other is in private mode, where no page can be installed. */
export const launchInProfile = (folder) => chromium.launchPersistentContext(folder, { executablePath, args, ...PHONE });
