// The retained topics: each node's present state, whether it is available, and its discovery by Home Assistant.
import { DAY_SECONDS } from "../build/ready/sensor-node.js";
import type { Settings } from "./configuration.js";
import { healthSensors, type Sensor, valueSensor } from "./sensors.js";
import type { NodeState } from "./store.js";
import { digitsOf, discoveryTopic, topicOf } from "./topics.js";

type Topic = [topic: string, payload: string];

/** What a genuine module is called until it is given a name. */
const FACTORY_NAME = "HMSoft";

export interface Presence {
  /** Each topic and its payload, in the order in which to publish them. */
  topics: Map<string, string>;
  /** All of the node's entities, as `discoveryTopic` takes them. Nothing if those that it has are to be left alone. */
  entities?: string[];
  /** The date at which this changes even without a visit. */
  changesAt: number;
}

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

const entityOf = (group: Group, { component, key }: Sensor) => `${component}/${group.prefix}_${key}`;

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
  return [discoveryTopic(settings.discoveryPrefix, node, entityOf(group, sensor)), JSON.stringify(config)];
}

/** `status` is the topic that says whether the gateway runs. */
export function presenceOf(state: NodeState, settings: Settings, status: string, now: number): Presence {
  const { node, present, health, visited } = state;
  const availability = (group: Group, isOnline: boolean): Topic => [
    topicOf(node, group.availability),
    isOnline ? "online" : "offline",
  ];
  let changesAt = Infinity;
  // A node that is no longer named is not announced again, so that its device can be deleted.
  if (!settings.nodes.includes(node))
    return { topics: new Map(Object.values(GROUPS).map((group) => availability(group, false))), changesAt };

  const overdue = overdueSeconds(settings, health.napSeconds);
  function isWithin(seconds: number, time: number | null): boolean {
    if (time === null || now - time > seconds + overdue) return false;
    changesAt = Math.min(changesAt, time + seconds + overdue + 1);
    return true;
  }
  const isReachable = isWithin(0, visited);
  // A node that reports no health does not say how often it reads, and the longest interval is a day.
  const isLogging = isWithin(health.intervalSeconds ? 2 * health.intervalSeconds : DAY_SECONDS, present.time);
  const values = Object.entries(present.values)
    .filter(([, { type }]) => type)
    .map(([name, { type, value, time }]) => {
      const isCurrent = isLogging && (time === present.time || isWithin(DAY_SECONDS, time));
      return valueSensor(name, type, isCurrent ? value : null, settings.values.get(name));
    });

  const groups: [Group, Sensor[], isOnline: boolean][] = [
    [GROUPS.values, values, isReachable && isLogging],
    [GROUPS.health, healthSensors(state), isReachable],
  ];
  // The state comes first, so that no template is run on one that lacks its key.
  const topics = groups.flatMap(([group, sensors, isOnline]): Topic[] => [
    [topicOf(node, group.state), JSON.stringify(Object.fromEntries(sensors.map(({ key, value }) => [key, value])))],
    ...sensors.map((sensor) => discovery(state, group, sensor, settings, status)),
    availability(group, isOnline),
  ]);
  const entities = groups.flatMap(([group, sensors]) => sensors.map((sensor) => entityOf(group, sensor)));
  return { topics: new Map(topics), entities, changesAt };
}
