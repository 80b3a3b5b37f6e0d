import type { Air } from "../air/air.js";
import type { LinkEnd } from "../air/link.js";
import { checkRange, toAddress } from "../core/checks.js";
import { type Alarm, Schedule } from "../core/clock.js";
import type { Parity } from "../core/line.js";
import type { World } from "../core/world.js";
import { Central } from "./central.js";
import type { Dialect } from "./dialect.js";
import type { ModuleOptions } from "./options.js";
import { Pio } from "./pio.js";
import { Radio } from "./radio.js";
import { Sender } from "./sender.js";
import { factorySettings, NO_ADDRESS } from "./settings.js";
import { BLANK_SERVICE_DATA, ModuleState } from "./state.js";
import { ModuleUart } from "./uart.js";

const BOOT_MS = 450;
const FACTORY_BOOT_MS = 700;
const RESET_HOLD_MS = 100;
const KEY_HOLD_MS = 1000;

/** A module's parts, joined, and what a dialect can have them do: start, restart, sleep and lock up. */
export abstract class Lifecycle extends ModuleState {
  abstract readonly dialect: Dialect;
  readonly sender: Sender;
  readonly uart: ModuleUart;
  readonly pio: Pio;
  readonly radio: Radio;
  readonly central: Central;
  private readonly schedule: Schedule;
  private resetHold?: Alarm;
  private heldInReset = false;

  constructor(world: World, air: Air, options: ModuleOptions) {
    super(world, air, options);
    this.schedule = new Schedule(world.clock);
    this.sender = new Sender(this, (burst) => !!this.dialect.fromUartInLink?.(burst));
    this.uart = new ModuleUart(this, this.sender, (burst) => this.takeBurst(burst));
    this.pio = new Pio(this, this.uart, this.sender);
    this.radio = new Radio(this, this.uart, this.sender, toAddress(options.address ?? air.newAddress()), {
      linkChanged: (end, up) => this.followLink(end, up),
      takeCommand: (packet) => !!this.dialect.fromPeer?.(packet),
    });
    this.central = new Central(this, this.uart, this.radio);
  }

  /** Twelve upper-case hex digits. */
  get address(): string {
    return this.radio.address;
  }

  /** The rate in use, which is the stored one only after a restart. */
  get baud(): number {
    return this.uart.format.baud;
  }

  get parity(): Parity {
    return this.uart.format.parity;
  }

  powerOff(): void {
    this.powered = this.radio.deployed = false;
    this.halt();
  }

  /** It answers about half a second later. */
  powerOn(): void {
    if (this.powered) return;
    this.powered = true;
    this.restart();
  }

  /** Stops it answering until its power is cycled or its reset pin is pulled. */
  lockUp(): void {
    this.locked = this.running;
    this.central.stop();
    this.schedule.clear();
    this.uart.clear();
  }

  /** Drives RESETB. A pulse of 100 ms or less does nothing. */
  setResetPin(level: boolean): void {
    if (!level) {
      this.resetHold ??= this.world.clock.after(RESET_HOLD_MS + 0.001, () => {
        this.heldInReset = true;
        this.halt();
      });
      return;
    }
    this.resetHold?.cancel();
    this.resetHold = undefined;
    if (!this.heldInReset) return;
    this.heldInReset = false;
    this.restart();
  }

  /** Holds PIO0 low. After a second that wakes it, or else drops its link, or else restores its factory settings. */
  pressKey(ms = KEY_HOLD_MS + 100): void {
    checkRange("the time that the key is held", ms, 0);
    if (ms <= KEY_HOLD_MS || !this.listening) return;
    this.schedule.after(KEY_HOLD_MS, () => {
      if (this.asleep) {
        this.setAsleep(false);
        if (this.settings.NOTI === "1") this.uart.send(this.model.wakeText);
      } else if (this.link) this.link.close();
      else this.renew();
    });
  }

  renew(): void {
    Object.assign(this.settings, factorySettings(this.table));
    this.radio.lastPeer = NO_ADDRESS;
    this.flashWrites++;
    this.restartSoon(0, FACTORY_BOOT_MS);
  }

  /** Restarts `ms` after the reply to the command in hand has left. */
  restartSoon(ms: number, bootMs = BOOT_MS): void {
    this.schedule.after(0, () => this.schedule.after(this.uart.drainMs + ms, () => this.restart(bootMs)));
  }

  reply(text: string): void {
    const { faults } = this;
    this.uart.send(text, this.latencyMs + (faults.lateNext ?? 0));
    delete faults.lateNext;
  }

  /** Takes up its role, after starting or after a link. */
  resume(roamAfterMs = 0): void {
    this.setAsleep(this.settings.PWRM === "0" && !this.isCentral);
    if (this.isCentral && this.settings.IMME === "0" && this.model.family === "genuine") this.central.roam(roamAfterMs);
    this.air.changed();
  }

  /** Moves the UART to the stored rate and framing. */
  applyFormat(): void {
    const { BAUD, PARI = "0", STOP } = this.settings;
    const { bauds, variants } = this.model;
    const parities = variants.parityOne === "even" ? (["even", "odd"] as const) : (["odd", "even"] as const);
    const parity = PARI === "0" ? "none" : parities[Number(PARI) - 1];
    this.uart.format = { baud: bauds[Number(BAUD)], parity, stopBits: STOP === "1" ? 2 : 1 };
  }

  protected boot(): void {
    this.active = { ...this.settings };
    this.running = true;
    this.radio.started = this.settings.IMME !== "1";
    this.applyFormat();
    this.pio.reset();
    this.dialect.start?.();
    this.resume();
    this.announce("ready");
  }

  /** A pause has ended a burst on the UART while there is no link. */
  private takeBurst(burst: string): void {
    if (this.asleep) {
      const { wakeBytes, wakeText } = this.model;
      if (this.settings.UART === "1" || burst.length < wakeBytes || (wakeBytes > 1 && burst.includes("AT+"))) return;
      this.setAsleep(false);
      this.reply(wakeText);
    } else if (this.accepts(burst) && !this.central.scanning) this.dialect.fromUart(burst);
  }

  private followLink(end: LinkEnd, up: boolean): void {
    const notice = this.dialect.linkNotice(end, up);
    this.pio.followLink(up);
    if (up && this.asleep && this.model.variants.announcesWake) this.uart.send(this.model.wakeText);
    if (up) this.setAsleep(false);
    if (notice) this.uart.send(notice);
    if (!up) this.resume(this.model.variants.redialMs);
  }

  private restart(bootMs = BOOT_MS): void {
    this.halt();
    if (!this.powered || this.heldInReset) return;
    this.restarts++;
    this.schedule.after(bootMs, () => this.boot());
  }

  private halt(): void {
    this.running = this.locked = false;
    this.deafUntil = 0;
    this.schedule.clear();
    this.central.stop();
    this.central.found = [];
    this.serviceData.write(BLANK_SERVICE_DATA, "hex");
    this.uart.clear();
    this.link?.vanish();
    this.setAsleep(false);
  }
}
