import { GattDevice } from "../../air/gatt-device.js";
import type { LinkEnd } from "../../air/link.js";
import { type Characteristic, characteristicsOf, layOut, PROPERTIES, type Service } from "../../air/services.js";
import { toHex } from "../../core/checks.js";
import type { Lifecycle } from "../lifecycle.js";
import { has } from "../models.js";

const CODES = ["RD", "WR", "WN", "NO", "IN"];
const REFUSED = "OK+DATA-ER\r\n";
/** A request and its answer, at the default connection interval. */
const ROUND_TRIP_MS = 80;
const ROW_MS = 30;

type Request = [form: RegExp, since: number, run: (fields: string[], services: Service[], end: LinkEnd) => void];
type Run = (target: Characteristic, end: LinkEnd, way: string, value: string) => void;

/** Any other peer has an HM-10's one characteristic, which is its stream. */
function servicesOf(end: LinkEnd): Service[] {
  if (end.other.device instanceof GattDevice) return end.other.device.services;
  const properties = ["read", "write", "writeWithoutResponse", "notify"] as const;
  const stream = { uuid: 0xffe1, handle: 0x12, properties: [...properties] };
  const services = layOut([{ uuid: 0xffe0, characteristics: [stream] }], () => {});
  services[0].characteristics[0].on("write", (value) => end.send(value));
  return services;
}

/** The form of a long one is that of a text in the V709 image. */
const uuidText = (uuid: string): string => uuid.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12})$/, "$1-$2-$3-$4-$5");

function rowOf(one: Characteristic): string {
  const codes = PROPERTIES.map((property, place) => (one.has(property) ? CODES[place] : "--"));
  return `${toHex(one.handle, 4)}:${codes.join("|")}:${uuidText(one.uuid)}`;
}

/** Gives the function by which a V7xx central takes a burst during a link. That says whether it was a command. */
export function gattCommands(module: Lifecycle): (burst: string) => boolean {
  const { variants } = module.model;
  let linkedAt = 0;
  module.on("connect", () => (linkedAt = module.world.clock.now));
  /** Acts once the device has answered, which one that has gone never does. */
  const overAir = (end: LinkEnd, ms: number, action: () => void): void =>
    void module.world.clock.after(
      module.latencyMs + ms,
      () => end.open && end.other.open && !module.locked && action(),
    );

  const list = (end: LinkEnd, rows: string[]): void => {
    const rule = "*".repeat(variants.asterisks);
    module.reply(`${rule}\r\n`);
    if (module.world.clock.now - linkedAt < variants.busyAfterLinkMs) return module.reply(`${"=".repeat(56)}\r\n`);
    [...rows, rule].forEach((row, index) =>
      overAir(end, ROUND_TRIP_MS + index * ROW_MS, () => module.uart.send(`${row}\r\n`)),
    );
  };
  /** A request to one handle, which must have a property among `codes`, or else the one that the request names. */
  const toHandle = (form: string, since: number, codes: string, run: Run): Request => [
    new RegExp(`^AT\\+${form.replace("<h>", "([\\dA-F]{4})")}$`, "is"),
    since,
    ([, way, digits, value], services, end) => {
      const wanted = PROPERTIES.filter((_, place) => (codes || way.toUpperCase()).includes(CODES[place]));
      const target = characteristicsOf(services).find(({ handle }) => handle === parseInt(digits, 16));
      if (target?.has(...wanted)) run(target, end, way.toUpperCase(), value);
      else if (value === undefined) module.reply(REFUSED);
    },
  ];

  const subscription =
    (on: boolean): Run =>
    (target, end) =>
      overAir(end, ROUND_TRIP_MS, () => {
        module.uart.send(`${variants.gattDone}\r\n`);
        target.takeSubscription(on);
      });
  const read: Run = (target, end) => {
    if (variants.beforeValue) module.reply(variants.beforeValue);
    overAir(end, ROUND_TRIP_MS, () => target.value && module.uart.send(target.value));
  };
  const write: Run = (target, end, _way, value) => overAir(end, ROUND_TRIP_MS / 2, () => target.takeWrite(value));
  const setWay: Run = (target, end, way) => {
    if (way[0] === "W" && end.other.device instanceof GattDevice) end.other.device.pipe = target;
    module.reply(`${variants.gattDone}\r\n`);
  };

  const requests: Request[] = [
    [
      /^AT\+FINDSERVICES\?$/i,
      700,
      (_, services, end) =>
        list(
          end,
          services.map((service) => `${toHex(service.start, 4)}:${toHex(service.end, 4)}:${uuidText(service.uuid)}`),
        ),
    ],
    [
      /^AT\+(?:FINDALLCHARS|CHAR([\dA-F]{4})([\dA-F]{4}))\?$/i,
      700,
      ([, first = "1", last = "FFFF"], services, end) => {
        const isInRange = ({ handle }: Characteristic) => handle >= parseInt(first, 16) && handle <= parseInt(last, 16);
        list(end, characteristicsOf(services).filter(isInRange).map(rowOf));
      },
    ],
    toHandle("(NOTIFY_ON)<h>", 700, "NO", subscription(true)),
    toHandle("(INDICA_ON)<h>", 705, "IN", subscription(true)),
    toHandle("(NOTIFYOFF)<h>", 700, "NO IN", subscription(false)),
    toHandle("(READDATA)<h>\\?", 700, "RD", read),
    toHandle("SEND_DATA(WR|WN)<h>(.+)", 700, "", write),
    toHandle("SET_WAY(WR|WN|NO|IN)<h>", 701, "", setWay),
  ];

  return (burst) => {
    // A line end after a value is taken for part of it.
    const text = /^AT\+SEND_DATA/i.test(burst) ? burst : burst.replace(/\r\n$/, "");
    const end = module.link!;
    for (const [form, since, run] of requests) {
      const fields = has(module.model, since, since) && form.exec(text);
      if (fields && module.accepts(burst)) run(fields, servicesOf(end), end);
      if (fields) return true;
    }
    return false;
  };
}
