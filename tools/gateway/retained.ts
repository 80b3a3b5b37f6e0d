// Keeps one connection's retained topics up to date. It looks at a node only when something about that node has changed.
import type { Connection, Message } from "./broker.js";
import { presenceOf } from "./presence.js";
import { dateOf, type Run } from "./run.js";
import { tryToRecord } from "./sqlite.js";
import type { Store } from "./store.js";
import { discoveryTopic, statusTopic, topicOf } from "./topics.js";

export class Retained {
  /** What the broker has confirmed, by node. It begins empty, since a broker that has restarted may have forgotten. */
  private readonly confirmed = new Map<string, Map<string, string>>();
  /** The date at which to look at each node again. */
  private readonly due: Map<string, number>;
  private firstDue = 0;
  /** Until the gateway's status says so, Home Assistant would show no change. */
  isOnline = false;

  constructor(
    private readonly run: Run,
    private readonly store: Store,
    private readonly connection: Connection,
  ) {
    this.due = new Map(store.visitedNodes().map((node) => [node, 0]));
  }

  /** Something about this node is new. */
  touch(node: string): void {
    this.due.set(node, (this.firstDue = 0));
  }

  async update(): Promise<void> {
    if (dateOf(this.run) < this.firstDue) return;
    for (const [node, due] of this.due) if (dateOf(this.run) >= due) await this.updateNode(node);
    this.firstDue = Math.min(...this.due.values());
  }

  private async updateNode(node: string): Promise<void> {
    const { store, run } = this;
    const state = store.node(node);
    if (!state) return void this.due.delete(node);
    const {
      topics,
      entities,
      changesAt,
      replays = [],
    } = presenceOf(state, run.settings, statusTopic(store.id), dateOf(run));
    this.due.set(node, replays.length && !this.isOnline ? 0 : changesAt);
    for (const { leaf, states } of replays) topics.set(topicOf(node, leaf), states[0]);

    // The database remembers what was announced, so that an entity is withdrawn even if it went during a restart.
    const announced = store.announced(node);
    const gone = entities ? announced.filter((entity) => !entities.includes(entity)) : [];
    const added = entities?.filter((entity) => !announced.includes(entity)) ?? [];
    const withdrawals = gone.map((entity) => [discoveryTopic(run.settings.discoveryPrefix, node, entity), ""]);
    const changes = [...topics].filter(([topic, payload]) => this.confirmed.get(node)?.get(topic) !== payload);
    const toMessage = ([topic, payload]: string[]): Message => ({ topic, payload, retain: true });

    if (added.length) tryToRecord(() => store.setAnnounced(node, [...announced, ...added]));
    await this.connection.publish([...withdrawals, ...changes].map(toMessage));
    if (gone.length) tryToRecord(() => store.setAnnounced(node, entities!));
    this.confirmed.set(node, topics);

    for (const { leaf, states, count } of this.isOnline ? replays : []) {
      const topic = topicOf(node, leaf);
      await this.connection.publish(states.slice(1).map((state) => toMessage([topic, state])));
      topics.set(topic, states.at(-1)!);
      store.devices.update(node, { replayed: { ...store.devices.get(node).replayed, [leaf]: count } });
    }
  }
}
