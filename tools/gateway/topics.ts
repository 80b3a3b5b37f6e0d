// The names of MQTT topics, and of the things in them.
import { createHash } from "node:crypto";

export const digitsOf = (node: string) => node.replaceAll(":", "");
export const topicOf = (node: string, leaf: string) => `hm10/${digitsOf(node)}/${leaf}`;
export const COMMAND_TOPICS = "hm10/+/set/+";
export const nodeOfCommand = (topic: string) =>
  /^hm10\/([\da-f]{12})\/set\//i.exec(topic)?.[1].toLowerCase().match(/../g)!.join(":");
export const statusTopic = (gateway: string) => `hm10/gateway-${gateway}/status`;

/** `entity` is Home Assistant's component and the entity's own id, as in `sensor/value_temperature`. */
export function discoveryTopic(prefix: string, node: string, entity: string): string {
  return `${prefix}/${entity.replace("/", `/hm10_${digitsOf(node)}/`)}/config`;
}

/**
 * A name in letters, digits, `_` and `-` only, which is safe in a topic and in a template. A plain name is its own key.
 * The hash keeps apart names that differ only in their other characters.
 */
export function keyOf(name: string): string {
  if (/^\w+$/.test(name)) return name;
  const hash = createHash("sha256").update(JSON.stringify(name)).digest("hex");
  return `${name.replace(/\W+/g, "_")}-${hash.slice(0, 8)}`;
}
