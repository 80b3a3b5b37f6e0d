// The form that installs a new program over the air.
import { pause, realClock } from "../client/clock.js";
import { type Image, openImage, readImage } from "../client/image.js";
import { SETTLE_MS, updateDevice, type UpdateProgress } from "../client/update.js";
import { dial } from "../client/web-bluetooth.js";
import type { Connection } from "./connection.js";
import { byId, onSubmit, showOutcome } from "./elements.js";

/** No board takes a program of a tenth of this, so a larger file is not even read. */
const MOST_FILE_BYTES = 2_000_000;
/** A device needs a moment after one link before it takes the next. */
const REST_MS = 2000;

const STAGES: Record<UpdateProgress["stage"], string> = {
  connecting: "Reaching the device",
  sending: "Sending",
  restarting: `The device is starting the new program, and gets ${SETTLE_MS / 1000} s to settle`,
  confirming: "Confirming the new program",
};

const form = byId<HTMLFormElement>("upload");
const input = byId<HTMLInputElement>("image");
const bar = byId<HTMLProgressElement>("sent");
const outcome = byId("update-outcome");

function showProgress({ stage, sent, bytes }: UpdateProgress): void {
  Object.assign(bar, { hidden: false, max: bytes, value: sent });
  showOutcome(
    outcome,
    "pending",
    STAGES[stage] + (stage === "sending" ? `: ${Math.floor((100 * sent) / bytes)}%` : ""),
  );
}

export interface UpdateHost {
  /** `isRunning` has changed. */
  onState(): void;
  reconnect(): void;
}

export class UpdateForm {
  isRunning = false;
  private connection?: Connection;

  constructor(private readonly host: UpdateHost) {
    onSubmit(form, () =>
      this.run(this.connection!).catch((error: Error) => showOutcome(outcome, "failed", `Failed: ${error.message}`)),
    );
    addEventListener("beforeunload", (event) => this.isRunning && event.preventDefault());
  }

  /** The form is offered only while a device that takes updates is connected. An outcome stays longer. */
  show(connection?: Connection): void {
    this.connection = connection;
    form.hidden = !connection || connection.isOver || !connection.client?.session.offers.includes("updates");
    byId("update").hidden = form.hidden && !outcome.textContent;
  }

  clear(): void {
    form.reset();
    showOutcome(outcome, "");
  }

  /** A wrong file is refused while the link is still up. */
  private async run(connection: Connection): Promise<void> {
    const file = input.files![0];
    const image = readImage(file.size > MOST_FILE_BYTES ? "" : await file.text());
    await openImage(image, connection.key!);
    if (connection.isOver) throw new Error("the link has ended");
    this.isRunning = true;
    showOutcome(outcome, "pending", STAGES.connecting);
    connection.close();
    // A phone that locks its screen ends the link.
    const awake = navigator.wakeLock?.request().catch(() => undefined);
    try {
      await this.install(connection, image);
    } finally {
      void awake?.then((lock) => lock?.release());
      this.isRunning = false;
      bar.hidden = true;
      this.host.onState();
    }
  }

  private async install({ chosen, services, key }: Connection, image: Image): Promise<void> {
    await pause(realClock, REST_MS);
    const result = await updateDevice(() => dial(chosen, { services }), image, { key: key!, onProgress: showProgress });
    await pause(realClock, REST_MS);
    form.reset();
    showOutcome(
      outcome,
      "done",
      result === "updated" ? "Done: the device runs the new program." : "The device runs this program already.",
    );
    this.host.reconnect();
  }
}
