import type { LinkEnd } from "../../air/link.js";
import type { Lifecycle } from "../lifecycle.js";
import { standardNotice } from "../radio.js";
import type { Dialect } from "../dialect.js";

const EVERY_BUILD = "VERSION HELP RESET DEFAULT SLEEP LADDR";
const ACTIONS: Record<string, string> = {
  "CC41-A": `${EVERY_BUILD} ADDR RENEW STATE START`,
  BT05: `${EVERY_BUILD} ADDR RENEW STATE START INQ CONN CONA`,
  "MLT-BT05": `${EVERY_BUILD} INQ CONN CONA DISC`,
  "AT-09": `${EVERY_BUILD} INQ CONN CONA`,
};
const ROLE_RESTART_MS = 500;
const LONGEST_LINE = 256;

/** The common clones: lines ended by CRLF, queries without `?`, and replies of the form `+KEY=value`. */
export class Bolutek implements Dialect {
  private readonly actions: string[];
  private readonly name: string;
  private unfinished = "";

  constructor(private readonly module: Lifecycle) {
    this.name = module.model.name;
    this.actions = ACTIONS[this.name].split(" ");
  }

  start(): void {
    this.unfinished = "";
  }

  fromUart(burst: string): void {
    const { module } = this;
    const lines = (this.unfinished + burst).split("\r\n");
    const rest = lines.pop()!;
    this.unfinished = this.name === "CC41-A" || this.name === "BT05" ? rest.slice(-LONGEST_LINE) : "";
    for (const line of lines.filter((text) => text.startsWith("AT"))) {
      if (line.startsWith("AT+CONA") && !module.model.variants.dialsByAddress) continue;
      const reply = line === "AT" ? ["OK"] : line[2] === "+" ? this.answer(line.slice(3)) : undefined;
      if (reply || this.name !== "MLT-BT05") module.reply(`${(reply ?? ["ERROR=102"]).join("\r\n")}\r\n`);
      if (this.name === "BT05" && line.startsWith("AT+BAUD")) module.applyFormat();
    }
  }

  linkNotice(end: LinkEnd, up: boolean): string | undefined {
    if (end.central && up) return `+Connected  0x${end.other.device.address}\r\n`;
    return standardNotice(this.module, end, up);
  }

  private answer(body: string): string[] | undefined {
    const [, action, argument] = /^(CON[NA]|[A-Z]+)(.*)$/.exec(body) ?? [];
    if (!this.actions.includes(action)) return this.setting(body);
    if (action === "CONN" || action === "CONA") return this.connect(action, argument);
    return argument ? undefined : this.act(action);
  }

  private act(action: string): string[] | undefined {
    const { module } = this;
    switch (action) {
      case "VERSION":
        return this.queried(module.model.variants.versionText);
      case "HELP":
        return [...this.actions, ...this.words().keys()].map((word) => `* AT+${word}`);
      case "ADDR":
      case "LADDR": {
        const { addressName } = module.model.variants;
        return this.queried(
          addressName ? `+${addressName}=${module.address}` : `+${action}=${module.address.match(/../g)!.join(":")}`,
        );
      }
      case "STATE":
        return this.queried(`+STATE=${module.radio.started ? 1 : 0}`);
      case "INQ":
        return this.scan();
      case "SLEEP":
        if (module.isCentral) return undefined;
        module.setAsleep(true);
        return ["+SLEEP", "OK"];
      case "START":
        module.radio.started = true;
        module.air.changed();
        break;
      case "RESET":
        module.restartSoon(0);
        break;
      case "DEFAULT":
      case "RENEW":
        module.renew();
    }
    return ["OK"];
  }

  /** Commands by the setting that each reaches. Every build calls the passkey PIN; only one also knows PASS. */
  private words(): Map<string, string> {
    const words = new Map([...this.module.table.keys()].map((name) => [name, name])).set("PIN", "PASS");
    if (this.name !== "CC41-A") words.delete("PASS");
    return words;
  }

  private setting(body: string): string[] | undefined {
    const { module } = this;
    const [word, name] = [...this.words()].find(([candidate]) => body.startsWith(candidate)) ?? [];
    if (!word || !name) return undefined;
    const value = body.slice(word.length);
    if (!value) return this.queried(`+${word}=${module.settings[name]}`);
    if (!module.table.get(name)!.form.test(value)) return undefined;
    module.store(name, value);
    if (name === "ROLE") module.restartSoon(ROLE_RESTART_MS);
    return this.name === "AT-09" && name !== "ROLE" ? [`+${word}=${value}`, "OK"] : [`+${word}=${value}`];
  }

  private queried(line: string): string[] {
    return this.module.model.variants.okAfterQuery ? [line, "OK"] : [line];
  }

  private scan(): string[] | undefined {
    if (!this.module.isCentral) return undefined;
    const terse = this.name === "MLT-BT05";
    this.module.central.scan({
      record: (device, index) => `+INQ:${index + 1} 0x${device.address}${terse ? ` ${device.rssi}` : ""}\r\n`,
      end: (count) => (terse ? "+INQE\r\n" : `+INQE\r\nDevices Found ${count}\r\n`),
      afterwards: () => {
        const { central, model, uart } = this.module;
        if (model.variants.linksAfterScan && central.found.length)
          uart.send(`${this.dial(central.found[0].address)}\r\n`);
      },
    });
    return ["OK", "+INQS"];
  }

  /** No source shows what a failed attempt prints, so it prints nothing. */
  private connect(action: string, argument: string): string[] | undefined {
    const { central, isCentral } = this.module;
    const address =
      action === "CONN" ? central.found[Number(argument) - 1]?.address : /^0x([0-9A-F]{12})$/i.exec(argument)?.[1];
    if (!isCentral || !address) return undefined;
    const line = this.dial(address.toUpperCase());
    return [this.module.model.variants.dialsByAddress ? line : `+CONN:${argument}`];
  }

  private dial(address: string): string {
    this.module.central.connect(address, undefined, "");
    return `+Connecting  0x${address}`;
  }
}
