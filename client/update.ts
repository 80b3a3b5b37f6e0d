// Replaces a device's program over the air. Each link begins by asking the device how things stand, and does what is
// still to do, so an update goes on from wherever a lost link, a power cut or an earlier run has left it.
import { TICK_MS, TRIAL_TICKS, type UpdateStatus } from "../src/protocol/slots.js";
import { type Clock, pause, realClock } from "./clock.js";
import { connectDevice, type DeviceClient } from "./device.js";
import { DeviceError, KeylessError } from "./errors.js";
import { type Image, openImage } from "./image.js";
import type { Key } from "./key.js";
import type { Link } from "./link.js";
import { sendPieces } from "./pieces.js";
import { crc32, type SessionOptions } from "./session.js";

/** In percent, as the module reports its supply. */
const LOWEST_BATTERY = 25;
/** The new program is left alone for longer than the watchdog takes, and gets through its first work and sleep. */
export const SETTLE_MS = 30_000;
/** What the air carries. */
const MOST_BYTES_A_SECOND = 1800;
const REDIAL_MS = 2000;
/** A device that has been reached once is dialled for longer than a trial and the start of the old program take. */
const ABSENCE_MS = TRIAL_TICKS * TICK_MS * 2;
/** Flash that does not take a program twice will not take it at all. */
const MOST_SENDINGS = 2;
/** After these, another link may do better. */
const PASSING_CODES = ["NOT_CONNECTED", "UNKNOWN_OUTCOME", "TIMEOUT"];

export interface UpdateProgress {
  stage: "connecting" | "sending" | "restarting" | "confirming";
  /** How many of the program's `bytes` the device has. */
  sent: number;
  bytes: number;
}

export interface UpdateOptions extends Pick<SessionOptions, "clock" | "patienceMs"> {
  key: Key;
  onProgress?(progress: UpdateProgress): void;
}

/** The new program has failed its trial, and the device runs the old one. */
export class RollbackError extends DeviceError {
  /** @param reason As the device gave it. For an error that was thrown, the start of its stack trace follows. */
  constructor(readonly reason: string) {
    super("ROLLED_BACK", `the device went back to its old program: ${reason.split("\n")[0]}`);
  }
}

const takesNoUpdates = (): DeviceError =>
  new DeviceError("UNSUPPORTED", "the device takes no updates; flash it once over the cable with --updates");

class Update {
  private readonly clock: Clock;
  private readonly crc: number;
  private sent = 0;
  private sendings = 0;
  /** This run has begun to send the program, so a rollback of it is news. */
  private hasBegun = false;
  /** When the update last got further. It is unknown until the device has been reached. */
  private advancedAt?: number;

  constructor(
    private readonly image: Image,
    private readonly program: string,
    private readonly options: UpdateOptions,
  ) {
    this.clock = options.clock ?? realClock;
    this.crc = crc32(program);
  }

  async run(dial: () => Promise<Link>): Promise<"updated" | "unchanged"> {
    for (this.report("connecting"); ;) {
      let device: DeviceClient | undefined;
      let restMs = SETTLE_MS;
      try {
        device = await connectDevice(await dial(), this.options);
        this.advancedAt ??= this.clock.now();
        const outcome = await this.advance(device);
        if (outcome) return outcome;
        this.report("restarting");
      } catch (error) {
        this.rethrowIfFinal(error, !!device);
        restMs = REDIAL_MS;
      } finally {
        await device?.close();
      }
      await pause(this.clock, restMs);
      this.report(this.sent < this.program.length ? "connecting" : "confirming");
    }
  }

  private rethrowIfFinal(error: unknown, wasLinked: boolean): void {
    // A new program that cannot show the key is one that the device will roll back.
    const mayPass = !wasLinked || PASSING_CODES.includes((error as DeviceError).code);
    if (!mayPass || this.advancedAt === undefined) throw error instanceof KeylessError ? takesNoUpdates() : error;
    if (this.clock.now() - this.advancedAt < ABSENCE_MS) return;
    const left = "it runs its old program unless the new one was confirmed, and the same update can be run again";
    throw new DeviceError("TIMEOUT", `the device was lost (${(error as Error).message}); ${left}`);
  }

  /** Does what one link can. Gives nothing if the device is restarting with the new program. */
  private async advance(device: DeviceClient): Promise<"updated" | "unchanged" | undefined> {
    if (!device.session.offers.includes("updates")) throw takesNoUpdates();
    const ask = (...fields: string[]) => device.request("UPDATE", ...fields);
    const status = (await ask("STATUS")) as UpdateStatus;
    const [, firmware, , baud, , running, isOnTrial, rolledBack] = status;
    if (running === this.crc && firmware === this.image.firmware) {
      this.hasBegun ||= isOnTrial;
      if (isOnTrial) await ask("KEEP");
      return this.hasBegun ? "updated" : "unchanged";
    }
    if (this.hasBegun && rolledBack === this.crc)
      throw new RollbackError(atob((await ask("WHY")) as string).split("\xff")[0]);

    this.checkFit(status);
    // A module drops what its UART cannot pass on, which takes ten bits for a byte.
    device.session.limitRate(Math.min(baud / 10.3, MOST_BYTES_A_SECOND));
    for (;;) {
      const missing = (await ask("BEGIN", `[${this.crc},${this.program.length}]`)) as number | null;
      if (missing === null) throw new DeviceError("NOT_CONNECTED", "the device restarts, to erase its slots");
      this.hasBegun = true;
      await sendPieces(device.session, this.program, missing < 0 ? this.program.length : missing, (sent) => {
        if (sent > this.sent) this.advancedAt = this.clock.now();
        this.sent = sent;
        this.report("sending");
      });
      if (await ask("INSTALL", this.image.signature)) return undefined;
      if (++this.sendings === MOST_SENDINGS)
        throw new DeviceError("FLASH", "the device's flash does not keep the program; it still runs the old one");
    }
  }

  private checkFit([format, firmware, room, , battery, , isOnTrial]: UpdateStatus): void {
    const { image, program } = this;
    const refuse = (code: string, cause: string) => {
      throw new DeviceError(code, `${cause}; the device's program was not changed`);
    };
    if (format !== image.format) refuse("UNSUPPORTED", `the device's slots have format ${format}, not ${image.format}`);
    if (firmware !== image.firmware) refuse("WRONG_BOARD", `the image is for ${image.firmware}, not ${firmware}`);
    if (program.length > room) refuse("FULL", `the program is ${program.length} bytes, and a slot takes ${room}`);
    if (battery !== null && battery < LOWEST_BATTERY)
      refuse("LOW_BATTERY", `the battery is at ${battery}%, and an update needs ${LOWEST_BATTERY}%`);
    if (isOnTrial) refuse("ON_TRIAL", `another update is on trial, for up to ${(TRIAL_TICKS * TICK_MS) / 1000} s`);
  }

  private report(stage: UpdateProgress["stage"]): void {
    this.options.onProgress?.({ stage, sent: this.sent, bytes: this.program.length });
  }
}

/**
 * Sends an image, has the device restart, and confirms the new program. Resolves to `unchanged` if the device runs that
 * program already.
 * @param dial Opens a link to the device. It is called again after the restart, and whenever the link is lost.
 */
export async function updateDevice(
  dial: () => Promise<Link>,
  image: Image,
  options: UpdateOptions,
): Promise<"updated" | "unchanged"> {
  if (!options?.key) throw new DeviceError("BAD_ARGUMENT", "an update needs the device's key");
  return new Update(image, await openImage(image, options.key), options).run(dial);
}
