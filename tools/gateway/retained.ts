// Keeps one connection's retained topics up to date. It looks at a node only when something about that node has changed.
import type { Connection, Message } from "./broker.js";
import { presenceOf } from "./presence.js";
import { dateOf, type Run } from "./run.js";
import type { Store } from "./store.js";
import { discoveryTopic, statusTopic } from "./topics.js";

/** The database is the broker's only queue, so a write that fails here costs no more than a repeat after a restart. */
export function tryToRecord(write: () => void): void {
  try {
    write();
  } catch {
    // The visits report what is wrong with the database.
  }
}

export class Retained {
  /** What the broker has confirmed, by node. It begins empty, since a broker that has restarted may have forgotten. */
  private readonly confirmed = new Map<string, Map<string, string>>();
  /** The date at which to look at each node again. */
  private readonly due: Map<string, number>;
  private firstDue = 0;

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
    const { topics, entities, changesAt } = presenceOf(state, run.settings, statusTopic(store.id), dateOf(run));
    this.due.set(node, changesAt);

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
  }
}
