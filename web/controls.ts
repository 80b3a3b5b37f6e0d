// A row for each control and command that a device describes. A value is shown only once the device has given it.
import { pause, realClock } from "../client/clock.js";
import type { DeviceClient } from "../client/device.js";
import type { DeviceError } from "../client/errors.js";
import type { Description } from "../src/protocol/calls.js";
import { unitOf } from "../src/protocol/units.js";
import { byId, create, onSubmit, say, showOutcome } from "./elements.js";
import { formatValue } from "./format.js";

/** An app need not announce its changes, so the values are read again after this pause. */
const REFRESH_MS = 5000;
const UNKNOWN = "unknown";

const panel = byId<HTMLFieldSetElement>("controls");
const note = byId("controls-note");

/** `openSeconds` and `open_seconds` both become "Open seconds". */
function labelOf(name: string): string {
  const words = name.replace(/(?<=[a-z])[A-Z](?![A-Z])/g, (letter) => ` ${letter.toLowerCase()}`).replaceAll("_", " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

class Row {
  readonly form = create("form", { className: "control" });
  readonly hasValue: boolean;
  private readonly label: string;
  private readonly outcome = create("p", { className: "outcome", ariaLive: "polite" });
  /** Gets `undefined` while the value is not known. */
  private render: (value: unknown) => void = () => {};
  private pending = 0;
  private hasReadFailed = false;

  constructor(
    private readonly client: DeviceClient,
    readonly control: Description,
  ) {
    this.label = labelOf(control.name);
    this.hasValue = control.type !== "button" && control.type !== "command";
    this.form.ariaLabel = this.label;
    this.form.append(create("span", { className: "name" }, this.label), ...this.makeWidgets(), this.outcome);
    this.render(undefined);
  }

  show(value: unknown): void {
    if (this.hasReadFailed) showOutcome(this.outcome, "");
    this.hasReadFailed = false;
    this.render(value);
  }

  async read(): Promise<void> {
    try {
      this.show(await this.client.get(this.control.name));
    } catch (error) {
      if (!this.client.connected) return;
      this.render(undefined);
      this.hasReadFailed = true;
      showOutcome(this.outcome, "failed", `Cannot be read: ${(error as Error).message}`);
    }
  }

  private makeWidgets(): HTMLElement[] {
    const { control, label, form } = this;
    const unit = ("unit" in control && control.unit) || unitOf(control.name);
    const text = create("span", { className: "value" });
    const button = (verb: string) => create("button", { ariaLabel: `${verb} ${label}` }, verb);
    const set = (value: unknown) => void this.request(`Setting to ${formatValue(value, unit)}`, value);
    this.render = (value) => {
      const plain = typeof value === "boolean" ? (value ? "yes" : "no") : formatValue(value, unit);
      text.textContent = value === undefined ? UNKNOWN : plain;
    };

    switch (control.type) {
      case "switch": {
        const toggle = create("button", { className: "switch", role: "switch", ariaLabel: label });
        this.render = (value) => {
          text.textContent = value === undefined ? UNKNOWN : value ? "on" : "off";
          toggle.ariaChecked = String(!!value);
          toggle.classList.toggle("unknown", value === undefined);
        };
        onSubmit(form, () => {
          const on = toggle.ariaChecked !== "true";
          void this.request(`Switching ${on ? "on" : "off"}`, on);
        });
        return [text, toggle];
      }
      case "number": {
        const [min, max, step] = [control.min, control.max, control.step ?? "any"].map(String);
        const placeholder = `${min} to ${max}`;
        const input = create("input", {
          type: "number",
          min,
          max,
          step,
          placeholder,
          required: true,
          ariaLabel: `New ${label}`,
        });
        onSubmit(form, () => {
          set(input.valueAsNumber);
          input.value = "";
        });
        return [text, create("div", { className: "toolbar" }, input, button("Set"))];
      }
      case "select": {
        const select = create(
          "select",
          { ariaLabel: label },
          ...control.options.map((option) => new Option(option, option)),
        );
        let confirmed = -1;
        this.render = (value) => (select.selectedIndex = confirmed = control.options.indexOf(value as string));
        select.onchange = () => {
          set(select.value);
          select.selectedIndex = confirmed;
        };
        return [select];
      }
      case "button":
        onSubmit(form, () => void this.request("Pressing"));
        return [Object.assign(button("Press"), { className: "primary" })];
      case "command": {
        const input = create("input", {
          placeholder: "JSON, or nothing",
          ariaLabel: `Argument of ${label}`,
          autocapitalize: "off",
        });
        onSubmit(form, () => this.run(input.value.trim()));
        return [create("div", { className: "toolbar" }, input, button("Run"))];
      }
      default:
        return [text];
    }
  }

  private run(json: string): void {
    try {
      void this.request("Running", json ? JSON.parse(json) : undefined);
    } catch {
      showOutcome(this.outcome, "failed", 'Not sent: the argument must be JSON, such as 5, "text" or [1, 2]');
    }
  }

  /** Requests are answered in order, so the row stays pending until the last has ended. */
  private async request(doing: string, argument?: unknown): Promise<void> {
    this.pending++;
    this.hasReadFailed = false;
    showOutcome(this.outcome, "pending", doing);
    try {
      const result = await this.client.call(this.control.name, argument);
      if (this.hasValue) this.show(result);
      const done = this.control.type === "command" && result !== null ? `Done: ${JSON.stringify(result)}` : "Done";
      if (this.pending === 1) showOutcome(this.outcome, "done", done);
    } catch (error) {
      const { code, message } = error as DeviceError;
      const isUnknown = code === "UNKNOWN_OUTCOME";
      showOutcome(
        this.outcome,
        "failed",
        isUnknown ? "Not confirmed: the link ended, and it may or may not have run" : `Failed: ${message}`,
      );
      // A handler may have changed the value before it failed.
      if (this.hasValue && isUnknown) this.render(undefined);
      else if (this.hasValue) void this.read();
    } finally {
      this.pending--;
    }
  }
}

export function clearControls(): void {
  panel.replaceChildren();
  panel.hidden = true;
  say(note, "");
}

/** Shows a device's controls, and keeps their values fresh until the link ends. */
export async function runControls(client: DeviceClient): Promise<void> {
  const ended = new AbortController();
  clearControls();
  say(note, "Asking for the controls");
  client.on("close", () => {
    ended.abort();
    panel.disabled = true;
    say(note, panel.hidden ? "" : "These are the values that the device last confirmed.");
  });
  const rows = (await client.list()).map((control) => new Row(client, control));
  if (!client.connected) return;
  panel.replaceChildren(...rows.map((row) => row.form));
  Object.assign(panel, { disabled: false, hidden: !rows.length });
  say(note, "");
  client.on("change", (name, value) => rows.find((row) => row.control.name === name)?.show(value));
  while (client.connected) {
    for (const row of rows) if (row.hasValue && !document.hidden) await row.read();
    await pause(realClock, REFRESH_MS, ended.signal);
  }
}
