import { toHex } from "../../core/checks.js";
import { has } from "../models.js";
import type { Lifecycle } from "../lifecycle.js";
import { NO_ADDRESS } from "../settings.js";

/** What follows `AT+`, whether this model has it, and what it does. No reply means silence. */
export type Command = [
  form: RegExp,
  present: boolean,
  run: (match: RegExpExecArray, remote: boolean) => string | undefined,
];

const DEPLOY_RESTART_MS = 500;

function digits(value: number): string {
  return String(Math.round(Math.abs(value))).padStart(3, "0");
}

/** A sign and three digits, as in `-066`. */
export function signalText(rssi: number): string {
  return `-${digits(rssi)}`;
}

export function actionCommands(module: Lifecycle): Command[] {
  const { model, radio } = module;
  const action = (form: RegExp, present: boolean, run: (remote: boolean) => unknown): Command => [
    form,
    present,
    ([word], remote) => (run(remote) === false ? undefined : `OK+${word}`),
  ];
  const deploy = (): void => {
    radio.deployed = true;
    module.restartSoon(DEPLOY_RESTART_MS);
  };
  // Over the air, the reply needs time to leave before the link goes.
  const leaveMs = (remote: boolean): number => (remote ? 50 : 0);
  return [
    action(/^RESET$/, true, (remote) => module.restartSoon(leaveMs(remote))),
    action(/^RENEW$/, true, () => module.renew()),
    action(/^SLEEP$/, true, (remote) => !remote && !module.isCentral && module.setAsleep(true)),
    action(/^ERASE$/, has(model, 524), () => radio.bonds.clear()),
    action(/^BUSHU$/, model.level === 520, () => module.settings.IBEA === "1" && deploy()),
    action(/^DELO[12]$/, has(model, 521), deploy),
    action(/^CLEAR$/, true, () => {
      radio.lastPeer = NO_ADDRESS;
      module.flashWrites++;
    }),
    action(/^START$/, true, () => {
      radio.started = true;
      if (module.isCentral && !module.connected) module.central.roam();
      module.air.changed();
    }),
    action(/^SBLUP$/, has(model, 508), () => {
      module.lockUp();
      return false;
    }),
    [
      /^ADDR([0-9A-F]{12})$/,
      has(model, 707, 707),
      ([, address]) => {
        radio.address = address;
        module.flashWrites++;
        return `OK+Set:${address}`;
      },
    ],
  ];
}

export function readingCommands(module: Lifecycle): Command[] {
  const { model, radio } = module;
  const { variants } = model;
  const lookAlike = model.name === "V005";
  const temperature = (): string => {
    const [width, decimals] = has(model, 609) ? [6, 2] : [7, 3];
    const sign = module.temperature < 0 ? "-" : "";
    return (
      sign +
      Math.abs(module.temperature)
        .toFixed(decimals)
        .padStart(width - sign.length, "0")
    );
  };
  return [
    [/^VERS\?$/, true, () => variants.versionText],
    [/^VERR\?$/, !lookAlike, () => variants.versionText],
    [/^HELP\?$/, true, () => "www.jnhuamao.cn"],
    [/^ADDR\?$/, true, () => `OK+ADDR:${lookAlike ? "=" : ""}${radio.address}`],
    [/^RADD\?$/, true, () => `OK+RADD:${radio.lastPeer}`],
    [/^BATT\?$/, true, () => `OK+${variants.namedBattery ? "BATT" : "Get"}:${digits(module.battery)}`],
    [/^TEMP\?$/, has(model, 523), () => `OK+Get:${temperature()}`],
    [
      /^TEHU\?$/,
      module.table.has("SENS"),
      () => `OK+Get:${digits(Math.max(0, module.temperature))}${digits(module.humidity)}`,
    ],
    [/^RSSI\?$/, true, (_, remote) => (remote ? `OK+RSSI:${signalText(module.rssi)}` : undefined)],
  ];
}

/** These follow the queries, so that `AT+TEMP?` and `AT+BATT?` stay queries. What follows the one raw byte is ignored. */
export function advertisingCommands(module: Lifecycle): Command[] {
  const { model, serviceData } = module;
  const byteAt = (place: number, word: string, since: number): Command => [
    new RegExp(`^${word}(.)`, "s"),
    has(model, since),
    ([, byte]) => {
      serviceData.write(byte, place, "latin1");
      return `OK+${model.variants.namedByte ? word : "Set:"}${byte}`;
    },
  ];
  return [
    byteAt(2, "FLAG", 531),
    byteAt(3, "TEMP", 544),
    byteAt(4, "HUMI", 544),
    byteAt(5, "BATT", 544),
    [
      /^PACK([0-9A-F]{12})$/,
      has(model, 607, 702),
      ([, hex]) => {
        serviceData.write(hex, "hex");
        return `OK+${model.variants.namedPack ? "PACK" : "Set:"}${hex}`;
      },
    ],
  ];
}

export function pinCommands(module: Lifecycle): Command[] {
  const { model, pio, settings } = module;
  const pin = ([, name, value]: RegExpExecArray, remote: boolean): string | undefined => {
    const number = parseInt(name, 16);
    if (!pio.has(number)) return undefined;
    if (value !== "?") {
      const waves = number === 2 && has(model, 525);
      const input = settings.MODE === "1" && remote && number > (pio.has(4) ? 3 : 2);
      if (input || (Number(value) > 1 && !waves)) return undefined;
      pio.write(number, Number(value));
    }
    return `OK+PIO${name}:${pio.digit(number)}`;
  };
  return [
    [/^PIO([2-9AB])([\d?])$/, true, pin],
    [/^PIO\?\?$/, has(model, 527), () => `OK+PIO?:${toHex(pio.mask, 4)}`],
    [/^COL\?\?$/, has(model, 515), () => (settings.MODE === "1" ? pio.collection : undefined)],
    [
      /^(ADC([3-9AB]))\?$/,
      has(model, 526) && pio.has(4),
      ([, word, name]) =>
        `OK+${model.variants.namedVoltage ? word : "Get"}:${pio.volts(parseInt(name, 16)).toFixed(2)}`,
    ],
    [
      /^MPIO([0-3][0-9A-F]{2})$/,
      has(model, 551),
      ([, mask]) => {
        pio.writeMask(mask);
        return `OK+Set:${mask}`;
      },
    ],
  ];
}
