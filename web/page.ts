// Joins the parts of the page, and moves between the list and one device. The address's fragment names that device.
import { importKey, type StoredKey } from "../client/key.js";
import { chooseDevice } from "../client/web-bluetooth.js";
import { Connection, type ConnectionHost, showActivity } from "./connection.js";
import { clearControls } from "./controls.js";
import { addressOf, type Device, Devices, titleOf } from "./devices.js";
import { byId, onSubmit, say, showOutcome, showProblem } from "./elements.js";
import { showHealth } from "./health.js";
import { History } from "./history.js";
import { clearIntervalOutcome } from "./interval.js";
import { servicesWanted, showList } from "./list.js";
import { holdReload, keepForOffline } from "./offline.js";
import { checkPersistence, warnOfEviction } from "./persistence.js";
import { Settings } from "./settings.js";
import { Store } from "./store.js";
import { UpdateForm } from "./update.js";

const NO_BLUETOOTH =
  "This browser has no Web Bluetooth, so it cannot reach a device. Use Chrome or Edge on Android, Windows, macOS or ChromeOS. On an iPhone or iPad, Safari and Chrome both lack it: open this page in the app Bluefy.";
const NOT_SECURE = "Web Bluetooth works only on a page that is served over HTTPS or from localhost.";

const button = byId<HTMLButtonElement>("connect");
const keyForm = byId<HTMLFormElement>("unlock");
const keyInput = byId<HTMLInputElement>("key");

class Page implements ConnectionHost {
  private readonly history: History;
  private readonly settings: Settings;
  private readonly update: UpdateForm;
  private shown?: Device;
  /** The latest, which may be over. */
  private connection?: Connection;

  constructor(readonly devices: Devices) {
    this.history = new History(devices.store);
    this.settings = new Settings(devices, {
      onChange: () => this.onState(),
      beforeDelete: () => this.connection?.close(),
      onDelete: () => (location.hash = ""),
    });
    this.update = new UpdateForm({
      onState: () => this.onState(),
      reconnect: () => this.reconnect(this.connection!.key),
    });
    button.onclick = () => (this.isLinked ? this.connection!.close() : void this.choose());
    onSubmit(keyForm, () => void this.tryKey());
    addEventListener("hashchange", () => void this.navigate().then(() => byId("title").focus()));
  }

  private get isLinked(): boolean {
    return !!this.connection && !this.connection.isOver;
  }

  /** Shows what the address names. To leave a device ends its link. */
  async navigate(): Promise<void> {
    if (this.update.isRunning) return window.history.pushState(null, "", addressOf(this.shown!));
    this.connection?.close();
    this.connection = undefined;
    await this.devices.refresh();
    this.show(this.devices.all.find((device) => addressOf(device) === location.hash));
  }

  onDevice(device: Device): void {
    const address = addressOf(device);
    if (this.shown) window.history.replaceState(null, "", address);
    else window.history.pushState(null, "", address);
    this.shown = device;
    this.history.show(device);
    showHealth(device, false);
    this.onState();
  }

  onKept(): void {
    this.history.update();
  }

  onState(): void {
    const { shown, isLinked } = this;
    const client = isLinked ? this.connection!.client : undefined;
    const title = shown ? titleOf(shown) : "Devices";
    document.title = byId("title").textContent = title;
    const { isRunning } = this.update;
    const doing = isRunning ? "Updating" : client ? "Connected to" : isLinked ? "Connecting to" : "";
    say(byId("status"), doing ? `${doing} ${title}` : "Not connected");
    byId("status").className = client ? "linked" : doing && "linking";
    button.disabled = isRunning || !navigator.bluetooth;
    button.textContent = !isLinked ? "Connect" : client ? "Disconnect" : "Cancel";
    button.className = isLinked ? "" : "primary";
    byId("device").hidden = byId("back").hidden = !shown;
    showList(shown ? undefined : this.devices);
    this.settings.show(isRunning ? undefined : shown && this.devices.find(shown.id));
    warnOfEviction(!!shown?.logs.length || !!client?.hasLog);
    this.update.show(this.connection);
    holdReload(isLinked || isRunning);
  }

  onKeyNeeded(message: string): void {
    keyForm.hidden = false;
    showOutcome(byId("key-outcome"), message ? "failed" : "", message);
    keyInput.focus();
  }

  private show(device?: Device): void {
    this.shown = device;
    this.clear();
    this.update.clear();
    this.history.show(device);
    showHealth(device, false);
    this.onState();
  }

  /** Removes what the last link has left on the screen. */
  private clear(): void {
    showProblem(navigator.bluetooth ? "" : isSecureContext ? NO_BLUETOOTH : NOT_SECURE);
    showActivity("");
    clearControls();
    clearIntervalOutcome();
    keyForm.hidden = true;
  }

  private async choose(): Promise<void> {
    try {
      showProblem("");
      const services = servicesWanted(this.devices);
      // The chooser opens only in answer to a click, so nothing is awaited before it.
      const chosen = await chooseDevice({ services });
      if (!chosen) return;
      await this.devices.refresh();
      const device = this.devices.guess(chosen, this.shown);
      this.update.clear();
      this.connect(chosen, device, services, device.key);
    } catch (error) {
      showProblem(`Could not connect: ${(error as Error).message}`);
    }
  }

  private connect(chosen: BluetoothDevice, device: Device, services: number[], key?: StoredKey): void {
    this.connection?.close();
    this.clear();
    this.connection = new Connection(chosen, device, services, key, this);
    this.onDevice(device);
    void this.connection.open();
  }

  private reconnect(key?: StoredKey): void {
    const { chosen, device, services } = this.connection!;
    this.connect(chosen, device, services, key);
  }

  /** The key is kept only once the device has shown that it has the same. */
  private async tryKey(): Promise<void> {
    try {
      const key = await importKey(keyInput.value);
      keyInput.value = "";
      button.focus();
      this.reconnect(key);
    } catch {
      this.onKeyNeeded("A key is 32 hex digits, as in the file hm10.key.");
    }
  }
}

async function start(): Promise<void> {
  void checkPersistence();
  await new Page(await Devices.open(await Store.open())).navigate();
}

start().catch((error: Error) => showProblem(`Cannot store readings: ${error.message}.`));
keepForOffline().catch(() => (byId("online-only").hidden = !navigator.onLine || !!navigator.serviceWorker?.controller));
