// The retained topics: each node's present state, whether it is available, and its discovery by Home Assistant.
import { DAY_SECONDS } from "../build/ready/sensor-node.js";
import type { Settings } from "./configuration.js";
import { controlEntity } from "./control-entities.js";
import { type Latest, valueOf } from "./latest.js";
import { type Entity, healthSensors, valueSensor } from "./sensors.js";
import type { NodeState } from "./store.js";
import { digitsOf, discoveryTopic, topicOf } from "./topics.js";

type Topic = [topic: string, payload: string];

/** What a genuine module is called until it is given a name. */
const FACTORY_NAME = "HMSoft";

/** An older change is no news, and must not start an automation. */
const REPLAY_SECONDS = 3600;

/** The states that a topic is to go through, from the one before its unpublished changes to the present one. */
export interface Replay {
  leaf: string;
  states: string[];
  /** The number of the last of those changes. */
  count: number;
}

export interface Presence {
  /** Each topic and its payload, in the order in which to publish them. */
  topics: Map<string, string>;
  /** All of the node's entities, as `discoveryTopic` takes them. Nothing if those that it has are to be left alone. */
  entities?: string[];
  /** The date at which this changes even without a visit. */
  changesAt: number;
  replays?: Replay[];
}

/** Values, controls and health each have a topic for their state, and one that says whether that is current. */
const GROUPS = {
  values: { state: "state", availability: "availability", prefix: "value", category: undefined },
  controls: { state: "controls", availability: "reachable", prefix: "control", category: undefined },
  health: { state: "health", availability: "reachable", prefix: "health", category: "diagnostic" },
};
type Group = (typeof GROUPS)[keyof typeof GROUPS];

/** Three pauses, a round in which every node takes all its time, and the naps that a node is left to take. */
function overdueSeconds({ overdueSeconds, pauseSeconds, patienceSeconds, nodes }: Settings, napSeconds = 0): number {
  return overdueSeconds ?? 3 * pauseSeconds + nodes.length * patienceSeconds + 4 * napSeconds;
}

const entityOf = (group: Group, { component, key }: Entity) => `${component}/${group.prefix}_${key}`;

function discovery(state: NodeState, group: Group, entity: Entity, settings: Settings, status: string): Topic {
  const { node } = state;
  const device = `hm10_${digitsOf(node)}`;
  const object = `${group.prefix}_${entity.key}`;
  const advertised = state.name === FACTORY_NAME ? null : state.name;
  const config = {
    name: entity.name,
    unique_id: `${device}_${object}`,
    ...(entity.value !== undefined && {
      state_topic: topicOf(node, group.state),
      value_template: `{{ value_json['${entity.key}'] }}`,
    }),
    // How the template prints a boolean.
    ...(entity.component === "binary_sensor" && { payload_on: "True", payload_off: "False" }),
    ...(entity.component === "switch" && { state_on: "True", state_off: "False" }),
    ...(entity.takesCommands && { command_topic: topicOf(node, `set/${entity.key}`), qos: 1 }),
    ...entity.more,
    device_class: entity.deviceClass,
    unit_of_measurement: entity.unit,
    state_class: entity.stateClass,
    entity_category: group.category,
    availability: [{ topic: status }, { topic: topicOf(node, group.availability) }],
    availability_mode: "all",
    device: {
      identifiers: [device],
      connections: [["bluetooth", node.toUpperCase()]],
      name: settings.names.get(node) ?? advertised ?? `Node ${node}`,
      model: "erases" in state.health ? "HM-10 sensor node" : "HM-10 device",
    },
    origin: { name: "espruino-hm10" },
  };
  return [discoveryTopic(settings.discoveryPrefix, node, entityOf(group, entity)), JSON.stringify(config)];
}

/** A group's entities, given the values that are to stand in place of the present ones. */
type Entities = (instead?: Map<string, unknown>) => Entity[];

const stateOf = (entities: Entity[]) =>
  JSON.stringify(Object.fromEntries(entities.map(({ key, value }) => [key, value])));

function replayOf(
  { state: leaf }: Group,
  { changes = [] }: Latest,
  entities: Entities,
  done: number,
  now: number,
): Replay[] {
  const news = changes.filter(({ number, time }) => number > done && now - time <= REPLAY_SECONDS);
  if (!news.length) return [];
  // In reverse, so that each name is left with the value before its first change.
  const values = new Map([...news].reverse().map(({ name, from }) => [name, from]));
  const states = [
    stateOf(entities(values)),
    ...news.map(({ name, to }) => stateOf(entities(values.set(name, to)))),
    stateOf(entities()),
  ];
  return [{ leaf, states: states.filter((state, index) => state !== states[index - 1]), count: news.at(-1)!.number }];
}

/** `status` is the topic that says whether the gateway runs. */
export function presenceOf(state: NodeState, settings: Settings, status: string, now: number): Presence {
  const { node, present, health, visited, device } = state;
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
  const values: Entities = (instead) =>
    Object.entries(present.values)
      .filter(([, { type }]) => type)
      .map(([name, { type, value, time }]) => {
        const isCurrent = isLogging && (time === present.time || isWithin(DAY_SECONDS, time));
        return valueSensor(name, type, instead?.get(name) ?? (isCurrent ? value : null), settings.values.get(name));
      });
  const controls: Entities = (instead) =>
    device.controls.flatMap((control) => {
      const { name } = control;
      const { type, value = null } = valueOf(device.state, name) ?? {};
      return (
        controlEntity(control, type, instead?.has(name) ? instead.get(name) : value, settings.values.get(name)) ?? []
      );
    });

  const groups: [Group, Entity[], isOnline: boolean][] = [[GROUPS.health, healthSensors(state), isReachable]];
  if (device.controls.length) groups.unshift([GROUPS.controls, controls(), isReachable]);
  if ("erases" in health) groups.unshift([GROUPS.values, values(), isReachable && isLogging]);
  // The state comes first, so that no template is run on one that lacks its key.
  const topics = groups.flatMap(([group, entities, isOnline]): Topic[] => [
    [topicOf(node, group.state), stateOf(entities)],
    ...entities.map((entity) => discovery(state, group, entity, settings, status)),
    availability(group, isOnline),
  ]);
  const entities = groups.flatMap(([group, all]) => all.map((entity) => entityOf(group, entity)));
  const replays = [
    ...replayOf(GROUPS.values, present, values, device.replayed.state ?? 0, now),
    ...replayOf(GROUPS.controls, device.state, controls, device.replayed.controls ?? 0, now),
  ];
  return { topics: new Map(topics), entities, changesAt, replays };
}
