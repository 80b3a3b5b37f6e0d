import type { LinkEnd } from "../../air/link.js";
import { has } from "../models.js";
import type { Lifecycle } from "../lifecycle.js";
import { standardNotice } from "../radio.js";
import { actionCommands, advertisingCommands, type Command, pinCommands, readingCommands } from "./genuine-commands.js";
import { centralCommands } from "./genuine-central.js";
import { gattCommands } from "./genuine-gatt.js";
import type { Dialect } from "../dialect.js";

const ROLE_RESTART_MS = 500;
const IMME_DEAF_MS = 450;
const BARRED_IN_MODE_3 = ["BAUD", "PARI", "STOP", "FLOW", "ROLE"];

/** The maker's own firmware. What it does not know gets no reply at all. */
export class Genuine implements Dialect {
  readonly fromUartInLink: (burst: string) => boolean;
  private readonly commands: Command[];

  constructor(private readonly module: Lifecycle) {
    const tables = [actionCommands, readingCommands, advertisingCommands, pinCommands, centralCommands];
    this.commands = tables.flatMap((table) => table(module)).filter(([, present]) => present);
    this.fromUartInLink = gattCommands(module);
  }

  fromUart(burst: string): void {
    const { module } = this;
    if (module.baud === 1200 && module.model.bauds[7] === 1200) return;
    const ending = has(module.model, 603) && burst.endsWith("\r\n") ? "\r\n" : "";
    const reply = this.answer(burst.slice(0, burst.length - ending.length), false);
    if (reply !== undefined) module.reply(has(module.model, 605) && !reply.endsWith("\n") ? reply + ending : reply);
  }

  fromPeer(packet: string): boolean {
    const { module } = this;
    if (module.settings.MODE === "0" || module.model.name === "V005" || !packet.startsWith("AT")) return false;
    const reply = this.answer(packet, true);
    if (reply !== undefined) module.sender.say(reply);
    return reply !== undefined;
  }

  linkNotice(end: LinkEnd, up: boolean): string | undefined {
    return standardNotice(this.module, end, up);
  }

  private answer(request: string, remote: boolean): string | undefined {
    const text = has(this.module.model, 603) ? normaliseCase(request) : request;
    if (text === "AT") return "OK";
    if (!text.startsWith("AT+")) return undefined;
    const body = text.slice(3);
    for (const [form, , run] of this.commands) {
      const match = form.exec(body);
      if (match) return run(match, remote);
    }
    return this.setting(body, remote);
  }

  private setting(body: string, remote: boolean): string | undefined {
    const { module } = this;
    const spelt = module.model.variants.powerCommand === "MEAS";
    for (const [name, { form, query }] of module.table) {
      const [word, ask] = name === "MEA" && spelt ? ["MEAS", "?"] : [name, query];
      if (!body.startsWith(word)) continue;
      const given = body.slice(word.length);
      if (given === ask) return this.describe(name, true);
      const value = name === "NAME" ? given : given.toUpperCase().replace(/^0X/, "0x");
      if (!form.test(value)) continue;
      if (remote && module.settings.MODE === "3" && BARRED_IN_MODE_3.includes(name)) return undefined;
      module.store(name, value);
      if (name === "ROLE") module.restartSoon(ROLE_RESTART_MS);
      if (name === "IMME" && !remote) module.ignoreUartFor(IMME_DEAF_MS);
      if (name === "IMME" && value === "1") module.central.stop();
      module.air.changed();
      return this.describe(name, false);
    }
    return undefined;
  }

  private describe(name: string, asked: boolean): string {
    const { variants, name: model } = this.module.model;
    let value = this.module.settings[name];
    if (/^IBE\d/.test(name)) value = `0x${value}`;
    if (name === "MEA" && !variants.powerWith0x) value = value.slice(2);
    if (/^AD\d/.test(name) && variants.namedWhiteList) return `OK+${name}${asked ? "?:" : ""}${value}`;
    if (!asked) return `${model === "HM-19" && name === "BAUD" ? "OK+SET" : "OK+Set"}:${value}`;
    if (name === "NAME") return variants.namePrefix + value + (variants.nulAfterName ? "\0" : "");
    return `OK+${name === "TCON" && variants.namedTimeout ? "TCON" : "Get"}:${value}`;
  }
}

/** Later firmware takes lower case; a name or a raw byte keeps its own. */
function normaliseCase(request: string): string {
  const end = /^at\+(name|flag|temp|humi|batt)/i.test(request) ? 7 : request.length;
  return request.slice(0, end).toUpperCase() + request.slice(end);
}
