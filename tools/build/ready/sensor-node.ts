import { integer, list, text } from "../config/fields.js";
import { UserError } from "../../user-error.js";
import type { ReadyApp } from "./app.js";

export const DAY_SECONDS = 86400;

/** The longest that Apple recommends. With it a sleeping module draws little more than it must. */
const ADVERTISING_MS = 1285;
const MOST_READERS = 3;

export const ADDRESS = /^([\da-f]{2}[:-]?){5}[\da-f]{2}$/i;
export const address = text(ADDRESS, "an address like a4:d5:78:01:02:03", { about: "" });
export const passkey = (about: string) => text(/^\d{6}$/, "six digits, as text", { about });

export const sensorNode: ReadyApp = {
  name: "sensor-node",
  summary: "logs the board's temperature and the module's battery, asleep in between",
  statePin: "required",
  sleeps: true,
  recoversBytes: true,
  withKey: "only a reader that has it is served",
  fields: {
    intervalSeconds: integer(1, DAY_SECONDS, { about: "between readings", default: 60 }),
    napSeconds: integer(1, DAY_SECONDS, { about: "on ESP32, the longest that a reader waits for an answer (30)" }),
    passkey: passkey("what a reader must pair with"),
    readers: list(address, { about: "the addresses of the only readers that may link, up to three" }),
  },
  check({ board, config, options, updates }) {
    const hasRoom = board.name !== "original" || updates;
    const readers = config.readers as string[] | undefined;
    if (readers && !hasRoom) throw new UserError(`the ${board.title} has no room for app.readers without --updates`);
    if (readers && readers.length > MOST_READERS)
      throw new UserError(`app.readers takes up to ${MOST_READERS} addresses`);
    if (hasRoom) config.advertisingInterval = ADVERTISING_MS;
    const settings = (options.settings ?? {}) as Record<string, unknown>;
    if ("passkey" in settings || (config.passkey && "pairing" in settings)) {
      throw new UserError("give the passkey as app.passkey, which also sets pairing, and not as a setting");
    }
  },
};
