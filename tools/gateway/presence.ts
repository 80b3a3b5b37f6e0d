// The retained topics: each node's present state, whether it is available, and its discovery by Home Assistant.
import { DAY_SECONDS } from "../build/ready/sensor-node.js";
import type { Settings } from "./configuration.js";
import { healthSensors, type Sensor, valueSensor } from "./sensors.js";
import type { NodeState } from "./store.js";

type Topic = [topic: string, payload: string];

/** What a genuine module is called until it is given a name. */
const FACTORY_NAME = "HMSoft";

const digitsOf = (node: string) => node.replaceAll(":", "");
export const topicOf = (node: string, leaf: string) => `hm10/${digitsOf(node)}/${leaf}`;
export const statusTopic = (gateway: string) => `hm10/gateway-${gateway}/status`;

/** Values and health each have a topic for their state, and one that says whether that is current. */
const GROUPS = {
  values: { state: "state", availability: "availability", prefix: "value", category: undefined },
  health: { state: "health", availability: "reachable", prefix: "health", category: "diagnostic" },
};
type Group = (typeof GROUPS)[keyof typeof GROUPS];

/** Three pauses, a round in which every node takes all its time, and the naps that a node is left to take. */
function overdueSeconds({ overdueSeconds, pauseSeconds, patienceSeconds, nodes }: Settings, napSeconds = 0): number {
  return overdueSeconds ?? 3 * pauseSeconds + nodes.length * patienceSeconds + 4 * napSeconds;
}

function discovery(state: NodeState, group: Group, sensor: Sensor, settings: Settings, status: string): Topic {
  const { node } = state;
  const device = `hm10_${digitsOf(node)}`;
  const object = `${group.prefix}_${sensor.key}`;
  const advertised = state.name === FACTORY_NAME ? null : state.name;
  const config = {
    name: sensor.name,
    unique_id: `${device}_${object}`,
    state_topic: topicOf(node, group.state),
    value_template: `{{ value_json['${sensor.key}'] }}`,
    // How the template prints a boolean.
    ...(sensor.component === "binary_sensor" && { payload_on: "True", payload_off: "False" }),
    device_class: sensor.deviceClass,
    unit_of_measurement: sensor.unit,
    state_class: sensor.stateClass,
    entity_category: group.category,
    availability: [{ topic: status }, { topic: topicOf(node, group.availability) }],
    availability_mode: "all",
    device: {
      identifiers: [device],
      connections: [["bluetooth", node.toUpperCase()]],
      name: settings.names.get(node) ?? advertised ?? `Node ${node}`,
      model: "HM-10 sensor node",
    },
    origin: { name: "espruino-hm10" },
  };
  return [`${settings.discoveryPrefix}/${sensor.component}/${device}/${object}/config`, JSON.stringify(config)];
}

function topicsOf(state: NodeState, settings: Settings, status: string, now: number): Topic[] {
  const { node, present, health, visited } = state;
  const availability = (group: Group, isOnline: boolean): Topic => [
    topicOf(node, group.availability),
    isOnline ? "online" : "offline",
  ];
  // A node that is no longer named is not announced again, so that its device can be deleted.
  if (!settings.nodes.includes(node)) return [availability(GROUPS.values, false), availability(GROUPS.health, false)];

  const overdue = overdueSeconds(settings, health.napSeconds);
  const isWithin = (seconds: number, time: number | null) => time !== null && now - time <= seconds + overdue;
  const isReachable = isWithin(0, visited);
  // A node that reports no health does not say how often it reads, and the longest interval is a day.
  const isLogging = isWithin(health.intervalSeconds ? 2 * health.intervalSeconds : DAY_SECONDS, present.time);
  const values = Object.entries(present.values)
    .filter(([, { type }]) => type)
    .map(([name, { type, value, time }]) => {
      const isCurrent = isLogging && (time === present.time || isWithin(DAY_SECONDS, time));
      return valueSensor(name, type, isCurrent ? value : null, settings.values.get(name));
    });

  // The state comes first, so that no template is run on one that lacks its key.
  const announce = (group: Group, sensors: Sensor[], isOnline: boolean): Topic[] => [
    [topicOf(node, group.state), JSON.stringify(Object.fromEntries(sensors.map(({ key, value }) => [key, value])))],
    ...sensors.map((sensor) => discovery(state, group, sensor, settings, status)),
    availability(group, isOnline),
  ];
  return [
    ...announce(GROUPS.values, values, isReachable && isLogging),
    ...announce(GROUPS.health, healthSensors(state), isReachable),
  ];
}

/** Each topic and its payload, in the order in which to publish them. */
export function presence(nodes: NodeState[], settings: Settings, status: string, now: number): Map<string, string> {
  return new Map(nodes.flatMap((state) => topicsOf(state, settings, status, now)));
}
