import type { Advertisement, Beacon, Device } from "../air/air.js";
import type { LinkEnd } from "../air/link.js";
import { has } from "./models.js";
import type { Sender } from "./sender.js";
import { NO_ADDRESS } from "./settings.js";
import type { ModuleState } from "./state.js";
import type { ModuleUart } from "./uart.js";

/** What the radio leaves to the rest of the module. */
interface Firmware {
  linkChanged(end: LinkEnd, up: boolean): void;
  /** Gives true if it took a peer's packet as a command. */
  takeCommand(packet: string): boolean;
}

/** The module as the air sees it: advertising, who may connect, pairing, and the link's notices. */
export class Radio implements Device {
  readonly bonds = new Set<string>();
  lastPeer = NO_ADDRESS;
  /** False while `AT+IMME1` makes it wait for `AT+START`. */
  started = false;
  /** A deployed beacon takes no connection until its power is cycled. */
  deployed = false;

  constructor(
    private readonly module: ModuleState,
    private readonly uart: ModuleUart,
    private readonly sender: Sender,
    public address: string,
    private readonly firmware: Firmware,
  ) {}

  get end(): LinkEnd | undefined {
    return this.module.link;
  }

  advertisement(): Advertisement | undefined {
    if (this.silence()) return undefined;
    const { active, settings, rssi, model } = this.module;
    return {
      address: this.address,
      addressType: 0,
      name: settings.ADTY === "3" ? "" : active.NAME,
      rssi,
      beacon: active.IBEA === "1" ? readBeacon(active) : undefined,
      serviceData: has(model, 530) ? serviceDataOf(this.module) : undefined,
      intervalMs: model.advertisingMs[parseInt(settings.ADVI ?? "0", 16)],
      isModule: true,
    };
  }

  refuses(address: string): string | undefined {
    const { ADTY, ALLO, AD1, AD2, AD3 } = this.module.settings;
    const silence = this.silence();
    if (silence) return silence;
    if (this.deployed) return "the module is a deployed beacon";
    if (ADTY === "2" || ADTY === "3") return `the module only advertises (ADTY${ADTY})`;
    if (ADTY === "1" && address !== this.lastPeer) return "the module takes only its last peer (ADTY1)";
    if (ALLO === "1" && ![AD1, AD2, AD3].includes(address)) return "the peer is not on the module's white list";
    return undefined;
  }

  linkUp(end: LinkEnd): void {
    const { module } = this;
    const { settings } = module;
    const peer = end.other.device.address;
    module.link = end;
    end.supervisionMs = Number(settings.COSU ?? 6) * 1000 || 100;
    if (!end.central) this.pair(end, peer);
    if (settings.SAVE !== "1") this.lastPeer = peer;
    this.sender.use(end);
    this.uart.forgetBurst();
    this.firmware.linkChanged(end, true);
    module.announce("connect");
  }

  linkDown(): void {
    const { module } = this;
    const end = module.link!;
    module.link = undefined;
    this.sender.use();
    if (module.running && !module.locked) this.firmware.linkChanged(end, false);
    module.announce("disconnect");
  }

  takePacket(packet: string): void {
    const { module } = this;
    if (module.locked || module.world.random.chance(module.faults.loss)) module.lostBytes += packet.length;
    else if (!this.firmware.takeCommand(packet) && !this.uart.sendPayload(packet)) module.lostBytes += packet.length;
  }

  private pair(end: LinkEnd, peer: string): void {
    const { TYPE, PASS } = this.module.settings;
    const { passkeyTypes } = this.module.model;
    if (!passkeyTypes.includes(TYPE)) return;
    const bonds = TYPE === passkeyTypes[1];
    end.trusting = end.other.passkey === PASS || (bonds && this.bonds.has(peer));
    if (end.trusting && bonds) this.bonds.add(peer);
  }

  private silence(): string | undefined {
    const { module } = this;
    if (!module.running) return "the module is off or restarting";
    if (module.locked) return "the module has locked up";
    if (module.link) return "the module is already connected";
    if (module.isCentral) return "the module is a central";
    return this.started ? undefined : "the module waits for AT+START";
  }
}

/** With `AT+BATC1` the last byte is the module's own level. */
function serviceDataOf({ serviceData, settings, battery }: ModuleState): string {
  const bytes = serviceData.toString("latin1");
  return settings.BATC === "1" ? bytes.slice(0, -1) + String.fromCharCode(battery) : bytes;
}

function readBeacon(settings: Record<string, string>): Beacon {
  const { IBE0 = "74278BDA", IBE1 = "B6444520", IBE2 = "8F0C720E", IBE3 = "AF059935", MEA = "0xC5" } = settings;
  return {
    uuid: IBE0 + IBE1 + IBE2 + IBE3,
    major: Number(settings.MARJ),
    minor: Number(settings.MINO),
    power: (Number(MEA) << 24) >> 24,
  };
}

/** The genuine firmware's notice, which the clones that have `NOTI` share. */
export function standardNotice({ settings, model }: ModuleState, end: LinkEnd, up: boolean): string | undefined {
  if (settings.NOTI !== "1") return undefined;
  if (!up) return model.lostText;
  const address = settings.NOTP === "1" ? `${model.family === "bolutek" ? "0x" : ":"}${end.other.device.address}` : "";
  return `OK+CONN${address}${model.variants.crlfAfterConnect ? "\r\n" : ""}`;
}
