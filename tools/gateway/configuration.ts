// The key `gateway` of the configuration file, and the flags that lie over it.
import { linux } from "../../boards/linux.js";
import { choice, type Field, type Fields, integer, list, readFields, text } from "../build/config/fields.js";
import { address, DAY_SECONDS, passkey } from "../build/ready/sensor-node.js";
import { UserError } from "../user-error.js";
import { type Broker, readBroker } from "./broker.js";

/** How Home Assistant is to show a value. */
export interface ValueStyle {
  name?: string;
  deviceClass?: string;
  unit?: string;
  stateClass?: string;
}

export interface Settings {
  port?: string;
  /** An adapter's name or address, or `true` for any. */
  bluetooth?: string | boolean;
  /** Lower case, with colons. */
  nodes: string[];
  db: string;
  broker?: Broker;
  passkey?: string;
  /** Whether to scan for urgent events between visits. */
  events: boolean;
  pauseSeconds: number;
  patienceSeconds: number;
  overdueSeconds?: number;
  discoveryPrefix: string;
  /** By address. */
  names: Map<string, string>;
  /** By the value's name. */
  values: Map<string, ValueStyle>;
}

export const DEFAULT_DATABASE = "hm10.db";

export function toAddress(given: string): string {
  return given
    .toLowerCase()
    .match(/[\da-f]{2}/g)!
    .join(":");
}

const about = "";
const isObject = (value: unknown) => typeof value === "object" && value !== null && !Array.isArray(value);
const line = text(/^\P{Cc}+$/u, "a line of text", { about });
const table: Field = {
  about,
  allowed: "an object",
  default: {},
  read: (value) => (isObject(value) ? value : undefined),
};

const FIELDS: Fields = {
  port: line,
  nodes: list(address, { about, default: [] }),
  bluetooth: {
    about,
    allowed: "true, false, or an adapter's name such as hci0",
    read: (value) =>
      typeof value === "boolean" || /^(hci\d+|(\w\w:){5}\w\w)$/.test(String(value)) ? value : undefined,
  },
  db: { ...line, default: DEFAULT_DATABASE },
  // A refusal here would repeat the value, which may hold a password.
  mqtt: { about, allowed: "", read: readBroker },
  passkey: passkey(about),
  events: {
    about,
    allowed: "true or false",
    default: true,
    read: (value) => (typeof value === "boolean" ? value : undefined),
  },
  pauseSeconds: integer(1, DAY_SECONDS, { about, default: 300 }),
  patienceSeconds: integer(1, DAY_SECONDS, { about, default: 40 }),
  overdueSeconds: integer(1, 365 * DAY_SECONDS, { about }),
  discoveryPrefix: text(/^[\w-]+(\/[\w-]+)*$/, "a topic such as homeassistant", { about, default: "homeassistant" }),
  names: table,
  values: table,
};

const STYLE: Fields = {
  name: line,
  deviceClass: text(/^[a-z][a-z\d_]*$/, "one of Home Assistant's device classes, such as moisture", { about }),
  unit: line,
  stateClass: choice(["measurement", "measurement_angle", "total", "total_increasing"], { about }),
};

/** Checks one member of `names` or `values`. */
function readMember<Value>(field: Field, path: string, value: unknown): Value {
  return readFields({ [path]: field }, { [path]: value }, linux)[path] as Value;
}

/** `saved` is the file's `gateway`. Of the flags, those that are given win. */
export function readSettings(saved: Record<string, unknown> = {}, flags: Record<string, unknown> = {}): Settings {
  const given = Object.entries(flags).filter(([, value]) => value !== undefined);
  const fromFlags = given.map(([key, value]) => [key, readMember(FIELDS[key], `--${key}`, value)]);
  const { mqtt, nodes, names, values, ...rest } = {
    ...readFields(FIELDS, saved, linux, "gateway."),
    ...Object.fromEntries(fromFlags),
  } as Omit<Settings, "names" | "values"> & { mqtt?: Broker; names: object; values: object };

  if (saved.port && saved.bluetooth) throw new UserError("give gateway.port or gateway.bluetooth, not both");
  const addresses = nodes.map(toAddress);
  const repeated = addresses.find((node, index) => addresses.indexOf(node) < index);
  if (repeated) throw new UserError(`the node ${repeated} is named twice`);
  const readName = ([node, name]: [string, unknown]): [string, string] => [
    toAddress(readMember(address, "each key of gateway.names", node)),
    readMember(line, `gateway.names.${node}`, name),
  ];
  const readStyle = ([name, style]: [string, unknown]): [string, ValueStyle] => {
    const path = `gateway.values.${name}`;
    return [name, readFields(STYLE, readMember(table, path, style), linux, `${path}.`)];
  };
  return {
    ...rest,
    nodes: addresses,
    broker: mqtt,
    names: new Map(Object.entries(names).map(readName)),
    values: new Map(Object.entries(values).map(readStyle)),
  };
}
