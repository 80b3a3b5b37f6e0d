// Naming a device, forgetting its key, and deleting it.
import { type Device, type Devices, titleOf } from "./devices.js";
import { byId, onSubmit, showOutcome, showProblem } from "./elements.js";

const panel = byId<HTMLDetailsElement>("settings");
const name = byId<HTMLInputElement>("name");
const outcome = byId("settings-outcome");

export interface SettingsHost {
  onChange(): void;
  beforeDelete(): void;
  onDelete(): void;
}

export class Settings {
  private device?: Device;

  constructor(
    private readonly devices: Devices,
    private readonly host: SettingsHost,
  ) {
    onSubmit(byId("rename"), () => this.change({ name: name.value.trim() }, "Renamed"));
    byId("forget").onclick = () => this.change({ key: undefined }, "The key is forgotten");
    byId("delete").onclick = () => this.delete();
  }

  /** A device that has never answered is not stored, and has no settings. */
  show(device?: Device): void {
    if (device !== this.device) {
      panel.open = false;
      name.value = device?.name ?? "";
      showOutcome(outcome, "");
    }
    this.device = device;
    panel.hidden = !device;
    name.placeholder = device?.advertisedName ?? "";
    byId("forget").hidden = !device?.key;
  }

  private change(changes: Partial<Device>, done: string): void {
    this.devices.save(Object.assign(this.device!, changes)).then(
      () => {
        showOutcome(outcome, "done", done);
        this.host.onChange();
      },
      (error: Error) => showOutcome(outcome, "failed", `Failed: ${error.message}`),
    );
  }

  private delete(): void {
    const device = this.device!;
    const loss = device.logs.length
      ? " Its readings go too, and the node no longer has them. Save the CSV first to keep them."
      : "";
    if (!confirm(`Delete ${titleOf(device)} from this browser?${loss}`)) return;
    this.host.beforeDelete();
    showOutcome(outcome, "pending", "Deleting");
    this.devices
      .delete(device)
      .then(this.host.onDelete, (error: Error) => showProblem(`Cannot delete it: ${error.message}`));
  }
}
