// One visit to one node: it dials, sends the commands that wait, fetches the log, reads the controls, and hangs up.
import { connectDevice, type DeviceClient } from "../../client/device.js";
import { KeylessError } from "../../client/errors.js";
import type { Link } from "../../client/link.js";
import { counted } from "../../client/text.js";
import { type Naps, napsOf } from "../../src/protocol/naps.js";
import type { Health } from "../../src/protocol/reader.js";
import { messageOf } from "../user-error.js";
import type { Commands } from "./commands.js";
import { ControlVisit } from "./control-visit.js";
import { type Fetched, fetchLog } from "./fetch-log.js";
import { dateOf, type Run, titleOf } from "./run.js";
import type { Store } from "./store.js";

const PROGRESS_MS = 5000;

/** What the gateway remembers of a node from one visit to the next, while it runs. */
export interface Memory {
  /** What its module advertises. */
  name?: string;
  /** When it wakes, if it naps. */
  naps?: Naps;
  /** The start of the node at which its controls were listed. Only a new start can change them. */
  listedAt?: string;
  /** Its last visit ended well. Otherwise it may have another app by now, which might not even refuse an old command. */
  isListTrusted?: boolean;
}

export interface VisitHost {
  run: Run;
  store: Store;
  commands: Commands;
  /** The node's state has changed. */
  onState(node: string): void;
}

export interface Outcome {
  /** It brought a reading or a change. */
  hasNews: boolean;
  hasFailed: boolean;
  isInterrupted: boolean;
}

export class NodeVisit {
  private readonly fetched: Fetched = { readings: 0, dropped: 0, taken: 0 };
  private link?: Link;
  private client?: DeviceClient;
  private controls?: ControlVisit;
  private health?: Health;
  private isInterrupted = false;

  constructor(
    private readonly host: VisitHost,
    readonly node: string,
    private readonly memory: Memory,
  ) {}

  /** A command for this node has arrived. */
  sendCommands(): void {
    void this.controls?.sendCommands();
  }

  /** Ends the visit as soon as no command is under way, so that another device can be dialled. */
  async interrupt(): Promise<void> {
    this.isInterrupted = true;
    await this.controls?.leave();
    await this.link?.close();
  }

  /** It rejects only if the database is gone. */
  async run(): Promise<Outcome> {
    const { run, store, onState } = this.host;
    const { clock, stop } = run;
    const start = clock.now();
    const hangUp = () => void this.link?.close();
    let failure: string | undefined;
    stop.addEventListener("abort", hangUp);
    try {
      this.link = await run.adapter.connect(this.node);
      if (stop.aborted || this.isInterrupted) throw new Error();
      await this.work(this.link);
    } catch (error) {
      failure = stop.aborted ? "the gateway was stopped" : messageOf(error);
    }
    stop.removeEventListener("abort", hangUp);
    await this.controls?.leave();
    // Before the hang-up, which can take seconds.
    failure = this.record(failure);
    onState(this.node);
    await (this.client ?? this.link)?.close();

    const isInterrupted = this.isInterrupted && failure !== undefined && !!this.link;
    this.say(this.describe((clock.now() - start) / 1000, failure, isInterrupted));
    if (this.client && !isInterrupted) this.memory.isListTrusted = failure === undefined;
    // No later visit could store anything. A new start makes a new file.
    store.check();
    const hasNews = this.fetched.readings + (this.controls?.changes ?? 0) > 0;
    return { hasNews, hasFailed: failure !== undefined && !isInterrupted, isInterrupted };
  }

  private async work(link: Link): Promise<void> {
    const { node, memory } = this;
    const { run, store, commands, onState } = this.host;
    const { clock } = run;
    const { devices } = store;
    const linkedAt = clock.now();
    const client = (this.client = await this.greet(link));
    const waited = (clock.now() - linkedAt) / 1000;
    const { naps } = memory;
    const onHealth = (health: Health) => {
      this.health = { ...this.health, ...health };
      memory.naps = napsOf(health, clock.now() / 1000, waited, naps) ?? memory.naps;
    };

    if (client.takesCalls) {
      const say = (text: string) => this.say(text);
      const controls = new ControlVisit(client, { node, run, devices, commands, say, onState: () => onState(node) });
      if (!memory.isListTrusted) await controls.list();
      await (this.controls = controls).sendCommands();
    } else devices.update(node, { controls: [], waiting: {} });
    if (client.hasLog)
      await fetchLog(client, { node, run, store, onHealth, onProgress: this.progress() }, this.fetched);
    if (!this.controls) return;

    const startOf = ({ restarts, build }: Health) => (restarts === undefined ? undefined : `${restarts} ${build}`);
    const hasRestarted = (health: Health) => !startOf(health) || startOf(health) !== memory.listedAt;
    const health = await this.controls.read((health) => !!memory.isListTrusted && hasRestarted(health));
    memory.listedAt = startOf(health);
    onHealth(health);
    await this.controls.sendCommands();
  }

  private async greet(link: Link): Promise<DeviceClient> {
    const { clock, key, settings } = this.host.run;
    const { devices } = this.host.store;
    const patienceMs = (settings.patienceSeconds + (this.memory.naps?.period ?? 0)) * 1000;
    const hadKey = devices.get(this.node).signed;
    const client = await connectDevice(link, { key, clock, patienceMs, allowUnsigned: !hadKey }).catch((error) => {
      if (error.code === "TIMEOUT") throw new Error("linked, but no answer; is the passkey right?");
      if (error.code !== "WRONG_KEY") throw error;
      const advice =
        error instanceof KeylessError
          ? "it had one before, so if you took it away, run the gateway once without a key"
          : "give its key in HM10_KEY or the file hm10.key";
      throw new Error(`${error.message}; ${advice}`);
    });
    devices.update(this.node, { signed: client.signed || undefined });
    return client;
  }

  /** Gives the visit's failure, which may be that of the database. */
  private record(failure?: string): string | undefined {
    const { health, fetched } = this;
    const report = { name: this.memory.name, health, erases: fetched.status?.erases, complete: failure === undefined };
    try {
      if (fetched.status || (health && !this.client?.hasLog))
        this.host.store.endVisit(this.node, report, dateOf(this.host.run));
      return failure;
    } catch (error) {
      return failure ?? `the database failed: ${messageOf(error)}`;
    }
  }

  private progress(): (fetched: number, offered: number) => void {
    const { clock } = this.host.run;
    let shown = clock.now();
    return (fetched, offered) => {
      if (clock.now() - shown < PROGRESS_MS || !fetched || fetched >= offered) return;
      shown = clock.now();
      this.say(`${fetched.toLocaleString("en")} of ${counted(offered, "reading")}`);
    };
  }

  private describe(seconds: number, failure: string | undefined, isInterrupted: boolean): string {
    const { readings, dropped, taken } = this.fetched;
    const controls = this.host.store.devices.get(this.node).controls.length;
    const work = this.client?.hasLog ? counted(readings, "reading") : counted(controls, "control");
    const parts = [
      (readings || failure === undefined) && `${work} in ${seconds.toFixed(1)} s`,
      dropped && `its log gave up ${counted(dropped, "reading")}`,
      taken && `another reader took ${counted(taken, "reading")}`,
      isInterrupted ? "left for a command to another device" : failure && `failed: ${failure}`,
    ];
    return parts.filter(Boolean).join("; ");
  }

  private say(text: string): void {
    this.host.run.say(`${titleOf(this.host.run, this.node, this.memory.name)}: ${text}`);
  }
}
