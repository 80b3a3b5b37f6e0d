import { counted } from "../../client/text.js";
import { UserError } from "../user-error.js";
import { Commands } from "./commands.js";
import { Publisher } from "./publisher.js";
import { Rounds } from "./rounds.js";
import type { Run } from "./run.js";
import type { Store } from "./store.js";

/** Visits, stores and publishes until `stop`, or for one round. */
export async function runGateway(run: Run, store: Store): Promise<void> {
  const { settings, stop } = run;
  const commands = new Commands(run, store.devices);
  const publisher = settings.broker && new Publisher(run, settings.broker, store, commands);
  const stopPublishing = () => publisher?.stop();
  stop.addEventListener("abort", stopPublishing);
  try {
    const failed = await new Rounds({ run, store, commands, onState: (node) => publisher?.wake(node) }).go();
    if (!stop.aborted) await publisher?.drain();
    if (failed && !stop.aborted) throw new UserError(`${failed} of ${counted(settings.nodes.length, "visit")} failed`);
  } finally {
    stop.removeEventListener("abort", stopPublishing);
    await stopPublishing();
  }
}
